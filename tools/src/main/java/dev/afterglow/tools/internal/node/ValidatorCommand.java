package dev.afterglow.tools.internal.node;

import dev.afterglow.tools.internal.wallet.SetChangeCommand;
import picocli.CommandLine.Command;

/** The group of commands that make a validator, and change a network's set. */
@Command(
        name = "validator",
        description = "Make a validator, or change a running network's validators.",
        footer = NewValidatorCommand.EXAMPLE,
        subcommands = {
            NewValidatorCommand.class,
            SetChangeCommand.Add.class,
            SetChangeCommand.Remove.class,
            SetChangeCommand.Replace.class,
            SetChangeCommand.Stake.class
        })
public final class ValidatorCommand {}
