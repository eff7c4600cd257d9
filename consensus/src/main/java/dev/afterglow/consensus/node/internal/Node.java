package dev.afterglow.consensus.node.internal;

import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.node.internal.driver.BlockServer;
import dev.afterglow.consensus.node.internal.driver.Custody;
import dev.afterglow.consensus.node.internal.driver.Driver;
import dev.afterglow.consensus.node.internal.driver.EpochView;
import dev.afterglow.consensus.node.internal.driver.FrameOwner;
import dev.afterglow.consensus.node.internal.driver.Journals;
import dev.afterglow.consensus.node.internal.driver.KeyMaker;
import dev.afterglow.consensus.node.internal.driver.NodeKeys;
import dev.afterglow.consensus.node.internal.driver.NodeObserver;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.driver.ScheduledKeys;
import dev.afterglow.consensus.node.internal.driver.Storage;
import dev.afterglow.consensus.node.internal.execution.ApplicationCode;
import dev.afterglow.consensus.node.internal.execution.Execution;
import dev.afterglow.consensus.node.internal.execution.StateReport;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.mempool.MempoolService;
import dev.afterglow.consensus.node.internal.metrics.NodeView;
import dev.afterglow.dqs.Fraction;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.SigningJournal;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.MacKind;
import dev.afterglow.net.internal.common.Peer;
import dev.afterglow.net.internal.common.TransportConfig;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;

/** One validator: its stores, sockets, keys and core. {@link #open} takes the home and the ports; {@link #start} runs it. */
public final class Node implements NodeView, AutoCloseable {
    public static final String JOURNAL_FOLDER = Storage.JOURNAL_FOLDER;
    public static final String LEDGER_FOLDER = Storage.LEDGER_FOLDER;

    /** Inside the ledger's folder. */
    public static final String STATE_FOLDER = "state";

    private final Genesis genesis;
    private final Parameters parameters;
    private final int self;
    private final Identity identity;
    private final EpochView epoch;
    private final NodeConfig config;
    private final NodeSeam seam;
    private final List<NodeObserver> observers = new CopyOnWriteArrayList<>();
    private final CompletableFuture<Throwable> failure = new CompletableFuture<>();
    private final AtomicBoolean closed = new AtomicBoolean();
    private final Driver driver;
    private final Storage storage;
    private final Transport transport;
    private final Keys keys;
    private final KeyMaker keyMaker;
    private final BlockServer blockServer;
    private final Services services;

    private Node(Path home, Genesis genesis, Identity identity, NodeConfig config, NodeSeam seam) throws IOException {
        this.genesis = genesis;
        this.parameters = genesis.parameters();
        this.self = genesis.identities().indexOf(identity.publicIdentity());
        this.config = config;
        this.seam = seam;
        int size = genesis.validators().size();
        if (self < 0) {
            throw new IllegalArgumentException("this identity is not among the validators in genesis");
        }
        if (!config.peers().isEmpty() && config.peers().size() != size) {
            throw new IllegalArgumentException("genesis has " + size + " validators, but there are "
                    + config.peers().size() + " peer addresses");
        }
        this.identity = identity;
        this.epoch = EpochView.first(genesis.roster(), parameters, self);
        Hash network = genesis.networkId();
        NodeObserver observer = NodeObserver.all(observers);
        keys = NodeKeys.of(genesis, self, identity, config.verifyThreads());
        driver = new Driver(self, size, observer, seam, this::fail);
        keyMaker =
                new KeyMaker(keys instanceof ScheduledKeys scheduled ? scheduled : null, parameters, self, this::fail);
        if (Files.notExists(home.resolve(LEDGER_FOLDER))) {
            keyMaker.beginFirstBatch();
        }
        try {
            storage = Storage.open(
                    home, genesis, Custody.take(home, genesis, identity, false).journal(), self, observer, this::fail);
        } catch (RuntimeException e) {
            keyMaker.close();
            throw e;
        }
        try {
            transport = Transport.bind(seam.transport(transportConfig(network, identity)), driver);
        } catch (IOException | RuntimeException e) {
            storage.close();
            keyMaker.close();
            throw e;
        }
        blockServer = new BlockServer(storage.chain(), transport, self, this::fail);
        try {
            services = new Services(home, this, config, seam);
        } catch (IOException | RuntimeException e) {
            transport.close();
            storage.close();
            keyMaker.close();
            throw e;
        }
        observers.add(services.observer());
    }

