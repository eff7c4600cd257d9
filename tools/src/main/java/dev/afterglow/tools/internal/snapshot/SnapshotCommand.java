package dev.afterglow.tools.internal.snapshot;

import picocli.CommandLine.Command;

/** The group of commands about snapshot files. */
@Command(
        name = "snapshot",
        description = "Write a node's state to a file, which can start a node or a new network.",
        footer = {
            SaveCommand.EXAMPLE,
            "  afterglow node --home new --genesis genesis.json --follow 10.0.0.5:7400 --snapshot state.snapshot",
            "  afterglow init --dir next --first-state state.snapshot"
        },
        subcommands = {SaveCommand.class, ExportCommand.class, VerifyCommand.class})
public final class SnapshotCommand {}
