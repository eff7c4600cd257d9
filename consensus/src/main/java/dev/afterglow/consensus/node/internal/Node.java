package dev.afterglow.consensus.node.internal;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.core.internal.message.EpochWire;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.node.internal.checkpoint.Checkpoints;
import dev.afterglow.consensus.node.internal.driver.BlockServer;
import dev.afterglow.consensus.node.internal.driver.Circle;
import dev.afterglow.consensus.node.internal.driver.Custody;
import dev.afterglow.consensus.node.internal.driver.Driver;
import dev.afterglow.consensus.node.internal.driver.EpochView;
import dev.afterglow.consensus.node.internal.driver.FixedSets;
import dev.afterglow.consensus.node.internal.driver.FrameOwner;
import dev.afterglow.consensus.node.internal.driver.Journals;
import dev.afterglow.consensus.node.internal.driver.NodeKeys;
import dev.afterglow.consensus.node.internal.driver.NodeObserver;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.driver.RunKeys;
import dev.afterglow.consensus.node.internal.driver.Storage;
import dev.afterglow.consensus.node.internal.execution.ApplicationCode;
import dev.afterglow.consensus.node.internal.execution.Execution;
import dev.afterglow.consensus.node.internal.execution.StateReport;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.mempool.MempoolService;
import dev.afterglow.consensus.node.internal.metrics.Health;
import dev.afterglow.consensus.node.internal.metrics.NodeView;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.Floor;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.ledger.internal.store.ChainStore;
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
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;

/** One node, a validator in the epochs whose set holds it and a follower in the others: its stores, sockets, keys and core. {@link #open} takes the home and the ports; {@link #start} runs it. */
public final class Node implements NodeView, AutoCloseable {
    public static final String JOURNAL_FOLDER = Storage.JOURNAL_FOLDER;
    public static final String LEDGER_FOLDER = Storage.LEDGER_FOLDER;

    /** Inside the ledger's folder. */
    public static final String STATE_FOLDER = "state";

    private final Genesis genesis;
    private final Custody custody;
    private final NodeConfig config;
    private final NodeSeam seam;
    private final List<NodeObserver> observers = new CopyOnWriteArrayList<>();
    private final CompletableFuture<Throwable> failure = new CompletableFuture<>();
    private final AtomicBoolean closed = new AtomicBoolean();
    private final Driver driver;
    private final Storage storage;
    private final Transport transport;
    private final RunKeys keys;
    private final BlockServer blockServer;
    private final Services services;

    private Node(Path home, Genesis genesis, Identity identity, NodeConfig config, NodeSeam seam) throws IOException {
        this.genesis = genesis;
        this.config = config;
        this.seam = seam;
        int size = genesis.validators().size();
        if (!config.peers().isEmpty() && config.peers().size() != size) {
            throw new IllegalArgumentException("genesis has " + size + " validators, but there are "
                    + config.peers().size() + " peer addresses");
        }
        if (genesis.version() == 1 && genesis.roster().numberOf(identity.publicIdentity()) == Roster.ABSENT) {
            throw new IllegalArgumentException("this identity is not among the validators in genesis");
        }
        Parameters first = genesis.parameters();
        boolean isNew = Files.notExists(home.resolve(LEDGER_FOLDER));
        custody = Custody.take(home, genesis, identity, !config.follow().isEmpty());
        int self = genesis.roster().numberOf(identity().publicIdentity());
        NodeObserver observer = NodeObserver.all(observers);
        driver = new Driver(EpochView.first(genesis.roster(), first, self), observer, seam, this::fail);
        keys = new RunKeys(genesis, identity(), config.verifyThreads(), this::fail);
        if (isNew && self != Roster.ABSENT) {
            keys.beginFirstBatch(first);
        }
        try {
            storage = Storage.open(home, genesis, custody.journal(), self, observer, this::fail);
        } catch (RuntimeException e) {
            keys.close();
            throw e;
        }
        try {
            transport = Transport.bind(seam.transport(transportConfig(self)), driver);
        } catch (IOException | RuntimeException e) {
            storage.close();
            keys.close();
            throw e;
        }
        blockServer = new BlockServer(storage.chain(), transport, new EpochWire(first), self, this::fail);
        try {
            services = new Services(home, this, config, seam);
        } catch (IOException | RuntimeException e) {
            transport.close();
            storage.close();
            keys.close();
            throw e;
        }
        observers.add(services.observer());
        observers.add(seam.observer());
    }

    /** Creates the journal that a new validator needs. Never overwrites one. */
    public static void createJournal(Path home, Genesis genesis, int validator) {
        Journals.create(
                home.resolve(JOURNAL_FOLDER),
                genesis,
                genesis.roster().members().get(validator).identity(),
                Floor.LOWEST,
                0);
    }

