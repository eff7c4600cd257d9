package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.dqs.Strength;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Stamp;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Decides this node's votes and approvals. All that it remembers of its own votes is what the notary has decided. */
final class Voter {
    private static final long NANOS_PER_MILLI = 1_000_000;
    private final Context context;
    private final Pool pool;
    private final Notary notary;
    private final HeldBlocks blocks;
    private final ReadyParents readyParents;
    private final Repair repair;
    private final Consumer<BlockId> onNotarVote;

    /** Slots where SafeToNotar lacks only the parent's certificate. */
    private final NavigableSet<Long> awaitingParent = new TreeSet<>();

    /** Slots where a vote waits only for the wall clock. */
    private final NavigableSet<Long> awaitingClock = new TreeSet<>();

    private long nextLookAtClock = Scope.NEVER;

    Voter(
            Context context,
            Pool pool,
            Notary notary,
            HeldBlocks blocks,
            ReadyParents readyParents,
            Repair repair,
            Consumer<BlockId> onNotarVote) {
        this.context = context;
        this.pool = pool;
        this.notary = notary;
        this.blocks = blocks;
        this.readyParents = readyParents;
        this.repair = repair;
        this.onNotarVote = onNotarVote;
    }

    /** Votes notar in this slot if a held block has become fit for it, and then in the slots that waited on it. */
    void tryNotar(long slot) {
        if (slot < context.root().slot() || firstVote(slot) != null) {
            return;
        }
        for (Map.Entry<BlockId, BlockHeader> held : blocks.in(slot).entrySet()) {
            BlockId block = held.getKey();
            BlockId parent = held.getValue().parent();
            // Byzantine votes may have made the root final here alone, and then the others still need ours.
            boolean atRoot = slot == context.root().slot();
            if ((atRoot ? block.equals(context.root()) : mayBuildOn(slot, parent))
                    && hasCome(held.getValue(), Rule.NOTAR_AWAITS_CLOCK)
                    && notary.cast(Kind.NOTAR, slot, block.hash())) {
                if (atRoot) {
                    context.fired(Rule.NOTAR_FOR_ROOT, slot);
                } else if (!Window.startsAt(slot) && !notary.votedNotarFor(parent)) {
                    context.fired(Rule.NOTAR_ON_ROOT, slot);
                }
                tryFinal(block);
                onNotarVote.accept(block);
                tryNotar(slot + 1);
                return;
            }
        }
    }

    void onWeakCertificate(Certificate certificate) {
        if (!context.parameters.sendsCertificates()) {
            approve(certificate);
        }
        if (certificate.type() == Certificate.Type.NOTAR) {
            tryFinal(certificate.block());
        } else if (certificate.type() == Certificate.Type.NOTAR_FALLBACK) {
            repair.want(certificate.block());
            List.copyOf(awaitingParent).forEach(this::tryFallbacks);
        }
    }

    void onTimeout(long slot) {
        if (slot > context.root().slot() && firstVote(slot) == null) {
            context.fired(Rule.TIMEOUT, slot);
            skipWindow(slot);
        }
    }

    /** Checks SafeToNotar and SafeToSkip. Called whenever one of their inputs changes. */
    void tryFallbacks(long slot) {
        Statement vote = firstVote(slot);
        if (vote == null || slot < context.root().slot()) {
            return;
        }
        awaitingParent.remove(slot);
        SlotPool votes = pool.slot(slot);
        for (BlockId block : votes.safeToNotar(vote)) {
            if (isHeldWithCertifiedParent(block)
                    && hasCome(Objects.requireNonNull(blocks.header(block)), Rule.FALLBACK_AWAITS_CLOCK)) {
                fallBack(Rule.SAFE_TO_NOTAR, Kind.NOTAR_FALLBACK, slot, block.hash());
            }
        }
        if (vote.kind() == Kind.NOTAR && votes.safeToSkip()) {
            fallBack(Rule.SAFE_TO_SKIP, Kind.SKIP_FALLBACK, slot, Hash.ZERO);
        }
    }

    void tick() {
        if (context.isDue(nextLookAtClock)) {
            nextLookAtClock = Scope.NEVER;
            List<Long> slots = List.copyOf(awaitingClock);
            awaitingClock.clear();
            slots.forEach(this::tryNotar);
            slots.forEach(this::tryFallbacks);
        }
    }