    /** Creates the journal that a new validator needs. Never overwrites one. */
    public static void createJournal(Path home, Genesis genesis, int validator) {
        Journals.create(
                home.resolve(JOURNAL_FOLDER),
                genesis,
                genesis.roster().members().get(validator).identity(),
                SigningJournal.Floor.LOWEST,
                0);
    }

    /**
     * Opens the stores in this folder and binds the ports.
     *
     * @throws RefusalException if the journal is missing, damaged, or known to have been rolled back
     * @throws StoreException if a store is in use, damaged, or another network's
     * @throws PortInUseException if a port is taken
     * @throws ApplicationException if the application cannot be loaded, or rejects genesis
     */
    public static Node open(Path home, Genesis genesis, Identity identity, NodeConfig config, NodeSeam seam)
            throws IOException {
        return new Node(home, genesis, identity, config, seam);
    }

    /** Adds an observer. Those added before {@link #start} miss nothing. */
    public void observe(NodeObserver observer) {
        observers.add(observer);
    }

    public void start() {
        Fraction verifyAhead = NodeKeys.verifyAhead(keys, config.verifyThreads());
        Setup setup = new Setup(
                parameters,
                self,
                keys,
                new ShredCoder(),
                mempool().blockSource(),
                verifyAhead,
                config.minSlot().toNanos());
        Map<Integer, FrameOwner> owners = new HashMap<>(services.rooms().frames());
        owners.put(MempoolService.FRAME_TAG, FrameOwner.upTo(MempoolService.MOST_FRAME_BYTES, mempool()::onForwarded));
        owners.put(StateReport.TAG, execution()::onReport);
        owners.put(ApplicationCode.TAG, execution().code()::onFrame);
        driver.start(
                seam.setup(setup),
                new Driver.Outlets(
                        transport, storage, keyMaker, blockServer, mempool().port(), execution(), services.rooms()),
                owners);
        services.rooms().start();
        transport.start();
        services.start();
    }

    /** Hands the core an event as if a link had brought it, on behalf of the node's seam. */
    public void post(Event event) {
        driver.post(event);
    }

    /** Stops signing and sending at once. The first cause is kept; the owner must still {@link #close}. */
    public void fail(Throwable cause) {
        driver.stop();
        services.onStopped();
        if (!closed.get()) {
            failure.complete(cause);
        }
    }

    /** Completes with the cause if the node stops of its own accord. */
    public CompletableFuture<Throwable> failure() {
        return failure.copy();
    }

    @Override
    public Genesis genesis() {
        return genesis;
    }

    /** Returns the secret behind this node's name, for the rooms that sign with it. */
    Identity identity() {
        return identity;
    }

    @Override
    public EpochView epoch() {
        return epoch;
    }

    @Override
    public ChainStore chain() {
        return storage.chain();
    }

    public Transport transport() {
        return transport;
    }

    @Override
    public Counters counters() {
        return transport.counters();
    }

    /** Returns the slot below which this node signs nothing. It waits for a sync in progress. */
    public long signingFloor() {
        return storage.journalFloor();
    }

    public MempoolService mempool() {
        return services.mempool();
    }

    public Execution execution() {
        return services.execution();
    }

    /** Returns where the node serves HTTP, if it does. */
    public Optional<InetSocketAddress> httpAddress() {
        return services.httpAddress();
    }

    @Override
    public boolean holdsKeys(int validator, long slot) {
        return keys.holds(validator, slot);
    }

    @Override
    public long rootSlot() {
        return driver.rootSlot();
    }

    @Override
    public long horizon() {
        return driver.horizon();
    }

    /** Stops the users of the stores before the stores. */
    @Override
    public void close() {
        if (closed.getAndSet(true)) {
            return;
        }
        driver.stop();
        transport.close();
        keyMaker.close();
        blockServer.close();
        services.close();
        storage.close();
    }

    private TransportConfig transportConfig(Hash network, Identity identity) {
        ValidatorSet validators = genesis.validators();
        List<Peer> peers = IntStream.range(0, validators.size())
                .mapToObj(validator -> {
                    InetSocketAddress address = config.addressOf(
                                    genesis.roster().members().get(validator), genesis)
                            .orElseThrow();
                    return new Peer(
                            genesis.identities().get(validator).encoded(), address.getHostString(), address.getPort());
                })
                .toList();
        return TransportConfig.of(self, network.toBytes(), identity.mlDsaSeed(), peers, config.listen())
                .withMac(genesis.version() == 1 ? MacKind.PREFIX_SHA_256 : MacKind.HMAC_SHA_256)
                .withSendOrder(IntStream.range(0, validators.size())
                        .map(validators::atRank)
                        .toArray());
    }
}
