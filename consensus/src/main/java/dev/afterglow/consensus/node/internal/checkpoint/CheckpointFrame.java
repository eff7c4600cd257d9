package dev.afterglow.consensus.node.internal.checkpoint;

import dev.afterglow.consensus.node.internal.proof.Endorsement;
import dev.afterglow.consensus.node.internal.proof.Link;
import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import org.jspecify.annotations.Nullable;

/** What nodes tell each other about checkpoints. Each frame begins with its tag. */
public sealed interface CheckpointFrame {
    int SIGNATURE = 67;
    int ASK_SIGNATURE = 68;
    int ASK_PROVEN = 69;
    int ASK_NEWS = 70;
    int PROVEN = 71;

    /** The sender's own signature: {@code 67 checkpoint signer signature(3309)}. */
    record Signature(Checkpoint body, Endorsement endorsement) implements CheckpointFrame {
        /** A checkpoint takes under 300 bytes. */
        static final int MOST_BYTES = Endorsement.SIGNATURE_BYTES + 512;

        @Override
        public void write(ByteWriter out) {
            body.write(out.u8(SIGNATURE));
            endorsement.write(out);
        }
    }

    /** Asks for the receiver's own signature: {@code 68 slot}. */
    record AskSignature(long slot) implements CheckpointFrame {
        @Override
        public void write(ByteWriter out) {
            out.u8(ASK_SIGNATURE).varint(slot);
        }
    }

    /** Asks for the first proven checkpoint at or after a slot, now or once there is one: {@code 69 slot}. */
    record AskProven(long slot) implements CheckpointFrame {
        @Override
        public void write(ByteWriter out) {
            out.u8(ASK_PROVEN).varint(slot);
        }
    }

    /** Asks for the link after one slot, or else for the latest checkpoint if it is past the other: {@code 70 slot slot}. */
    record AskNews(long linkSlot, long checkpointSlot) implements CheckpointFrame {
        @Override
        public void write(ByteWriter out) {
            out.u8(ASK_NEWS).varint(linkSlot).varint(checkpointSlot);
        }
    }

    /** A reply: {@code 71 signed-checkpoint}, and then the new set if that checkpoint is a link. */
    record Reply(SignedCheckpoint signed, @Nullable Link link) implements CheckpointFrame {
        /** The most that any frame may have. */
        static final int MOST_BYTES = 16 << 20;

        @Override
        public void write(ByteWriter out) {
            signed.write(out.u8(PROVEN));
            if (link != null) {
                link.newSet().write(out);
            }
        }
    }

    void write(ByteWriter out);

    default byte[] toBytes() {
        return ByteWriter.encode(this, CheckpointFrame::write);
    }

    /** Throws {@link MalformedException} for anything but a whole frame. */
    static CheckpointFrame parse(byte[] frame) {
        return ByteReader.parse(frame, in -> {
            int tag = in.u8();
            return switch (tag) {
                case SIGNATURE -> new Signature(Checkpoint.read(in), Endorsement.read(in));
                case ASK_SIGNATURE -> new AskSignature(in.slot());
                case ASK_PROVEN -> new AskProven(in.slot());
                case ASK_NEWS -> new AskNews(in.slot(), in.slot());
                case PROVEN -> readReply(in);
                default -> throw new MalformedException("no frame about checkpoints has the tag " + tag);
            };
        });
    }

    private static Reply readReply(ByteReader in) {
        SignedCheckpoint signed = SignedCheckpoint.read(in);
        return new Reply(signed, Link.isLink(signed.body()) ? new Link(signed, Roster.read(in)) : null);
    }
}
