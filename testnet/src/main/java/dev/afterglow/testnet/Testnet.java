package dev.afterglow.testnet;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.genesis.VoteScheme;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.NetworkPlan;
import dev.afterglow.consensus.node.internal.mempool.Admission;
import dev.afterglow.consensus.node.internal.mempool.KnownTransaction;
import dev.afterglow.consensus.node.internal.text.HostPort;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.ledger.internal.accounts.Accounts;
import dev.afterglow.ledger.internal.accounts.SetChange;
import dev.afterglow.ledger.internal.app.Receipt;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.testnet.internal.cluster.Assignment;
import dev.afterglow.testnet.internal.cluster.Cluster;
import dev.afterglow.testnet.internal.cluster.LocalMember;
import dev.afterglow.testnet.internal.cluster.Newcomers;
import dev.afterglow.testnet.internal.cluster.Onlooker;
import dev.afterglow.testnet.internal.cluster.Sizing;
import dev.afterglow.testnet.internal.cluster.TestnetFolder;
import dev.afterglow.testnet.internal.fault.Fault;
import dev.afterglow.testnet.internal.fault.FaultScript;
import dev.afterglow.testnet.internal.input.ValidatorFile;
import dev.afterglow.testnet.internal.topology.Faults;
import dev.afterglow.testnet.internal.topology.GeoSet;
import dev.afterglow.testnet.internal.topology.Site;
import dev.afterglow.testnet.internal.topology.Topology;
import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Real nodes in this JVM, on free loopback ports and in a temporary folder, for use in tests.
 *
 * <pre>{@code
 * try (Testnet net = Testnet.builder().application(KeyValue::new).start()) {
 *     net.submit(0, "color=blue".getBytes(UTF_8));
 *     byte[] color = net.query(3, "color".getBytes(UTF_8));
 * }
 * }</pre>
 *
 * <p>Nodes are numbered from 0, and finalize while 60% of stake runs and can reach each other. Any thread may call. A method
 * throws {@link IllegalStateException} if its node is stopped, if any node has failed, or if a wait outlasts the
 * {@linkplain Builder#timeout timeout}.
 */
public final class Testnet implements AutoCloseable {
    private static final long POLL_MILLIS = 2;

    private final TestnetFolder folder;
    private final List<Home> homes;
    private final Cluster cluster;
    private final Duration timeout;

    /** The highest slot that {@link #submit} has returned. Queries wait for it, so that a test reads its own writes. */
    private final AtomicLong writtenSlot = new AtomicLong();

    private final Timeline timeline;
    private boolean closed;

    private Testnet(FaultScript script, TestnetFolder folder, List<Home> homes, Cluster cluster, Duration timeout) {
        this.folder = folder;
        this.homes = homes;
        this.cluster = cluster;
        this.timeout = timeout;
        timeline = new Timeline(script, this::carryOut);
    }

    /** Begins to describe a network: unless told otherwise, four nodes that run the accounts application. */
    public static Builder builder() {
        return new Builder();
    }

    /** Returns how many nodes the network has, running or not. */
    public int size() {
        return homes.size();
    }

    /** Returns the 32 bytes that {@link Application#check} is given, for signatures to cover. */
    public byte[] networkId() {
        return homes.get(0).genesis().networkId().toBytes();
    }

    /** Returns where a node serves JSON-RPC and its dashboard. */
    public URI url(int node) {
        return cluster.urlOf(Objects.checkIndex(node, size())).orElseThrow();
    }

    /**
     * Sends a transaction to a node, and waits until that node has executed it in a finalized block.
     *
     * @throws RefusedException if the node does not accept it, or gives it up
     */
    public Outcome submit(int node, byte[] transaction) throws InterruptedException {
        Admission admission = await(
                "node " + node + " to accept a transaction",
                running(node).mempool().submit(transaction.clone()));
        if (admission instanceof Admission.Refused refused) throw new RefusedException(refused.reason());
        if (admission instanceof Admission.Full full) throw new RefusedException(full.reason());
        KnownTransaction status = await("a transaction to be finalized", ((Admission.Accepted) admission).outcome());
        Receipt receipt = status.receipt();
        if (receipt == null) throw new RefusedException(status.error());
        writtenSlot.accumulateAndGet(receipt.slot(), Math::max);
        return new Outcome(status.id().toString(), receipt.slot(), receipt.succeeded(), receipt.reason());
    }

    /**
     * Asks a node's application, once that node has executed every transaction that {@link #submit} has returned for.
     *
     * @throws RefusedException if the application refuses the request
     */
    public byte[] query(int node, byte[] request) throws InterruptedException {
        awaitSlot(node, writtenSlot.get());
        return running(node).execution().executor().query(request);
    }

    /** Returns the slot of the last finalized block that a node has executed. */
    public long slot(int node) {
        return running(node).execution().executor().appliedSlot();
    }

    /** Waits until a node has executed a finalized block in this slot or a later one. */
    public void awaitSlot(int node, long slot) throws InterruptedException {
        await("node " + node + " to reach slot " + slot, () -> slot(node) >= slot);
    }

    /**
     * Starts one more node, with a fresh identity, and returns its number. It follows the chain, and votes in any epoch
     * whose set holds {@linkplain #validator its identity}.
     */
    public synchronized int addNode() throws IOException {
        requireNoFailure();
        if (closed) throw new IllegalStateException("the testnet is closed");
        Home home = Newcomers.after(homes);
        homes.add(home);
        cluster.add(home);
        return size() - 1;
    }

    /** Returns a node as a member with this stake, for an application that changes the set by rules of its own. */
    public Validator validator(int node, long stake) {
        Home home = homes.get(node);
        return new Validator(
                home.identity().publicIdentity(),
                stake,
                HostPort.format(home.config().listen()));
    }

    /** Returns the nodes that are validators, in rising order, as the running node that is furthest sees it. */
    public List<Integer> validators() {
        return validatorsAt(running(furthest()));
    }

    /** Waits until every running node is in an epoch whose validators are exactly these nodes. */
    public void awaitValidators(int... nodes) throws InterruptedException {
        List<Integer> wanted = Arrays.stream(nodes).distinct().sorted().boxed().toList();
        await(
                "nodes " + wanted + " to be the validators",
                () -> cluster.members().keySet().stream()
                        .allMatch(node -> validatorsAt(running(node)).equals(wanted)));
    }

    /**
     * Adds a node, has the authority of the accounts application make it a validator, and returns its number once it is
     * one. That takes up to two {@linkplain Builder#epochSlots epochs}.
     */
    public int addValidator(long stake) throws IOException, InterruptedException {
        if (stake <= 0) throw new IllegalArgumentException("a stake must be positive, not " + stake);
        requireChangeable();
        int node = addNode();
        change(new SetChange.Add(validator(node, stake)));
        await(
                "node " + node + " to become a validator",
                () -> running(node).epoch().self().isPresent());
        return node;
    }

    /**
     * Has the authority of the accounts application remove a validator, and returns once the others do without it. The
     * node goes on as a follower, until it is {@linkplain #stop stopped}.
     *
     * @throws RefusedException if the node is no validator, or the last one
     */
    public void removeValidator(int node) throws InterruptedException {
        requireChangeable();
        change(new SetChange.Remove(Hash.fromHex(validator(node, 1).id())));
        await("node " + node + " to leave the set", () -> !validators().contains(node));
        await(
                "the others to do without node " + node,
                () -> !cluster.members().containsKey(node)
                        || !running(node).checkpoints().isNeeded());
    }

    /** Stops a node. What it has stored stays, but transactions that it accepted and no block holds may be lost. */
    public synchronized void stop(int node) {
        running(node);
        cluster.stop(node);
    }

    /** Starts a stopped node again, from what it had stored. It catches up in the background. */
    public synchronized void restart(int node) throws IOException {
        if (cluster.members().containsKey(Objects.checkIndex(node, size())))
            throw new IllegalStateException("node " + node + " is running");
        cluster.restart(node);
    }

    /**
     * Cuts these nodes off from the others, in place of any earlier partition.
     *
     * @throws IllegalArgumentException unless there are nodes on both sides
     */
    public void partition(int... side) {
        try {
            cluster.changeLinks(
                    Fault.Partition.checked(List.of(Arrays.stream(side).boxed().toList()), size()));
        } catch (InputException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    /** Has every link lose this percentage of its datagrams, from 0 to 100. */
    public void loss(double percent) {
        if (!(percent >= 0 && percent <= 100))
            throw new IllegalArgumentException("a loss is from 0 to 100%, not " + percent);
        cluster.changeLinks(new Fault.Loss(percent / 100));
    }

    /** Has whatever a node sends to its peers, or is sent by them, take this much longer: up to 10 s. */
    public void delay(int node, Duration extra) {
        if (extra.isNegative() || extra.compareTo(Fault.Delay.LONGEST) > 0) {
            throw new IllegalArgumentException(
                    "a delay is from 0 to " + Fault.Delay.LONGEST.toSeconds() + " s, not " + extra);
        }
        cluster.changeLinks(new Fault.Delay(Objects.checkIndex(node, size()), extra));
    }

    /** Ends the partition, the loss and the delays that faults have brought. Stopped nodes stay stopped. */
    public void heal() {
        cluster.changeLinks(new Fault.Heal());
    }

    /** Waits until the last of the {@linkplain Builder#faults faults on the timeline} has been carried out, however late it is due. */
    public void awaitFaults() throws InterruptedException {
        timeline.awaitEnd();
        requireNoFailure();
    }

    /** Stops every node, and deletes the network. */
    @Override
    public synchronized void close() throws IOException {
        closed = true;
        timeline.stop();
        try (folder) {
            cluster.close();
        }
    }

    private synchronized void carryOut(Fault fault) throws IOException {
        if (closed) return;
        // The test may have restarted the node itself.
        if (fault instanceof Fault.Restart restart) cluster.stop(restart.node());
        cluster.apply(fault);
    }

    private void requireChangeable() {
        Genesis genesis = homes.get(0).genesis();
        if (!DevelopmentAccounts.address(0)
                .toString()
                .equals(genesis.applicationSettings().get(Accounts.AUTHORITY))) {
            throw new IllegalStateException(
                    "dev0 is not this network's authority; change the set with addNode, validator and a transaction of your own");
        }
        long patientSlots = timeout.toMillis() / genesis.tuning().slotMillis();
        if (!genesis.rules().hasEpochs() || 2 * genesis.rules().epochSlots() > patientSlots) {
            throw new IllegalStateException(
                    "a change of the set takes up to two epochs, which here outlast the timeout; set epochSlots on the builder, such as to 8");
        }
    }

    private void change(SetChange change) throws InterruptedException {
        WalletKey authority = DevelopmentAccounts.key(0);
        int node = furthest();
        awaitSlot(node, writtenSlot.get());
        long nonce = await(
                "the authority's nonce",
                running(node).mempool().pendingNonce(authority.address().toString()));
        Outcome outcome = submit(node, authority.sign(networkId(), nonce, change.toBytes()));
        if (!outcome.succeeded()) throw new RefusedException(outcome.reason());
    }

    private int furthest() {
        return cluster.members().keySet().stream()
                .max(Comparator.comparingLong(this::slot))
                .orElseThrow(() -> new IllegalStateException("no node is running"));
    }

    private List<Integer> validatorsAt(Node node) {
        return node.epoch().roster().identities().stream()
                .map(identity -> numberOf(identity.encoded(), homes))
                .sorted()
                .toList();
    }

    private static int numberOf(byte[] publicKey, List<Home> homes) {
        return IntStream.range(0, homes.size())
                .filter(node -> Arrays.equals(
                        homes.get(node).identity().publicIdentity().encoded(), publicKey))
                .findFirst()
                .orElse(-1);
    }

    private Node running(int node) {
        requireNoFailure();
        if (cluster.members().get(Objects.checkIndex(node, size())) instanceof LocalMember member) return member.node();
        throw new IllegalStateException("node " + node + " is stopped");
    }

    private void requireNoFailure() {
        timeline.requireNoFailure();
        cluster.members().forEach((node, member) -> {
            if (member instanceof LocalMember local && local.node().failure().isDone()) {
                throw new IllegalStateException(
                        "node " + node + " has failed", local.node().failure().join());
            }
        });
    }

    private <T> T await(String what, CompletableFuture<T> answer) throws InterruptedException {
        await(what, answer::isDone);
        return answer.join();
    }

    private void await(String what, BooleanSupplier condition) throws InterruptedException {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            requireNoFailure();
            if (Duration.ofNanos(System.nanoTime() - start).compareTo(timeout) > 0) {
                throw new IllegalStateException("waited " + timeout.toMillis() + " ms for " + what + ", with "
                        + cluster.members().size() + " of " + size() + " nodes running");
            }
            Thread.sleep(POLL_MILLIS);
        }
    }

    /** Describes a network. A senseless value is refused with {@link IllegalArgumentException}. */
    public static final class Builder {
        private final Blueprint network = new Blueprint();
        private List<String> faults = List.of();
        private Duration timeout = Duration.ofMinutes(1);

        private Builder() {}

        /** Sets how many nodes there are, from 1 to 256. */
        public Builder nodes(int count) {
            if (count < 1 || count > Sizing.MOST_NODES)
                throw new IllegalArgumentException("a testnet has 1 to " + Sizing.MOST_NODES + " nodes, not " + count);
            network.nodes = count;
            return this;
        }

        /** Sets each node's stake, and with that how many nodes there are. Stakes are equal by default, or those of the geography. */
        public Builder stakes(long... byNode) {
            nodes(byNode.length);
            if (Arrays.stream(byNode).anyMatch(stake -> stake <= 0))
                throw new IllegalArgumentException("every stake must be positive");
            network.stakes = byNode.clone();
            return this;
        }

        /** Spreads the nodes over the world as the built-in, made-up validator set is, and delays their links by distance. */
        public Builder geography() {
            network.sites = () -> GeoSet.of(GeoSet.DEFAULT_SIZE);
            return this;
        }

        /** Does the same for the validators of a file, in any form that the command line's {@code --validators} reads. */
        public Builder geography(Path validators) {
            Objects.requireNonNull(validators);
            network.sites = () -> Site.allOf(ValidatorFile.read(validators));
            return this;
        }

        /** Sets the signature scheme of the votes, by its name on the command line. The default is {@code wots}. */
        public Builder scheme(String name) {
            network.scheme = VoteScheme.named(name)
                    .orElseThrow(() -> new IllegalArgumentException(
                            "'" + name + "' is not one of the schemes " + String.join(", ", VoteScheme.LABELS)));
            return this;
        }

        /** Has node K listen on this port plus 2K, and serve HTTP on the next. The default, 0, finds free ports. */
        public Builder basePort(int port) {
            if (port < 0 || port > 65_534)
                throw new IllegalArgumentException("a base port is from 0 to 65534, not " + port);
            network.basePort = port;
            return this;
        }

        /**
         * Sets faults on a timeline, written as for the command line's {@code --fault}: {@code "2s partition 0,1/2,3"}, {@code "5s heal"}.
         * Their times run from when {@link #start} returns.
         */
        public Builder faults(String... timeline) {
            faults = List.of(timeline);
            return this;
        }

        /** Sets the time from one block to the next, from 1 ms to a minute. The default is 100 ms. */
        public Builder slotTime(Duration time) {
            if (time.compareTo(Duration.ofMillis(1)) < 0 || time.compareTo(Duration.ofMinutes(1)) > 0) {
                throw new IllegalArgumentException("a slot lasts from 1 ms to a minute, not " + time);
            }
            network.slotTime = time;
            return this;
        }

        /** Sets the slots in an epoch, a multiple of 4. The default of 4,096 is too long for a test that changes the set. */
        public Builder epochSlots(long slots) {
            if (slots <= 0) throw new IllegalArgumentException("an epoch needs slots, not " + slots);
            network.epochSlots = ChainRules.usual(0, 1, slots).epochSlots();
            return this;
        }

        /** Sets how long any call waits for the network. The default is a minute. */
        public Builder timeout(Duration limit) {
            if (limit.isNegative() || limit.isZero())
                throw new IllegalArgumentException("a timeout must be positive, not " + limit);
            timeout = limit;
            return this;
        }

        /** Sets the application. The factory is called for each node, and again at a restart, from any thread. */
        public Builder application(Supplier<? extends Application> factory) {
            network.application = Objects.requireNonNull(factory);
            return this;
        }

        /** Sets what {@link Application#genesis} is given: by default nothing, or the development accounts and the faucet, with dev0 as the authority. */
        public Builder settings(Map<String, String> genesisSettings) {
            network.settings = Map.copyOf(genesisSettings);
            return this;
        }

        /** Starts the nodes, and returns once they are linked and voting. */
        public Testnet start() throws IOException, InterruptedException {
            try {
                Topology topology = network.topology();
                List<FaultScript.Line> lines = faults.stream()
                        .map(text -> new FaultScript.Line(text, "the fault '" + text + "'"))
                        .toList();
                return start(topology, FaultScript.of(lines, network.nodes, Faults.none(topology.validators())));
            } catch (InputException e) {
                throw new IllegalArgumentException(e.getMessage(), e);
            }
        }

        private Testnet start(Topology topology, FaultScript script) throws IOException, InterruptedException {
            NetworkPlan plan = network.plan(topology.validators());
            Supplier<? extends Application> factory = network.application;
            TestnetFolder folder = TestnetFolder.temporary();
            Closeable undo = folder::close;
            try {
                List<Home> homes = new CopyOnWriteArrayList<>(folder.create(plan, Map.of()));
                Cluster cluster = new Cluster(
                        homes,
                        Assignment.steerable(topology),
                        (home, assignment, sightings) -> LocalMember.open(
                                home, assignment, sightings, factory.get(), key -> numberOf(key, homes)),
                        sighting -> {});
                Testnet testnet = new Testnet(script, folder, homes, cluster, timeout);
                undo = testnet::close;
                cluster.start();
                cluster.awaitReady(Onlooker.NONE);
                cluster.release();
                testnet.timeline.start();
                return testnet;
            } catch (IOException | InterruptedException | RuntimeException e) {
                undo.close();
                throw e;
            }
        }
    }
}
