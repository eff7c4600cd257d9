package dev.afterglow.consensus.node.internal.follow;

import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The frames between a follower and its source. {@code docs/wire.md} gives their bytes. */
public sealed interface FollowMessage {
    int WATCH = 72;
    int HELD = 73;
    int PROOF_REQUEST = 74;
    int BLOCK_REQUEST = 75;
    int REPLY = 76;
    int TRANSACTIONS = 77;

    int MOST_BLOCKS = 1024;
    int MOST_TRANSACTIONS = 64;

    /** Asks for a {@link Held} now and whenever the chain grows, or for no more of them. */
    record Watch(boolean on) implements FollowMessage {}

    /** The sender holds the committed chain from one slot to another. Its word decides only whom to ask. */
    record Held(long firstSlot, long tipSlot) implements FollowMessage {}

    /** Gets one {@link Reply}, whose blocks all lie above a slot. */
    sealed interface Request extends FollowMessage {
        long aboveSlot();
    }

    /** Asks for the first proof above a slot, with its block and that block's ancestors. */
    record ProofRequest(long aboveSlot) implements Request {}

    /** Asks for a block and its ancestors. */
    record BlockRequest(BlockId block, long aboveSlot) implements Request {}

    /** Blocks from the newest down, each the parent of the one before. None means that the request cannot be met. */
    record Reply(@Nullable FinalityProof proof, List<Block> blocks) implements FollowMessage {
        static final Reply NOTHING = new Reply(null, List.of());
    }

    /** Transactions that the receiver should see into a block, as it would its own clients'. */
    record Transactions(List<byte[]> transactions) implements FollowMessage {}

    /** Throws {@link MalformedException} for anything that {@link #encode} does not write. */
    static FollowMessage decode(byte[] frame) {
        return ByteReader.parse(frame, in -> switch (in.u8()) {
            case WATCH -> new Watch(in.flag());
            case HELD -> new Held(in.slot(), in.slot());
            case PROOF_REQUEST -> new ProofRequest(in.slot());
            case BLOCK_REQUEST -> new BlockRequest(BlockId.read(in), in.slot());
            case REPLY -> readReply(in);
            case TRANSACTIONS ->
                new Transactions(in.list(MOST_TRANSACTIONS, item -> item.sized(Block.MAX_TRANSACTION_BYTES)));
            default -> throw new MalformedException("not a follower's frame");
        });
    }

    default byte[] encode() {
        ByteWriter out = new ByteWriter();
        if (this instanceof Watch watch) {
            out.u8(WATCH).u8(watch.on ? 1 : 0);
        } else if (this instanceof Held held) {
            out.u8(HELD).varint(held.firstSlot).varint(held.tipSlot);
        } else if (this instanceof ProofRequest request) {
            out.u8(PROOF_REQUEST).varint(request.aboveSlot);
        } else if (this instanceof BlockRequest request) {
            request.block.write(out.u8(BLOCK_REQUEST));
            out.varint(request.aboveSlot);
        } else if (this instanceof Reply reply) {
            out.u8(REPLY).list(reply.blocks, Block::write).u8(reply.proof == null ? 0 : 1);
            if (reply.proof != null) {
                reply.proof.write(out);
            }
        } else {
            Block.writeTransactions(((Transactions) this).transactions, out.u8(TRANSACTIONS));
        }
        return out.toBytes();
    }

    private static Reply readReply(ByteReader in) {
        List<Block> blocks = in.list(MOST_BLOCKS, Block::read);
        return new Reply(in.flag() ? FinalityProof.read(in) : null, blocks);
    }
}
