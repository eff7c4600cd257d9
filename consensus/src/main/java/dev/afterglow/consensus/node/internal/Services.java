package dev.afterglow.consensus.node.internal;

import dev.afterglow.consensus.node.internal.checkpoint.CheckpointRoom;
import dev.afterglow.consensus.node.internal.checkpoint.Checkpoints;
import dev.afterglow.consensus.node.internal.driver.NodeObserver;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.driver.PeerFrames;
import dev.afterglow.consensus.node.internal.driver.Rooms;
import dev.afterglow.consensus.node.internal.execution.ApplicationCode;
import dev.afterglow.consensus.node.internal.execution.Execution;
import dev.afterglow.consensus.node.internal.follow.FollowSetup;
import dev.afterglow.consensus.node.internal.follow.Following;
import dev.afterglow.consensus.node.internal.genesis.ChainSpecs;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.http.HttpServer;
import dev.afterglow.consensus.node.internal.http.HttpSettings;
import dev.afterglow.consensus.node.internal.mempool.MempoolService;
import dev.afterglow.consensus.node.internal.mempool.MempoolSetup;
import dev.afterglow.consensus.node.internal.metrics.Health;
import dev.afterglow.consensus.node.internal.metrics.MetricsObserver;
import dev.afterglow.consensus.node.internal.metrics.NodeMetrics;
import dev.afterglow.consensus.node.internal.metrics.NodeView;
import dev.afterglow.consensus.node.internal.proof.CompactEvidence;
import dev.afterglow.consensus.node.internal.rpc.Backend;
import dev.afterglow.consensus.node.internal.rpc.RpcEndpoints;
import dev.afterglow.consensus.node.internal.snapshot.FirstStateFile;
import dev.afterglow.consensus.node.internal.snapshot.Snapshots;
import dev.afterglow.consensus.node.internal.snapshot.Stores;
import dev.afterglow.consensus.node.internal.snapshot.Tally;
import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.internal.app.Applications;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.app.Sets;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.epoch.Roster;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** All that runs around a node's consensus: its mempool, execution, metrics and HTTP port. */
final class Services implements AutoCloseable {

    private static final int MAX_WAITING_READS = 4096;
    private static final int READER_SECONDS = 30;
    private static final int CLOSE_POLL_MILLIS = 100;

    private final NodeView node;
    private final int self;
    private final Rooms rooms = new Rooms();
    private final BlockExecutor executor;
    private final NodeMetrics metrics;
    private final Health health;
    private final MempoolService mempool;
    private final Execution execution;
    private final CheckpointRoom checkpoints;

    private final ThreadPoolExecutor reader;
    private final @Nullable HttpServer http;

    Services(Path home, Node node, NodeConfig config, NodeSeam seam) throws IOException {
        Genesis genesis = node.genesis();
        this.node = node;
        self = node.self();
        Application application =
                seam.application().orElseGet(() -> Applications.load(genesis.application(), config.applicationJar()));
        // Nodes of a version 1 network would count the frame that names a jar as malformed.
        PeerFrames toldOfJar = genesis.version() > 1 ? node.transport()::sendFrame : (peer, frame) -> false;
        ApplicationCode code = new ApplicationCode(config.applicationJar(), node.chain(), toldOfJar);
        Stores stores = openStores(home, node, application, config);
        executor = stores.executor();
        metrics = new NodeMetrics(node.chain().tip().slot());

        mempool = new MempoolService(new MempoolSetup(
                node.parameters(),
                self,
                node.chain().network(),
                genesis.applicationSettings(),
                executor,
                node.transport()::sendFrame,
                config.mempool(),
                metrics,
                node::fail));
        execution = new Execution(
                node.parameters(), self, executor, code, node.transport()::sendFrame, mempool::onApplied, node::fail);
        execution.haltAt(config.haltSlot());
        checkpoints = rooms.add(new CheckpointRoom(
                genesis,
                node.identity(),
                node.chain(),
                executor,
                node.transport()::sendFrame,
                "afterglow-checkpoint-" + self,
                node::fail));
        checkpoints.addListener(proven -> node.onProven(proven.signed().body(), proven.sets()));
        execution.addListener(checkpoints::onApplied);
        execution.learnOfDissentFrom(checkpoints::dissenters);
        if (genesis.version() > 1) {
            addSnapshots(node, stores, addFollowing(node, config));
        }
        health = new Health(node, execution, checkpoints);
        execution.addListener(applied -> metrics.onApplied(applied.block()));
        reader = new ThreadPoolExecutor(
                1,
                1,
                READER_SECONDS,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(MAX_WAITING_READS),
                new DefaultThreadFactory("afterglow-rpc-" + self, true));
        reader.allowCoreThreadTimeOut(true);
        List<InetSocketAddress> addresses = genesis.roster().members().stream()
                .map(member -> config.addressOf(member, genesis).orElse(config.listen()))
                .toList();
        Backend backend = new Backend(
                node,
                mempool,
                execution,
                checkpoints,
                metrics,
                health,
                member -> config.addressOf(member, genesis)
                        .map(address -> NetUtil.toSocketAddressString(address.getHostString(), address.getPort()))
                        .orElse(""),
                reader);
        HttpSettings settings = config.http();
        try {
            http = settings == null
                    ? null
                    : HttpServer.bind(
                            "afterglow-http-" + self,
                            self < 0
                                    ? settings
                                    : settings.alsoAllowingHost(
                                            addresses.get(self).getHostString()),
                            () -> new RpcEndpoints(backend));
        } catch (IOException | RuntimeException e) {
            executor.close();
            throw e;
        }
    }

