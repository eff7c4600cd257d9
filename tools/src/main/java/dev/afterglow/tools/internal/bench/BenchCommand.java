package dev.afterglow.tools.internal.bench;

import picocli.CommandLine.Command;

/** The group of benchmarks. */
@Command(
        name = "bench",
        description = "Measure the speed of signatures, of one node, or of a large state.",
        footer = "  afterglow bench signatures",
        subcommands = {SignaturesCommand.class, NodeBenchCommand.class, StateBenchCommand.class})
public final class BenchCommand {}
