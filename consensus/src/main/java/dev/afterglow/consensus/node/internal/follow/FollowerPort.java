package dev.afterglow.consensus.node.internal.follow;

import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.net.internal.common.Links;
import dev.afterglow.net.internal.stream.GuestLinks;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Connects a {@link Follower} to the real store and links. On the following thread, except where noted. */
final class FollowerPort implements Follower.Port {
    private static final Logger LOG = LoggerFactory.getLogger(FollowerPort.class);

    /** How long a peer that was left is not asked. The transport keeps away from a dialled source as long. */
    private static final long SHUNNED_NANOS = TimeUnit.SECONDS.toNanos(30);

    private record Checker(long epoch, Roster set, ProofChecker checker) {}

    private final FollowSetup setup;
    private final GuestLinks guests;
    private final FollowMetrics metrics;
    private final LongConsumer onCommitted;
    private final Set<Integer> asked = ConcurrentHashMap.newKeySet();
    private final Map<Integer, Long> leftAt = new HashMap<>();
    /** It remembers the key batches that it has verified. */
    private @Nullable Checker latest;

    FollowerPort(FollowSetup setup, GuestLinks guests, FollowMetrics metrics, LongConsumer onCommitted) {
        this.setup = setup;
        this.guests = guests;
        this.metrics = metrics;
        this.onCommitted = onCommitted;
    }

    /** From any thread. */
    boolean awaitsReply(int link) {
        return asked.contains(link);
    }

    /** From any thread: a reply has come on this link, or none can. */
    void stopAwaiting(int link) {
        asked.remove(link);
    }

    boolean shuns(int link) {
        leftAt.values().removeIf(since -> System.nanoTime() - since > SHUNNED_NANOS);
        return leftAt.containsKey(link);
    }

    @Override
    public BlockHeader tip() {
        return setup.chain().tipHeader();
    }

    @Override
    public @Nullable ProofChecker checker(long epoch) {
        // Asked each time, since a link that was missing can correct what a later checkpoint implied.
        Roster set = setup.sets().apply(epoch);
        if (set == null) {
            return null;
        }
        if (latest == null || latest.epoch != epoch || !latest.set.equals(set)) {
            latest = new Checker(epoch, set, setup.genesis().proofChecker(epoch, set));
        }
        return latest.checker;
    }

    @Override
    public void send(int link, FollowMessage message) {
        if (message instanceof FollowMessage.Request) {
            asked.add(link);
        }
        setup.transport().sendFrame(link, message.encode());
    }

    @Override
    public void store(Block block) {
        setup.chain().put(block);
        metrics.blocksTaken.incrementAndGet();
    }

    @Override
    public void commit(FinalityProof proof) {
        try {
            setup.commit().apply(proof, Objects.requireNonNull(proof.header())).get();
            onCommitted.accept(proof.block().slot());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (ExecutionException e) {
            throw new IllegalStateException("cannot commit " + proof.block(), e.getCause());
        }
    }

    @Override
    public void onFault(int link, SourceFault fault, String detail) {
        metrics.count(fault);
        asked.remove(link);
        leftAt.put(link, System.nanoTime());
        if (Links.isPeer(link)) {
            LOG.warn("Taking no blocks from peer {} for a while: {}", link, detail);
        } else {
            guests.dismiss(link, detail);
        }
    }
}
