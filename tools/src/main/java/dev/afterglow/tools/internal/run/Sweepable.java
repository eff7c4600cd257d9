package dev.afterglow.tools.internal.run;

import java.io.IOException;

/** A command that {@code sweep} runs many times. */
public interface Sweepable {
    /** Checks the options and reads the input files as a run would, but starts nothing. The plan has an end. */
    Experiment check() throws IOException;
}