    void pruneBelow(long slot) {
        awaitingParent.headSet(slot).clear();
        awaitingClock.headSet(slot).clear();
    }

    /** Tells whether our clock has reached the block's time, less the tolerance. If not, the slot is looked at again. */
    private boolean hasCome(BlockHeader block, Rule waiting) {
        Stamp stamp = block.stamp();
        long earlyMillis = stamp == null
                ? 0
                : stamp.timeMillis() - context.parameters.rules().clockToleranceMillis() - context.clock.wallMillis();
        if (earlyMillis <= 0) {
            return true;
        }
        // No longer than delta, since the wall clock may be set meanwhile.
        long delta = context.parameters.deltaNanos();
        long wait = earlyMillis > delta / NANOS_PER_MILLI ? delta : earlyMillis * NANOS_PER_MILLI;
        nextLookAtClock = Math.min(nextLookAtClock, context.wakeAt(context.now() + wait));
        if (awaitingClock.add(block.slot())) {
            context.fired(waiting, block.slot());
        }
        return false;
    }

    private boolean mayBuildOn(long slot, BlockId parent) {
        if (Window.startsAt(slot)) {
            return readyParents.of(slot).contains(parent);
        }
        return parent.slot() == slot - 1 && (notary.votedNotarFor(parent) || parent.equals(context.root()));
    }

    private void tryFinal(BlockId block) {
        long slot = block.slot();
        boolean fellBack = notary.has(Kind.NOTAR_FALLBACK, slot) || notary.has(Kind.SKIP_FALLBACK, slot);
        if (notary.votedNotarFor(block) && !fellBack && pool.holds(Strength.WEAK, Certificate.Type.NOTAR, block)) {
            notary.cast(Kind.FINAL, slot, Hash.ZERO);
        }
    }

    private boolean isHeldWithCertifiedParent(BlockId block) {
        BlockHeader header = blocks.header(block);
        if (header == null) {
            repair.want(block);
            return false;
        }
        if (Window.startsAt(block.slot())
                || pool.holds(Strength.WEAK, Certificate.Type.NOTAR_FALLBACK, header.parent())) {
            return true;
        }
        awaitingParent.add(block.slot());
        context.fired(Rule.SAFE_TO_NOTAR_AWAITS_PARENT, block.slot());
        return false;
    }

    private void fallBack(Rule rule, Kind kind, long slot, Hash hash) {
        skipWindow(slot);
        if (!notary.has(Kind.FINAL, slot) && notary.cast(kind, slot, hash)) {
            context.fired(rule, slot);
        }
    }

    private void skipWindow(long slot) {
        long first = Math.max(Window.firstSlot(slot), context.root().slot() + 1);
        for (long unvoted = first; unvoted <= Window.lastSlot(slot); unvoted++) {
            if (firstVote(unvoted) == null) {
                notary.cast(Kind.SKIP, unvoted, Hash.ZERO);
            }
        }
    }

    private void approve(Certificate certificate) {
        long slot = certificate.slot();
        BlockId block = certificate.block();
        if (certificate.type().approval().namesHash() && hasApprovedNotar(block)) {
            // That approval stands for NotarFallback too.
            return;
        }
        if (certificate.type() == Certificate.Type.NOTAR
                && context.parameters.approvals() == Parameters.Approvals.BY_REFERENCE
                && notary.votedNotarFor(block)) {
            notary.cast(Kind.APPROVE_NOTAR_BY_REFERENCE, slot, Hash.ZERO);
        } else {
            notary.cast(certificate.type().approval(), slot, certificate.hash());
        }
    }

    private boolean hasApprovedNotar(BlockId block) {
        Statement named = notary.decided(Kind.APPROVE_NOTAR, block.slot());
        return (named != null && named.hash().equals(block.hash()))
                || (notary.has(Kind.APPROVE_NOTAR_BY_REFERENCE, block.slot()) && notary.votedNotarFor(block));
    }

    private @Nullable Statement firstVote(long slot) {
        Statement notar = notary.decided(Kind.NOTAR, slot);
        return notar != null ? notar : notary.decided(Kind.SKIP, slot);
    }
}
