package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.tree.Paths;
import dev.afterglow.ledger.internal.tree.StateChunk;
import dev.afterglow.ledger.internal.tree.StateKeys;
import java.util.List;

/** The frames of the snapshot protocol, whose bytes are in {@code docs/wire.md}. A snapshot is named by its slot. */
sealed interface SnapshotMessage {
    int ASK = 80;
    int OFFER = 81;
    int HEAD_REQUEST = 82;
    int HEAD = 83;
    int CHUNK_REQUEST = 84;
    int CHUNK = 85;
    int GONE = 86;

    /** Room for the largest entry with its proof, or for a checkpoint with 1,500 signatures. */
    int MOST_BYTES = StateKeys.MAX_ENTRY_BYTES + (1 << 20);

    /** Asks for an {@link Offer}, and that the snapshot of this slot be kept a while longer; 0 for none. */
    record Ask(long held) implements SnapshotMessage {
        @Override
        public void write(ByteWriter out) {
            out.u8(ASK).varint(held);
        }
    }

    /** Says which part of the chain the sender holds, and which snapshots. */
    record Offer(long firstSlot, long tip, List<Long> snapshots) implements SnapshotMessage {
        static final int MOST_SNAPSHOTS = 24;

        @Override
        public void write(ByteWriter out) {
            out.u8(OFFER).varint(firstSlot).varint(tip).list(snapshots, (slot, item) -> item.varint(slot));
        }
    }

    /** Asks for a snapshot's {@link Head}. */
    record HeadRequest(long slot) implements SnapshotMessage {
        @Override
        public void write(ByteWriter out) {
            out.u8(HEAD_REQUEST).varint(slot);
        }
    }

    /** Answers a {@link HeadRequest}. */
    record Head(SnapshotHead head) implements SnapshotMessage {
        @Override
        public void write(ByteWriter out) {
            head.write(out.u8(HEAD));
        }
    }

    /** Asks for the entries from one path to another, both included. The answer may end sooner. */
    record ChunkRequest(long slot, Hash first, Hash last) implements SnapshotMessage {
        public ChunkRequest {
            if (Paths.compare(first, last) > 0) {
                throw new MalformedException("a range that ends before it begins");
            }
        }

        @Override
        public void write(ByteWriter out) {
            out.u8(CHUNK_REQUEST).varint(slot).hash(first).hash(last);
        }
    }

    /** Answers a {@link ChunkRequest}. */
    record Chunk(long slot, StateChunk chunk) implements SnapshotMessage {
        @Override
        public void write(ByteWriter out) {
            chunk.write(out.u8(CHUNK).varint(slot));
        }
    }

    /** Answers a request for a snapshot that the sender does not hold. */
    record Gone(long slot) implements SnapshotMessage {
        @Override
        public void write(ByteWriter out) {
            out.u8(GONE).varint(slot);
        }
    }

    /** Reads a whole frame, or throws {@link MalformedException}. */
    static SnapshotMessage ofFrame(byte[] frame) {
        return ByteReader.parse(frame, in -> switch (in.u8()) {
            case ASK -> new Ask(in.slot());
            case OFFER -> new Offer(in.slot(), in.slot(), in.list(Offer.MOST_SNAPSHOTS, ByteReader::slot));
            case HEAD_REQUEST -> new HeadRequest(in.slot());
            case HEAD -> new Head(SnapshotHead.read(in));
            case CHUNK_REQUEST -> new ChunkRequest(in.slot(), in.hash(), in.hash());
            case CHUNK -> new Chunk(in.slot(), StateChunk.read(in));
            case GONE -> new Gone(in.slot());
            default -> throw new MalformedException("not a frame about snapshots");
        });
    }

    void write(ByteWriter out);

    default byte[] toFrame() {
        return ByteWriter.encode(this, SnapshotMessage::write);
    }
}
