package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.genesis.ChainSpecs;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.internal.app.Applications;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.EvidenceLog;
import dev.afterglow.ledger.internal.store.StoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Function;

/** Reads what stopped nodes have stored, so that the verdict on a run does not rest on what they said. */
public final class Ledgers {
    private static final int MOST_EVIDENCE = 4_096;

    private final List<Home> homes;

    /** A node that has never run has no ledger, and gets none here. */
    public Ledgers(List<Home> homes) {
        this.homes = homes.stream()
                .filter(home -> Files.exists(home.folder().resolve(Node.LEDGER_FOLDER)))
                .toList();
    }

    /** Returns the highest slot that any of the nodes has committed. */
    public long highestSlot() throws IOException {
        return readEach((home, chain) -> chain.tip().slot()).values().stream().reduce(0L, Math::max);
    }

    /** Returns the slot from which on all of the nodes hold the chain. */
    long firstSlot() throws IOException {
        return readEach((home, chain) -> chain.firstSlot()).values().stream().reduce(0L, Math::max);
    }

    /** Says how two chains contradict each other. Blocks name their parents by hash, so all agree if every tip lies on the longest. */
    Optional<String> disagreement() throws IOException {
        Map<Integer, BlockId> tips = readEach((home, chain) -> chain.tip());
        Home longest = Collections.max(
                homes,
                Comparator.comparingLong(home ->
                        Objects.requireNonNull(tips.get(home.validator())).slot()));
        try (ChainStore chain = open(longest)) {
            return tips.entrySet().stream()
                    .filter(tip -> !holds(chain, tip.getValue()))
                    .map(tip -> "the ledgers disagree: node " + tip.getKey() + " finalized " + tip.getValue()
                            + ", which is not in the chain of node " + longest.validator())
                    .findFirst();
        }
    }

    /** Returns one piece for each validator and slot that any node has evidence about, in that order. */
    List<Evidence> evidence() throws IOException {
        Set<Evidence> distinct = new TreeSet<>(Comparator.comparingInt(Evidence::validator)
                .thenComparingLong(Evidence::epoch)
                .thenComparingLong(Evidence::slot));
        for (List<EvidenceLog.Entry> entries :
                readEach((home, chain) -> chain.evidence().list(MOST_EVIDENCE)).values()) {
            entries.forEach(entry -> distinct.add(ByteReader.parse(entry.evidence(), Evidence::read)));
        }
        return List.copyOf(distinct);
    }

    /** Asks each node's application state, and returns the answers by node. */
    <T> NavigableMap<Integer, T> readStates(Function<BlockExecutor, T> question) throws IOException {
        return readEach((home, chain) -> {
            Application application = Applications.load(home.genesis().application(), home.applicationJar());
            Path folder = home.folder().resolve(Node.LEDGER_FOLDER).resolve(Node.STATE_FOLDER);
            try (BlockExecutor state = BlockExecutor.open(
                    folder, chain, application, home.genesis().applicationSettings(), ChainSpecs.of(home.genesis()))) {
                return question.apply(state);
            }
        });
    }

    /** Refuses a home that a node is running in. */
    static void requireIdle(Path home) {
        Path ledger = home.resolve(Node.LEDGER_FOLDER);
        try {
            if (Files.exists(ledger)) ChainStore.open(ledger, Hash.ZERO).close();
        } catch (StoreException e) {
            if (e.kind() == StoreException.Kind.IN_USE) throw e;
        }
    }

    private <T> NavigableMap<Integer, T> readEach(BiFunction<Home, ChainStore, T> reader) throws IOException {
        Map<Integer, T> answers = new ConcurrentHashMap<>();
        Parallel.forEach(homes, home -> {
            try (ChainStore chain = open(home)) {
                answers.put(home.validator(), reader.apply(home, chain));
            }
        });
        return new TreeMap<>(answers);
    }

    private static ChainStore open(Home home) {
        return ChainStore.open(
                home.folder().resolve(Node.LEDGER_FOLDER), home.genesis().networkId());
    }

    /** What a chain has pruned, it can no longer contradict. */
    private static boolean holds(ChainStore chain, BlockId id) {
        return id.slot() + 1 < chain.firstSlot() || chain.contains(id);
    }
}