    private static Stores openStores(Path home, Node node, Application application, NodeConfig config) {
        Genesis genesis = node.genesis();
        // If every validator of genesis waited for a snapshot, nobody would ever have one.
        boolean mayWait = !config.follow().isEmpty()
                || genesis.roster().numberOf(node.identity().publicIdentity()) == Roster.ABSENT;
        return new Stores(
                genesis,
                ChainSpecs.of(genesis).withEvidence((evidence, sets) -> CompactEvidence.check(genesis, evidence, sets)),
                node.chain(),
                application,
                new Stores.Source(
                        home.resolve(Node.LEDGER_FOLDER).resolve(Node.STATE_FOLDER),
                        home.resolve(FirstStateFile.NAME),
                        config.history(),
                        mayWait,
                        config.haltSlot()));
    }

    private void addSnapshots(Node owner, Stores stores, Following following) {
        Snapshots.Listener listener = new Snapshots.Listener() {
            @Override
            public void onSeeking(boolean seeking) {
                following.pause(seeking);
            }

            @Override
            public void onInstalled(BlockHeader block) {
                owner.onTipJumped();
                execution.onCommitted();
            }
        };
        Snapshots snapshots = rooms.add(
                new Snapshots(Integer.toString(self), stores, checkpoints, owner.transport(), listener, owner::fail));
        execution.addListener(snapshots::onApplied);
        metrics.expose(
                "snapshot_events",
                "What happened in taking and serving snapshots.",
                "event",
                Tally.Count.values(),
                snapshots.tally()::get);
    }

    private Following addFollowing(Node owner, NodeConfig config) {
        Following room = rooms.add(new Following(new FollowSetup(
                owner.genesis(),
                owner.chain(),
                owner.transport(),
                rooms,
                mempool,
                config.follow(),
                config.followerSeats(),
                owner::epoch,
                this::fixedSet,
                owner::commitFollowed,
                owner::fail)));
        metrics.register(room.metrics());
        return room;
    }

    /** Own execution comes first. A pending set is never among the answers. */
    private @Nullable Roster fixedSet(long epoch) {
        Sets executed = executor.sets();
        if (epoch > executed.epoch() + 1) {
            return checkpoints.archive().fixedSet(epoch);
        }
        return epoch > executed.epoch() ? executed.next() : executor.rosterOf(epoch);
    }

    void start() {
        execution.start();
        if (http != null) {
            http.start();
        }
    }

    Rooms rooms() {
        return rooms;
    }

    MempoolService mempool() {
        return mempool;
    }

    Execution execution() {
        return execution;
    }

    Health health() {
        return health;
    }

    Checkpoints checkpoints() {
        return checkpoints;
    }

    NodeObserver observer() {
        return new MetricsObserver(node, metrics, health);
    }

    Optional<InetSocketAddress> httpAddress() {
        return Optional.ofNullable(http).map(HttpServer::address);
    }

    void onStopped() {
        health.onStopped();
    }

    /**
     * Gives up on an application that never returns, since nothing can end its thread. Its state then stays open, and
     * loses nothing by it: the next start executes again what was not written.
     */
    @Override
    public void close() {
        CompletableFuture<Boolean> closed = CompletableFuture.supplyAsync(
                () -> {
                    closeInOrder();
                    return true;
                },
                task -> new DefaultThreadFactory("afterglow-close-" + self, true)
                        .newThread(task)
                        .start());
        while (!closed.copy()
                .completeOnTimeout(false, CLOSE_POLL_MILLIS, TimeUnit.MILLISECONDS)
                .join()) {
            if (execution.stuckCall().isPresent()) {
                if (http != null) {
                    http.close();
                }
                return;
            }
        }
    }

    /** The mempool first, so that clients who wait for a transaction hear that the node is stopping. */
    private void closeInOrder() {
        mempool.close();
        rooms.close();
        execution.close();
        if (http != null) {
            http.close();
        }
        reader.shutdownNow();
        try {
            reader.awaitTermination(READER_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        executor.close();
    }
}