    /**
     * Opens the stores in this folder and binds the ports.
     *
     * @throws RefusalException if the journal is missing, damaged, or known to have been rolled back, and there is no node to follow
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
        Map<Integer, FrameOwner> owners = new HashMap<>(services.rooms().frames());
        owners.put(MempoolService.FRAME_TAG, FrameOwner.upTo(MempoolService.MOST_FRAME_BYTES, mempool()::onForwarded));
        owners.put(StateReport.TAG, execution()::onReport);
        owners.put(ApplicationCode.TAG, execution().code()::onFrame);
        Circle circle = new Circle(genesis, identity().publicIdentity(), transport, this::peerOf, this::setupOf);
        execution().addListener(applied -> {
            Checkpoint checkpoint = applied.checkpoint();
            if (checkpoint != null && checkpoint.endsEpoch()) {
                driver.onSetsFixed(FixedSets.of(Objects.requireNonNull(applied.sets())));
            }
        });
        observe(new NodeObserver() {
            @Override
            public void onEffect(Effect effect, long nanoTime) {
                if (effect instanceof Effect.Behind behind) {
                    tellSetsOf(behind.epoch());
                }
            }
        });
        driver.start(
                new Driver.Outlets(
                        transport, circle, storage, keys, blockServer, mempool().port(), execution(), services.rooms()),
                owners,
                FixedSets.latestOf(execution().executor()));
        services.rooms().start();
        transport.start();
        services.start();
    }

    /** A run that has no root yet is entered by the handover before it, whose set the latest checkpoint may not name. */
    private void tellSetsOf(long epoch) {
        Roster current = checkpoints().archive().fixedSet(epoch);
        Roster next = checkpoints().archive().fixedSet(epoch + 1);
        if (current != null && next != null) {
            driver.onSetsFixed(new FixedSets(epoch, current, next, false));
        }
    }

    /** From any thread: a proven checkpoint has fixed these sets, in its order. */
    void onProven(Checkpoint checkpoint, List<Roster> sets) {
        FixedSets.provenBy(checkpoint, sets, genesis.rules()).forEach(driver::onSetsFixed);
    }

    /** From any thread: commits a stored block on a checked proof. The result never completes if the node stops first. */
    CompletableFuture<Void> commitFollowed(FinalityProof proof, BlockHeader header) {
        return driver.commitFollowed(proof, header);
    }

    /** From any thread: a snapshot has replaced the state, and moved the chain's tip. */
    void onTipJumped() {
        FixedSets.latestOf(execution().executor()).forEach(driver::onSetsFixed);
        driver.onTipJumped();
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
        return custody.identity();
    }

    @Override
    public Optional<String> refusal() {
        return Optional.ofNullable(custody.refusal());
    }

    /** Tells whether the node is in a run of its own set. It may still be below its journal's floor. */
    public boolean isVoting() {
        return driver.isVoting();
    }

    @Override
    public long wallMillis() {
        return seam.wallMillis();
    }

    @Override
    public EpochView epoch() {
        return driver.epoch();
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

    public Health health() {
        return services.health();
    }

    public Checkpoints checkpoints() {
        return services.checkpoints();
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
        EpochView epoch = epoch();
        return validator >= 0 && validator < epoch.roster().size() && keys.holds(epoch, validator, slot);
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
        keys.close();
        blockServer.close();
        services.close();
        storage.close();
    }

    private Setup setupOf(Parameters run, Roster roster) {
        Keys ofRun = keys.of(run, roster);
        return seam.setup(new Setup(
                run,
                roster.numberOf(identity().publicIdentity()),
                ofRun,
                new ShredCoder(),
                mempool().blockSource(),
                NodeKeys.verifyAhead(ofRun, config.verifyThreads()),
                config.minSlot().toNanos()));
    }

    /** A member without an address is never dialled, but may dial this node. */
    private Peer peerOf(Validator member) {
        byte[] key = member.identity().encoded();
        return config.addressOf(member, genesis)
                .map(address -> new Peer(key, address.getHostString(), address.getPort()))
                .orElseGet(() -> new Peer(key, "", 0));
    }

    private TransportConfig transportConfig(int self) {
        ValidatorSet validators = genesis.validators();
        List<Peer> peers = genesis.roster().members().stream().map(this::peerOf).toList();
        TransportConfig links = TransportConfig.of(
                        self, genesis.networkId().toBytes(), identity().mlDsaSeed(), peers, config.listen())
                .withSendOrder(IntStream.range(0, validators.size())
                        .map(validators::atRank)
                        .toArray());
        return genesis.version() == 1 ? links.withMac(MacKind.PREFIX_SHA_256) : links.byIdentity();
    }
}
