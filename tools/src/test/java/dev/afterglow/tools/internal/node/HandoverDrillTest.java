package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.client.Client;
import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.driver.NodeObserver;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.home.MemberFile;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.accounts.KeyScheme;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.ledger.internal.accounts.SetChange;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.tools.internal.cli.Json;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** The drill behind {@code .ci/handover}. It times the handovers, so it is no part of the suite. */
@EnabledIfSystemProperty(named = "afterglow.handover.out", matches = ".+")
class HandoverDrillTest {
    private static final List<String> FOUNDERS = List.of("a0", "a1", "a2", "a3");
    private static final List<String> JOINERS = List.of("b0", "b1", "b2");
    private static final List<String> SEVEN =
            Stream.concat(FOUNDERS.stream(), JOINERS.stream()).toList();
    private static final List<String> SUCCESSORS = List.of("c0", "c1", "c2", "c3");
    private static final List<String> LAST = List.of("new-c0", "c1", "c2", "c3");
    private static final List<String> ALL =
            Stream.of(SEVEN, SUCCESSORS, LAST).flatMap(List::stream).distinct().toList();
    private static final long PAUSE_MILLIS = 200;

    private final Path out = Path.of(System.getProperty("afterglow.handover.out"));
    private final int slotMillis = Integer.getInteger("afterglow.handover.slot-ms", 400);
    private final int epochSlots = Integer.getInteger("afterglow.handover.epoch-slots", 16);
    private final Address payee = WalletKey.generate(KeyScheme.FALCON_512).address();
    private final Map<String, SteadySender> senders = new HashMap<>();
    private final List<String> transfers = new ArrayList<>();

    /** By slot: when the first node held its block final. */
    private final Map<Long, Long> finalAt = new ConcurrentHashMap<>();

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    private Federation network;

    /** What the proofs must show. */
    private record Expected(long epoch, String address, long balance, String transaction, long slot) {}

    @Test
    void fourBecomeSevenThenFourOthersAndOneReplacesItsKey() throws Exception {
        List<WalletKey> keys = IntStream.rangeClosed(0, ALL.size())
                .mapToObj(DevelopmentAccounts::key)
                .toList();
        try (Federation federation = new Federation(folder, ALL)) {
            network = federation;
            network.found(
                    FOUNDERS,
                    "--slot-ms",
                    slotMillis,
                    "--epoch-slots",
                    epochSlots,
                    "--max-slices",
                    2,
                    "--dev-accounts",
                    keys.size());
            join(FOUNDERS);

            join(JOINERS);
            changeAtOnce(JOINERS.stream().map(this::addition));
            network.awaitSet(SEVEN);

            join(SUCCESSORS);
            changeAtOnce(Stream.concat(
                    SUCCESSORS.stream().map(this::addition), SEVEN.stream().map(this::removal)));
            network.awaitSet(SUCCESSORS);
            join(List.of("new-c0"));
            leave(SEVEN);

            network.change("c1", "replace", network.file("c0"), network.file("new-c0"));
            network.awaitSet(LAST);
            leave(List.of("c0"));
            senders.values().forEach(SteadySender::stopSending);
            for (String name : LAST) transfers.addAll(senders.get(name).finish(network));

            Node witness = network.node("new-c0");
            long tip = network.node("c1").chain().tip().slot();
            network.await(
                    "the last block everywhere",
                    () -> LAST.stream()
                            .allMatch(name ->
                                    network.node(name).execution().executor().appliedSlot() >= tip));
            checkTransfers(witness);
            checkProofs(witness, tip);
            checkHandovers(witness, tip);
        }
    }

    /** Starts these nodes, and a sender through each once it has the chain. */
    private void join(List<String> names) throws Exception {
        long tip = senders.keySet().stream()
                .mapToLong(name -> network.node(name).chain().tip().slot())
                .reduce(1, Math::max);
        for (String name : names) network.start(name, timing());
        for (String name : names) {
            Node node = network.node(name);
            network.await(
                    name + " to catch up", () -> node.execution().executor().appliedSlot() >= tip);
            WalletKey key = DevelopmentAccounts.key(1 + ALL.indexOf(name));
            senders.put(
                    name,
                    new SteadySender(network.url(name), node.chain().network().toBytes(), key, payee, PAUSE_MILLIS));
        }
    }

    private void leave(List<String> names) throws Exception {
        for (String name : names) {
            network.await(
                    name + " to be needed no more",
                    () -> !network.node(name).checkpoints().isNeeded());
        }
        names.forEach(name -> senders.get(name).stopSending());
        for (String name : names) transfers.addAll(senders.remove(name).finish(network));
        names.forEach(network::stop);
    }

