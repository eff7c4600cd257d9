package dev.afterglow.consensus.node.internal.snapshot;

import static dev.afterglow.tools.fuzz.Oracles.require;

import dev.afterglow.consensus.node.internal.proof.LinkedCheckpoint;
import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.internal.accounts.Accounts;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.app.ChainSpec;
import dev.afterglow.ledger.internal.app.CheckpointView;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.ledger.internal.tree.Paths;
import dev.afterglow.ledger.internal.tree.StateChunk;
import dev.afterglow.ledger.internal.tree.StateKeys;
import dev.afterglow.tools.fuzz.FuzzTarget;
import dev.afterglow.tools.fuzz.Oracles;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The frames about snapshots, and snapshot files. What is proven against the true root holds the true entries. An input
 * that begins with a zero is a list of records, which get their checksums here, so that changes reach what lies behind.
 */
public final class SnapshotTarget implements FuzzTarget {
    private static final Hash MIDDLE = new Hash(Long.MAX_VALUE, -1, -1, -1);

    private final BlockExecutor executor;
    private final CheckpointView view;
    private final SnapshotHead head;
    private final List<StateEntry> entries;

    public SnapshotTarget() {
        ChainSpec spec = ChainSpec.standIn(Hash.ZERO).withRules(new ChainRules(0, 0, 1, 0));
        executor = BlockExecutor.inMemory(spec, new Accounts(), DevelopmentAccounts.settings(6, false));
        Block block = new Block(1, Block.genesis(Hash.ZERO).id(), List.of(), new Stamp(0, 1));
        executor.apply(block);
        view = executor.pinCheckpoint();
        head = new SnapshotHead(block.header(), new SignedCheckpoint(view.checkpoint(), List.of()));
        entries = view.chunk(Paths.FIRST, Paths.LAST, 1 << 20).entries();
    }

    @Override
    public List<byte[]> seeds() throws IOException {
        ByteArrayOutputStream proven = new ByteArrayOutputStream();
        new SnapshotWriter(
                        proven,
                        new Manifest(
                                "accounts", Hash.ZERO, head.block(), new LinkedCheckpoint(List.of(), head.signed())))
                .writeChunks(first -> view.chunk(first, Paths.LAST, 100));
        ByteArrayOutputStream exported = new ByteArrayOutputStream();
        SnapshotWriter export = new SnapshotWriter(exported, new Manifest("accounts", Hash.ZERO, head.block(), null));
        export.writeEntries(visitor -> {
            visitor.accept(StateKeys.ofSpent(MIDDLE), new byte[0]);
            visitor.accept(StateKeys.ofApplication(new byte[] {1}), new byte[] {2});
        });
        Stream<SnapshotMessage> frames = Stream.of(
                new SnapshotMessage.Ask(8),
                new SnapshotMessage.Offer(3, 99, List.of(96L, 64L)),
                new SnapshotMessage.HeadRequest(1),
                new SnapshotMessage.Head(head),
                new SnapshotMessage.ChunkRequest(1, Paths.FIRST, MIDDLE),
                new SnapshotMessage.Chunk(1, view.chunk(MIDDLE, Paths.LAST, 60)),
                new SnapshotMessage.Gone(1));
        return Stream.concat(
                        frames.map(SnapshotMessage::toFrame),
                        Stream.of(proven, exported)
                                .map(ByteArrayOutputStream::toByteArray)
                                .flatMap(file -> Stream.of(file, bare(file))))
                .toList();
    }

    private static byte[] bare(byte[] file) {
        ByteBuffer in = ByteBuffer.wrap(file).position("afterglow snapshot\n".length() + 1);
        ByteWriter out = new ByteWriter().u8(0);
        while (in.hasRemaining()) {
            byte[] record = new byte[in.getInt()];
            in.get(record).getInt();
            out.sized(record);
        }
        return out.toBytes();
    }

    @Override
    public boolean run(byte[] input) throws IOException {
        Optional<SnapshotMessage> frame = Oracles.canonical(input, SnapshotMessage::ofFrame, SnapshotMessage::toFrame);
        frame.ifPresent(this::check);
        try {
            return frame.isPresent() || readFile(input.length > 0 && input[0] == 0 ? framed(input) : input);
        } catch (MalformedException refused) {
            return false;
        }
    }

    private void check(SnapshotMessage message) {
        if (message instanceof SnapshotMessage.ChunkRequest request) {
            require(
                    view.chunk(request.first(), request.last(), 60).proves(head.stateRoot()),
                    "any range can be served");
        } else if (message instanceof SnapshotMessage.Chunk answer
                && answer.chunk().proves(head.stateRoot())) {
            StateChunk chunk = answer.chunk();
            require(
                    chunk.entries()
                            .equals(view.chunk(chunk.first(), chunk.last(), 1 << 20)
                                    .entries()),
                    "a proven chunk is whole and true");
        }
    }

    private static byte[] framed(byte[] input) throws IOException {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        Records.Writer records = new Records.Writer(file);
        ByteReader in = new ByteReader(input);
        in.u8();
        while (in.remaining() > 0) {
            records.write(in.sized(in.remaining()), (record, out) -> out.bytes(record));
        }
        return file.toByteArray();
    }

    private boolean readFile(byte[] file) throws IOException {
        SnapshotReader reader = new SnapshotReader(new ByteArrayInputStream(file));
        List<StateEntry> read = new ArrayList<>();
        require(reader.readContents(read::addAll).entries() == read.size(), "the count is of what was shown");
        LinkedCheckpoint checkpoint = reader.manifest().checkpoint();
        if (checkpoint != null && checkpoint.signed().body().stateRoot().equals(head.stateRoot())) {
            require(
                    read.equals(entries.stream()
                            .filter(entry -> !StateKeys.isChain(entry.key()))
                            .toList()),
                    "a proven file is whole and true");
        }
        return true;
    }

    @Override
    public void close() {
        executor.close();
    }
}
