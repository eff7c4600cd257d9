package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.core.Audience;
import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.node.internal.driver.NodeObserver;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.Launch;
import dev.afterglow.net.internal.common.TransportConfig;
import dev.afterglow.tools.internal.cli.Execution;
import dev.afterglow.tools.internal.cli.StopSignal;
import dev.afterglow.tools.internal.cli.Subcommand;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.slf4j.event.Level;
import picocli.CommandLine.Command;

/**
 * {@code afterglow node}, with all that it sends and finalizes written to a {@link TrafficLog}. The arguments are the
 * home, the log, and the size of the random transaction that each block gets beside its clients'. Empty blocks would come out the same if
 * they were made twice, and so hide a key's second use.
 */
public final class TappedNode implements NodeSeam {
    private final TrafficLog log;
    private final int transactionBytes;

    private TappedNode(TrafficLog log, int transactionBytes) {
        this.log = log;
        this.transactionBytes = transactionBytes;
    }

    public static void main(String[] args) {
        Execution run = Execution.ofCommand(new Run(args), "run");
        System.err.print(run.err());
        System.exit(run.status());
    }

    @Command(name = "run")
    static final class Run extends Subcommand {
        private final String[] args;

        Run(String[] args) {
            this.args = args;
        }

        @Override
        protected Level logLevel() {
            return Level.INFO;
        }

        @Override
        protected void run() throws Exception {
            Path home = Path.of(args[0]);
            try (StopSignal stop = StopSignal.install();
                    TrafficLog log = new TrafficLog(Path.of(args[1]), Home.read(home))) {
                // A test that dies must leave no node behind.
                ProcessHandle.current()
                        .parent()
                        .ifPresent(
                                parent -> parent.onExit().thenRun(stop::request).isDone());
                NodeRunner.run(home, Launch.PLAIN, new TappedNode(log, Integer.parseInt(args[2])), stop);
            }
        }
    }

    @Override
    public TransportConfig transport(TransportConfig config) {
        return config.withSeam(log);
    }

    @Override
    public List<Effect> filter(Audience audience, List<Effect> effects) {
        log.onEffects(audience, effects);
        return effects;
    }

    @Override
    public NodeObserver observer() {
        return log;
    }

    @Override
    public Setup setup(Setup setup) {
        SplittableRandom random = new SplittableRandom(System.nanoTime());
        BlockSource noise = (slot, parent) -> noisy(setup.source().open(slot, parent), random);
        return new Setup(setup.parameters(), setup.self(), setup.keys(), setup.coder(), noise, setup.verifyAhead());
    }

    private BlockSource.Feed noisy(BlockSource.Feed clients, SplittableRandom random) {
        return new BlockSource.Feed() {
            @Override
            public void confirmParent() {
                clients.confirmParent();
            }

            @Override
            public long waitingBytes() {
                return transactionBytes + clients.waitingBytes();
            }

            @Override
            public List<byte[]> take(int room) {
                byte[] transaction = new byte[transactionBytes];
                random.nextBytes(transaction);
                int left = room - Math.max(transactionBytes + BlockSource.OVERHEAD_BYTES, BlockSource.LEAST_ROOM_BYTES);
                List<byte[]> taken = new ArrayList<>(clients.take(Math.max(0, left)));
                taken.add(transaction);
                return taken;
            }
        };
    }
}