    /** Early in an epoch, so that all the changes take effect at one handover. */
    private void changeAtOnce(Stream<SetChange> changes) throws Exception {
        Client node = Client.of(network.url("a0"));
        WalletKey authority = DevelopmentAccounts.key(0);
        byte[] id = network.node("a0").chain().network().toBytes();
        long nonce = node.nonce(authority.address());
        List<byte[]> signed = new ArrayList<>();
        changes.forEach(change -> signed.add(authority.sign(id, nonce + signed.size(), change.toBytes())));
        network.await(
                "an epoch's first half", () -> network.node("a0").chain().tip().slot() % epochSlots < epochSlots / 2);
        for (byte[] transaction : signed) node.submit(transaction);
    }

    private SetChange addition(String name) {
        return new SetChange.Add(MemberFile.read(network.file(name)).withStake(Federation.STAKE));
    }

    private SetChange removal(String name) {
        return new SetChange.Remove(
                Hash.fromHex(MemberFile.read(network.file(name)).id()));
    }

    private NodeSeam timing() {
        NodeObserver observer = new NodeObserver() {
            @Override
            public void onEffect(Effect effect, long nanoTime) {
                if (effect instanceof Effect.Finalized finalized)
                    finalAt.merge(finalized.block().slot(), nanoTime, Math::min);
            }
        };
        return new NodeSeam() {
            @Override
            public NodeObserver observer() {
                return observer;
            }
        };
    }

    private void checkTransfers(Node witness) throws Exception {
        for (String name : LAST) {
            assertThat(Client.of(network.url(name)).balance(payee))
                    .as("what %s shows as paid", name)
                    .isEqualTo(transfers.size());
        }
        BlockExecutor state = witness.execution().executor();
        for (String id : transfers)
            assertThat(state.receipt(Hash.fromHex(id)).succeeded()).as(id).isTrue();
        long inBlocks = 0;
        for (Block block = witness.chain().nextCommitted(0);
                block != null;
                block = witness.chain().nextCommitted(block.slot())) {
            inBlocks += block.transactions().size();
        }
        int changes = JOINERS.size() + SUCCESSORS.size() + SEVEN.size() + 1;
        System.out.printf(
                Locale.ROOT,
                "%d transfers through %d nodes, each handed over once and paid once; %d further copies in blocks, which had no effect%n",
                transfers.size(),
                ALL.size(),
                inBlocks - changes - transfers.size());
    }

    private void checkProofs(Node witness, long slot) throws Exception {
        Files.createDirectories(out);
        Path genesis = Files.copy(network.genesis(), out.resolve("genesis.json"), StandardCopyOption.REPLACE_EXISTING);
        String transaction = transfers.get(transfers.size() - 1);
        for (Path proof : network.saveProofs("new-c0", slot, payee, transaction, out)) {
            System.out.print(proof.getFileName() + ": "
                    + Federation.succeed("proof", "verify", "--genesis", genesis, proof)
                            .out());
        }
        long epoch = witness.chain().committed(slot).header().epoch();
        assertThat(witness.execution().executor().rosterOf(epoch))
                .isEqualTo(witness.epoch().roster());
        try (PrintWriter file = new PrintWriter(Files.newBufferedWriter(out.resolve("expected.json")))) {
            Json.print(file, new Expected(epoch, payee.toString(), transfers.size(), transaction, slot));
        }
    }

    private void checkHandovers(Node witness, long tip) {
        ChainRules rules = witness.genesis().rules();
        List<BlockHeader> chain = witness.chain().committedHeaders(1, tip, Integer.MAX_VALUE);
        List<Integer> sizes = new ArrayList<>(List.of(FOUNDERS.size()));
        List<Long> skipping = new ArrayList<>();
        double worst = Double.NEGATIVE_INFINITY;
        for (int i = 0; i + 1 < chain.size(); i++) {
            BlockHeader last = chain.get(i);
            BlockHeader next = chain.get(i + 1);
            if (!rules.isLast(last)) continue;
            if (last.slot() != rules.endSlot(last.epoch()) || next.slot() != last.slot() + 1) skipping.add(last.slot());
            Roster set = witness.execution().executor().rosterOf(next.epoch());
            boolean changed = !set.equals(witness.execution().executor().rosterOf(last.epoch()));
            if (changed) sizes.add(set.size());
            double delay = (finalAt.get(next.slot()) - finalAt.get(last.slot())) / 1e6 - slotMillis;
            worst = Math.max(worst, delay);
            System.out.printf(
                    Locale.ROOT,
                    "slot %d to %d, epoch %d, %s set of %d: the next block was final %.0f ms later than the pace%n",
                    last.slot(),
                    next.slot(),
                    next.epoch(),
                    changed ? "a new" : "the same",
                    set.size(),
                    delay);
        }
        long slots = tip - chain.get(0).slot() + 1;
        System.out.printf(
                Locale.ROOT,
                "%d blocks in %d slots; the longest delay at a handover was %.0f ms, of %d allowed%n",
                chain.size(),
                slots,
                worst,
                slotMillis);
        assertThat(sizes).as("the sizes of the sets").containsExactly(4, 7, 4, 4);
        assertThat(skipping).as("the handovers that skipped a slot").isEmpty();
        assertThat(worst).as("the longest delay in ms").isLessThanOrEqualTo(slotMillis);
    }
}
