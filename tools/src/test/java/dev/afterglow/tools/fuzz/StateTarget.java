package dev.afterglow.tools.fuzz;

import static dev.afterglow.tools.fuzz.Oracles.require;

import dev.afterglow.ledger.Event;
import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.accounts.AccountsApplication;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.internal.accounts.Accounts;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.app.ChainSpec;
import dev.afterglow.ledger.internal.app.CheckpointView;
import dev.afterglow.ledger.internal.app.Receipt;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.ledger.internal.tree.KeyProof;
import dev.afterglow.ledger.internal.tree.ListTree;
import dev.afterglow.ledger.internal.tree.Paths;
import dev.afterglow.ledger.internal.tree.StateChunk;
import dev.afterglow.ledger.internal.tree.StateKeys;
import dev.afterglow.ledger.internal.tree.TreeHashes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The same bytes as a key's proof, a chunk, a receipt and a receipt's path. None may prove what is not so. */
final class StateTarget implements FuzzTarget {
    private static final byte[] PRESENT = key(0);
    private static final byte[] ABSENT = key(-1);
    private static final byte[] ITEM = {1};

    private final Hash root;
    private final byte[] value;
    private final List<StateEntry> entries;
    private final List<Hash> items = List.of(ListTree.leaf(ITEM), ListTree.leaf(PRESENT), ListTree.leaf(ABSENT));
    private final List<byte[]> seeds = new ArrayList<>();

    StateTarget() {
        ChainSpec spec = ChainSpec.standIn(Hash.ZERO).withRules(new ChainRules(0, 0, 1, 0));
        Map<Address, Long> balances =
                IntStream.range(0, 30).boxed().collect(Collectors.toMap(StateTarget::address, i -> 1L + i));
        try (BlockExecutor executor =
                BlockExecutor.inMemory(spec, new Accounts(), AccountsApplication.settings(balances))) {
            executor.apply(new Block(1, executor.appliedBlock(), List.of(), new Stamp(0, 1)));
            CheckpointView view = executor.pinCheckpoint();
            root = view.checkpoint().stateRoot();
            value = view.value(PRESENT);
            entries = view.chunk(Paths.FIRST, Paths.LAST, Integer.MAX_VALUE).entries();
            seeds.add(ByteWriter.encode(view.prove(PRESENT), KeyProof::write));
            seeds.add(ByteWriter.encode(view.prove(ABSENT), KeyProof::write));
            for (byte[] key : List.of(PRESENT, ABSENT)) {
                seeds.add(ByteWriter.encode(view.chunk(TreeHashes.path(key), Paths.LAST, 100), StateChunk::write));
            }
        }
        List<Event> events = List.of(Event.of("bid", "from", "é", "to", ""));
        seeds.add(ByteWriter.encode(new Receipt(9, 1, false, "", true, ITEM, events), Receipt::write));
        seeds.add(ByteWriter.encode(ListTree.prove(items, 0), ListTree.Proof::write));
    }

    private static Address address(int number) {
        return Address.keyless("account " + number);
    }

    private static byte[] key(int number) {
        return StateKeys.ofApplication(address(number).bytes());
    }

    @Override
    public List<byte[]> seeds() {
        return seeds;
    }

    @Override
    public boolean run(byte[] input) {
        Optional<KeyProof> proof =
                Oracles.canonical(input, Oracles.decoder(KeyProof::read), Oracles.encoder(KeyProof::write));
        proof.ifPresent(found -> require(
                !found.proves(root, PRESENT, null) && !found.proves(root, ABSENT, value), "a proof shows the truth"));

        Optional<StateChunk> chunk =
                Oracles.canonical(input, Oracles.decoder(StateChunk::read), Oracles.encoder(StateChunk::write));
        chunk.filter(found -> found.proves(root))
                .ifPresent(found -> require(found.entries().equals(within(found)), "a chunk holds all of its range"));

        Optional<ListTree.Proof> path =
                Oracles.canonical(input, Oracles.decoder(ListTree.Proof::read), Oracles.encoder(ListTree.Proof::write));
        path.filter(found -> found.proves(ListTree.root(items), ITEM))
                .ifPresent(found -> require(found.equals(ListTree.prove(items, 0)), "an item has one path"));

        Optional<Receipt> receipt =
                Oracles.canonical(input, Oracles.decoder(Receipt::read), Oracles.encoder(Receipt::write));
        return proof.isPresent() || chunk.isPresent() || path.isPresent() || receipt.isPresent();
    }

    private List<StateEntry> within(StateChunk chunk) {
        return entries.stream()
                .filter(entry -> Paths.compare(chunk.first(), TreeHashes.path(entry.key())) <= 0)
                .filter(entry -> Paths.compare(TreeHashes.path(entry.key()), chunk.last()) <= 0)
                .toList();
    }
}
