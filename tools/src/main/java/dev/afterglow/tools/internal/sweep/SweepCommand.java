package dev.afterglow.tools.internal.sweep;

import picocli.CommandLine.Command;

/** The group of sweeps, one for each command that can be swept. */
@Command(
        name = "sweep",
        description = "Repeat simulate or testnet over lists of values and seeds, with 95%% confidence intervals.",
        subcommands = {SweepCommand.OfSimulate.class, SweepCommand.OfTestnet.class},
        footer = "  afterglow sweep simulate --nodes 25,50,100,200 --scheme bls,wots-full,wots --out by-size")
public final class SweepCommand {
    private static final String LISTS =
            "Every numeric option takes a list such as 25,50 or 1..5 or 0..40:10, and every combination is run.";

    @Command(
            name = "simulate",
            description = {"Sweep simulations.", LISTS},
            footer = {
                "  afterglow sweep simulate --nodes 25,50,100,200 --scheme bls,wots-full,wots --out by-size",
                "  afterglow sweep simulate --nodes 50 --crash 0..30:10 --loss 0,5 --seeds 1..10 --out faults"
            })
    static final class OfSimulate extends Sweep {
        OfSimulate() {
            super(Target.SIMULATE);
        }
    }

    @Command(
            name = "testnet",
            description = {"Sweep testnets of real nodes, each run in a fresh JVM and 40 slots long by default.", LISTS
            },
            footer = "  afterglow sweep testnet --nodes 4,8 --geo --scheme wots,falcon-512 --seeds 1..5 --out real")
    static final class OfTestnet extends Sweep {
        OfTestnet() {
            super(Target.TESTNET);
        }
    }
}
