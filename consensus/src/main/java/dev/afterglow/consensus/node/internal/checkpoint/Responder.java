package dev.afterglow.consensus.node.internal.checkpoint;

import dev.afterglow.consensus.node.internal.checkpoint.CheckpointFrame.AskNews;
import dev.afterglow.consensus.node.internal.checkpoint.CheckpointFrame.AskProven;
import dev.afterglow.consensus.node.internal.checkpoint.CheckpointFrame.AskSignature;
import dev.afterglow.consensus.node.internal.checkpoint.CheckpointFrame.Reply;
import dev.afterglow.consensus.node.internal.checkpoint.CheckpointFrame.Signature;
import dev.afterglow.consensus.node.internal.checkpoint.OwnCheckpoints.Executed;
import dev.afterglow.consensus.node.internal.proof.Link;
import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Answers other nodes' requests, each within a budget. A request beyond it is dropped, and its sender asks again. */
final class Responder {
    private static final int REQUESTS_PER_SECOND = 64;
    private static final int REQUESTS_PER_SECOND_OF_ALL_BUT_PEERS = 1024;
    private static final int SIGNINGS_PER_SECOND = 64;
    private static final int REQUESTS_PER_SIGNING = 8;
    private static final int BYTES_PER_REQUEST = 64 << 10;
    private static final int WAITING_PER_LINK = 4;

    /** A rate that may be spent up to a second ahead. */
    private static final class Budget {
        private static final long SECOND = Duration.ofSeconds(1).toNanos();

        private final long nanosEach;
        private long spentUntil = Long.MIN_VALUE;

        Budget(int perSecond) {
            this.nanosEach = SECOND / perSecond;
        }

        boolean isSpent(long now) {
            return spentUntil >= now + SECOND;
        }

        void spend(int count, long now) {
            spentUntil = Math.max(spentUntil, now) + count * nanosEach;
        }
    }

    private final OwnKey key;
    private final OwnCheckpoints history;
    private final Gatherer gatherer;
    private final CheckpointArchive archive;
    private final Neighbours neighbours;
    private final Map<Integer, Budget> budgets = new HashMap<>();
    private final Budget ofAllButPeers = new Budget(REQUESTS_PER_SECOND_OF_ALL_BUT_PEERS);
    private final Budget signings = new Budget(SIGNINGS_PER_SECOND);
    private final Map<Integer, NavigableSet<Long>> waiting = new TreeMap<>();

    Responder(OwnKey key, OwnCheckpoints history, Gatherer gatherer, CheckpointArchive archive, Neighbours neighbours) {
        this.key = key;
        this.history = history;
        this.gatherer = gatherer;
        this.archive = archive;
        this.neighbours = neighbours;
    }

    void onRequest(int link, CheckpointFrame request, long now) {
        if (budgetOf(link).isSpent(now) || (!neighbours.isPeer(link) && ofAllButPeers.isSpent(now))) {
            return;
        }
        CheckpointFrame answer = answer(link, request, now);
        int bytes = 0;
        if (answer != null) {
            byte[] frame = answer.toBytes();
            neighbours.send(link, frame);
            bytes = frame.length;
        }
        spend(link, 1 + bytes / BYTES_PER_REQUEST, now);
    }

    private @Nullable CheckpointFrame answer(int link, CheckpointFrame request, long now) {
        if (request instanceof AskSignature ask) {
            return signature(link, ask.slot(), now);
        }
        if (request instanceof AskProven ask) {
            SignedCheckpoint proven = archive.provenFrom(ask.slot());
            if (proven == null) {
                remember(link, ask.slot());
            }
            return proven == null ? null : replyWith(proven);
        }
        AskNews ask = (AskNews) request;
        Long next = archive.nextLinkSlot(ask.linkSlot());
        if (next != null) {
            Link found = archive.link(next);
            return new Reply(found.signed(), found);
        }
        SignedCheckpoint latest = archive.latest();
        return latest != null && latest.slot() > ask.checkpointSlot() ? replyWith(latest) : null;
    }

    /** Signs again if need be, for any epoch that this node was a member of. */
    private @Nullable Signature signature(int link, long slot, long now) {
        Signature atHand = gatherer.signatureAt(slot);
        if (atHand != null || signings.isSpent(now)) {
            return atHand;
        }
        Executed own = history.at(slot);
        if (own == null || !key.isIn(own.signers())) {
            return null;
        }
        signings.spend(1, now);
        spend(link, REQUESTS_PER_SIGNING, now);
        return key.sign(own);
    }

    private void remember(int link, long slot) {
        NavigableSet<Long> slots = waiting.computeIfAbsent(link, absent -> new TreeSet<>());
        slots.add(slot);
        if (slots.size() > WAITING_PER_LINK) {
            slots.pollFirst();
        }
    }

    /** Answers those who have been waiting for a checkpoint that this one covers. */
    void onProven(SignedCheckpoint proven) {
        List<Integer> served = waiting.keySet().stream()
                .filter(link -> Objects.requireNonNull(waiting.get(link)).removeIf(slot -> slot <= proven.slot()))
                .toList();
        if (!served.isEmpty()) {
            byte[] frame = replyWith(proven).toBytes();
            served.forEach(link -> neighbours.send(link, frame));
        }
    }

    void onLinkDown(int link) {
        budgets.remove(link);
        waiting.remove(link);
    }

    private Reply replyWith(SignedCheckpoint proven) {
        return new Reply(proven, Link.isLink(proven.body()) ? archive.link(proven.slot()) : null);
    }

    private Budget budgetOf(int link) {
        return budgets.computeIfAbsent(link, absent -> new Budget(REQUESTS_PER_SECOND));
    }

    private void spend(int link, int requests, long now) {
        budgetOf(link).spend(requests, now);
        if (!neighbours.isPeer(link)) {
            ofAllButPeers.spend(requests, now);
        }
    }
}
