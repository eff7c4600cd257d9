package dev.afterglow.consensus.node.internal.follow;

import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ChainRules;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Extends the stored chain with what sources can prove. It has no thread, clock, socket or file.
 *
 * <p>It takes the chain a <em>stretch</em> at a time: a finality proof, its block, and that block's ancestors down to the
 * tip. Blocks come newest first, so each is known to be final when it arrives and can go straight to the store. Only a
 * cursor stays here, however long the stretch. Any source may go on with a stretch that another began.
 *
 * <p>Invariant: nothing is stored or committed but a proven block that is not void, and its ancestors.
 */
final class Follower {
    /** The node around this machine. */
    interface Port {
        /** Others move it too: the core, and a snapshot. */
        BlockHeader tip();

        /** Returns null while neither execution nor a proven checkpoint has fixed the epoch's set. */
        @Nullable
        ProofChecker checker(long epoch);

        void send(int link, FollowMessage message);

        void store(Block block);

        /** Returns once the tip has reached the proof's block. It and its ancestors above the tip are stored. */
        void commit(FinalityProof proof);

        /** The source has been left, and is not asked again on this link. */
        void onFault(int link, SourceFault fault, String detail);
    }

    /** All from the proven block down to the cursor, exclusive, is stored. */
    private record Stretch(FinalityProof proof, BlockId cursor, long movedAt) {}

    /** A reply that cannot be judged until its epoch's set is known. */
    private record Unjudged(int link, FinalityProof proof, List<Block> blocks) {}

    private final ChainRules rules;
    private final Port port;
    private final Sources sources = new Sources();

    private @Nullable Stretch stretch;
    private @Nullable Unjudged unjudged;

    Follower(ChainRules rules, Port port) {
        this.rules = rules;
        this.port = port;
    }

    void addSource(int link) {
        if (sources.add(link)) {
            port.send(link, new FollowMessage.Watch(true));
        }
    }

    void removeSource(int link) {
        sources.remove(link);
    }

    /** Lets go of all sources, and of the stretch in progress. */
    void stop() {
        for (int link : sources.links()) {
            port.send(link, new FollowMessage.Watch(false));
            sources.remove(link);
        }
        stretch = null;
        unjudged = null;
    }

    /** Returns the sources that say they hold the chain up to this slot. */
    List<Integer> sourcesAt(long slot) {
        return sources.reaching(slot);
    }

    void onHeld(int link, FollowMessage.Held held, long now) {
        sources.onHeld(link, held);
        onTime(now);
    }

    void onUnreadable(int link, long now) {
        leave(link, SourceFault.UNREADABLE, "it sent a frame that cannot be read");
        onTime(now);
    }

    void onReply(int link, FollowMessage.Reply reply, long now) {
        FollowMessage.Request request = sources.takeRequest(link);
        if (request == null) {
            return;
        }
        FinalityProof proof = reply.proof();
        if (reply.blocks().isEmpty()) {
            sources.rest(link, now);
        } else if (request instanceof FollowMessage.BlockRequest wanted) {
            if (descendsFrom(wanted.block(), reply.blocks(), request, link)) {
                extend(reply.blocks(), now);
            }
        } else if (proof == null) {
            leave(link, SourceFault.FALSE_PROOF, "it sent blocks without a proof");
        } else if (descendsFrom(proof.block(), reply.blocks(), request, link)) {
            begin(new Unjudged(link, proof, reply.blocks()), now);
        }
        onTime(now);
    }

    void onTime(long now) {
        for (int link : sources.overdue(now)) {
            leave(link, SourceFault.STALL, "it left a request unanswered");
        }
        Unjudged waiting = unjudged;
        if (waiting != null) {
            unjudged = null;
            begin(waiting, now);
        }
        long tip = settle(now);
        FollowMessage.Request next = stretch == null
                ? new FollowMessage.ProofRequest(tip)
                : new FollowMessage.BlockRequest(stretch.cursor, tip);
        sources.ask(next, now).ifPresent(link -> port.send(link, next));
    }

    /** Commits a stretch that has reached the tip, and drops one that is of no more use. Returns the tip's slot. */
    private long settle(long now) {
        long tip = port.tip().slot();
        Stretch open = stretch;
        if (open == null) {
            return tip;
        }
        long top = open.proof.block().slot();
        if (top > tip && open.cursor.slot() <= tip) {
            stretch = null;
            port.commit(open.proof);
            return port.tip().slot();
        }
        if (top <= tip || now - open.movedAt > Sources.PATIENCE) {
            stretch = null;
        }
        return tip;
    }

    private boolean descendsFrom(BlockId first, List<Block> blocks, FollowMessage.Request request, int link) {
        BlockId expected = first;
        for (Block block : blocks) {
            if (!block.id().equals(expected) || block.slot() <= request.aboveSlot()) {
                leave(link, SourceFault.FALSE_BLOCK, "it sent the block " + block.id() + ", which was not asked for");
                return false;
            }
            if (rules.isVoid(block.header())) {
                leave(link, SourceFault.FALSE_BLOCK, "it sent the void block " + block.id());
                return false;
            }
            expected = block.parent();
        }
        return true;
    }

    private void begin(Unjudged reply, long now) {
        BlockHeader header = reply.blocks.get(0).header();
        BlockHeader tip = port.tip();
        if (stretch != null || header.slot() <= tip.slot()) {
            return;
        }
        // Keys of a run that has ended must not be able to add to the chain, whoever holds them by now.
        long epoch = reply.proof.epoch();
        if (epoch < (rules.isLast(tip) ? rules.epochAfter(tip.slot()) : tip.epoch())) {
            leave(reply.link, SourceFault.FALSE_PROOF, "its proof of " + header.id() + " is from a run that has ended");
            return;
        }
        ProofChecker checker = port.checker(epoch);
        if (checker == null) {
            keepForLater(reply, now);
            return;
        }
        try {
            checker.checkFinality(reply.proof);
        } catch (InvalidProofException e) {
            leave(reply.link, SourceFault.FALSE_PROOF, "its proof of " + header.id() + " is false: " + e.getMessage());
            return;
        }
        sources.wake(reply.link);
        stretch = new Stretch(reply.proof, header.id(), now);
        extend(reply.blocks, now);
    }

    /** Execution may just be behind. But the epoch may be made up, so other sources are asked meanwhile. */
    private void keepForLater(Unjudged reply, long now) {
        sources.rest(reply.link, now);
        if (unjudged == null || reply.proof.epoch() < unjudged.proof.epoch()) {
            unjudged = reply;
        }
    }

    /** Stores those of the blocks that continue the stretch. Another source may have been quicker with some. */
    private void extend(List<Block> blocks, long now) {
        for (Block block : blocks) {
            Stretch open = stretch;
            if (open != null && block.id().equals(open.cursor)) {
                port.store(block);
                stretch = new Stretch(open.proof, block.parent(), now);
            }
        }
    }

    private void leave(int link, SourceFault fault, String detail) {
        if (sources.remove(link)) {
            port.onFault(link, fault, detail);
        }
    }
}
