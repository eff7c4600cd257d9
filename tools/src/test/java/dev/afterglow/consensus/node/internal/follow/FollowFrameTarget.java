package dev.afterglow.consensus.node.internal.follow;

import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.tools.fuzz.FuzzTarget;
import dev.afterglow.tools.fuzz.Oracles;
import java.util.List;
import java.util.stream.Stream;

/** The frames between a follower and its source. */
public final class FollowFrameTarget implements FuzzTarget {
    @Override
    public List<byte[]> seeds() {
        Block parent = new Block(17, new BlockId(16, Hash.ZERO), List.of(new byte[3]), new Stamp(1, 5));
        Block block = new Block(19, parent.id(), List.of(), new Stamp(1, 900));
        Signed vote = new Signed(2, new Statement(Kind.NOTAR, 19, 0, block.id().hash()), new byte[40]);
        FinalityProof proof = new FinalityProof(
                1,
                block.id(),
                block.header(),
                List.of(),
                List.of(new Attested(vote, new byte[8], new byte[8])),
                List.of());
        return Stream.of(
                        new FollowMessage.Watch(true),
                        new FollowMessage.Held(200, 70_000),
                        new FollowMessage.ProofRequest(16),
                        new FollowMessage.BlockRequest(parent.id(), 16),
                        new FollowMessage.Reply(proof, List.of(block, parent)),
                        FollowMessage.Reply.NOTHING,
                        new FollowMessage.Transactions(List.of(new byte[1], new byte[200])))
                .map(FollowMessage::encode)
                .toList();
    }

    @Override
    public boolean run(byte[] frame) {
        // A proof may list its batch signatures in more than one way.
        boolean isReply = frame.length > 0 && frame[0] == FollowMessage.REPLY;
        return (isReply
                        ? Oracles.stable(frame, FollowMessage::decode, FollowMessage::encode)
                        : Oracles.canonical(frame, FollowMessage::decode, FollowMessage::encode))
                .isPresent();
    }
}
