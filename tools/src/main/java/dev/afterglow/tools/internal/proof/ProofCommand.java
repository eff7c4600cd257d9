package dev.afterglow.tools.internal.proof;

import picocli.CommandLine.Command;

/** The group of commands about proofs. */
@Command(
        name = "proof",
        description = "Check a proof of a block, a key, a receipt or misbehaviour, offline.",
        footer = VerifyCommand.EXAMPLE,
        subcommands = VerifyCommand.class)
public final class ProofCommand {}
