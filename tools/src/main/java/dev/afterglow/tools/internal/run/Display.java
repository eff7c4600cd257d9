package dev.afterglow.tools.internal.run;

import dev.afterglow.testnet.internal.cluster.Cluster;
import dev.afterglow.testnet.internal.cluster.MeasuredRun;
import dev.afterglow.testnet.internal.measure.Recorder;
import dev.afterglow.testnet.internal.remote.RemoteRun;
import dev.afterglow.tools.internal.cli.ProgressLine;
import dev.afterglow.tools.internal.cli.StopSignal;
import dev.afterglow.tools.internal.cli.Terminal;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.function.BiConsumer;

/** Shows a run on standard error, and passes on the user's wish to stop. */
public final class Display implements MeasuredRun.Spectator, RemoteRun.Spectator {
    private final Experiment experiment;
    private final ProgressLine line;
    private final StopSignal stop;
    private final BiConsumer<Cluster, List<URI>> onStarted;

    /** For a network that is running already. */
    public Display(Experiment experiment, ProgressLine line, StopSignal stop) {
        this(experiment, line, stop, (cluster, followers) -> {});
    }

    public Display(
            Experiment experiment, ProgressLine line, StopSignal stop, BiConsumer<Cluster, List<URI>> onStarted) {
        this.experiment = experiment;
        this.line = line;
        this.stop = stop;
        this.onStarted = onStarted;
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
    public void started(Cluster cluster, List<URI> followers) {
        onStarted.accept(cluster, followers);
    }

    @Override
    public void progress(Recorder recorder) {
        experiment.showProgress(line, recorder);
    }
}
