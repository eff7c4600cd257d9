package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.home.ConfigFile;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.Launch;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.internal.app.ApplicationException;
import dev.afterglow.net.internal.common.PortInUseException;
import dev.afterglow.tools.internal.cli.StopSignal;
import java.io.IOException;
import java.net.SocketException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** Runs a home as this process's one node. */
public final class NodeRunner {
    private static final Duration POLL = Duration.ofMillis(250);

    private NodeRunner() {}

    /** Returns once it was asked to stop and has closed the stores. Else it throws what {@link NodeFailures} makes of the cause. */
    public static void run(Path folder, Launch launch, NodeSeam seam, StopSignal stop)
            throws IOException, InterruptedException {
        WarmUp.nativeCode();
        Home home = Home.read(folder, launch);
        if (home.genesis().validators().size() > 1) WarmUp.links();
        NodeLog log;
        try (Node node = open(home, seam)) {
            home.settle();
            log = new NodeLog(home, node);
            node.observe(log);
            CompletableFuture<Throwable> failure = node.failure();
            node.start();
            log.started();
            while (!stop.await(POLL) && !failure.isDone()) {
                log.update(System.nanoTime());
            }
            if (failure.isDone()) throw NodeFailures.explain(failure.join());
        } catch (RuntimeException e) {
            throw NodeFailures.explain(e);
        }
        log.stopped();
    }

    private static Node open(Home home, NodeSeam seam) throws IOException {
        try {
            return home.open(seam);
        } catch (PortInUseException e) {
            throw new InputException(
                    e.getMessage() + "; stop what uses it, or change "
                            + home.folder().resolve(ConfigFile.NAME),
                    e);
        } catch (SocketException e) {
            throw InputException.in(
                    home.folder().resolve(ConfigFile.NAME), "cannot listen where it says: " + e.getMessage());
        } catch (ApplicationException e) {
            throw new InputException(String.valueOf(e.getMessage()), e);
        }
    }
}
