package dev.afterglow.tools.internal.run;

import dev.afterglow.testnet.internal.cluster.Spectator;
import dev.afterglow.testnet.internal.measure.Recorder;
import dev.afterglow.tools.internal.cli.ProgressLine;
import dev.afterglow.tools.internal.cli.StopSignal;
import dev.afterglow.tools.internal.cli.Terminal;
import java.time.Duration;

/** Shows a run on standard error, and passes on the user's wish to stop. */
public final class Display implements Spectator {
    private final Experiment experiment;
    private final ProgressLine line;
    private final StopSignal stop;

    public Display(Experiment experiment, ProgressLine line, StopSignal stop) {
        this.experiment = experiment;
        this.line = line;
        this.stop = stop;
    }

    @Override
    public void status(String text) {
        line.update(text);
    }

    @Override
    public void notice(String text) {
        line.println(Terminal.printable(text));
    }

    @Override
    public boolean awaitStop(Duration pause) throws InterruptedException {
        return stop.await(pause);
    }

    @Override
    public void progress(Recorder recorder) {
        experiment.showProgress(line, recorder);
    }
}
