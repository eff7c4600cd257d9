package dev.afterglow.tools.internal.sweep;

import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.tools.internal.run.Sweepable;
import dev.afterglow.tools.internal.simulate.SimulateCommand;
import dev.afterglow.tools.internal.testnet.TestnetCommand;
import java.io.IOException;
import java.util.List;
import java.util.Locale;

/** A command that can be swept, and how one of its runs is made. */
enum Target {
    /** In this JVM: a simulation's result does not depend on what ran before it. */
    SIMULATE {
        @Override
        Sweepable newCommand() {
            return new SimulateCommand();
        }

        @Override
        double work(Run run) {
            return Math.pow(run.option("nodes").asDouble() + OVERHEAD_IN_NODES, 2) * slots(run);
        }

        @Override
        RunningCommand launch(List<String> arguments) {
            return RunningCommand.here(arguments);
        }
    },

    /** In a fresh JVM each, or the first run alone would pay for compiling the code, and runs would not be alike. */
    TESTNET {
        @Override
        Sweepable newCommand() {
            return new TestnetCommand();
        }

        @Override
        double work(Run run) {
            return run.option("slot_ms").asDouble() * slots(run);
        }

        @Override
        RunningCommand launch(List<String> arguments) throws IOException {
            return RunningCommand.inChildJvm(arguments);
        }

        @Override
        void addDefaults(List<String> arguments) {
            if (arguments.stream().noneMatch(argument -> argument.startsWith("--base-port=")))
                arguments.add("--base-port=0");
        }
    };

    /** Votes grow with the square of the nodes, but in a small simulation the rest takes longer. */
    private static final int OVERHEAD_IN_NODES = 30;

    abstract Sweepable newCommand();

    /** Returns a number that a run's duration is roughly in proportion to. */
    abstract double work(Run run);

    abstract RunningCommand launch(List<String> arguments) throws IOException;

    void addDefaults(List<String> arguments) {}

    String command() {
        return name().toLowerCase(Locale.ROOT);
    }

    private static double slots(Run run) {
        return run.option("slots").asDouble() + RunPlan.WARM_UP_SLOTS;
    }
}
