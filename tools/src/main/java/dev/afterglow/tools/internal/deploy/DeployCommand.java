package dev.afterglow.tools.internal.deploy;

import picocli.CommandLine.Command;

/** The group of commands that write a network's files for a container engine. */
@Command(
        name = "deploy",
        description = "Print or write the files that run a network in containers.",
        footer = {"  afterglow deploy compose --out network", "  afterglow deploy kubernetes | kubectl apply -f -"},
        subcommands = {ComposeCommand.class, KubernetesCommand.class})
public final class DeployCommand {}
