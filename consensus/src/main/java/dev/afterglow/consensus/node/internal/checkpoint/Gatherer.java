package dev.afterglow.consensus.node.internal.checkpoint;

import dev.afterglow.consensus.node.internal.checkpoint.CheckpointFrame.Signature;
import dev.afterglow.consensus.node.internal.checkpoint.Checkpoints.Proven;
import dev.afterglow.consensus.node.internal.checkpoint.Neighbours.Role;
import dev.afterglow.consensus.node.internal.checkpoint.OwnCheckpoints.Executed;
import dev.afterglow.consensus.node.internal.execution.DivergedException;
import dev.afterglow.consensus.node.internal.proof.DoubleSigning;
import dev.afterglow.consensus.node.internal.proof.Endorsement;
import dev.afterglow.consensus.node.internal.proof.Link;
import dev.afterglow.consensus.node.internal.proof.Share;
import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Takes each checkpoint that this node executes: signs it, gathers the signatures of others, and compares results.
 *
 * <p>It signs a short while after execution, and verifies a short while after enough has come. By then the slot's votes
 * are over everywhere, and the largest validators' signatures are in.
 */
final class Gatherer {
    /** What comes of gathering. */
    interface Findings {
        /** A checkpoint has been stored for the first time. */
        void onProven(Proven proven);

        void onEvidence(DoubleSigning evidence);

        /** A link sent something false. */
        void onRejected();
    }

    static final long NEVER = Long.MAX_VALUE;

    private static final int RECENT_OPEN = 8;
    private static final int LINKS_OPEN = 4;
    private static final int EARLY_PER_PEER = 4;
    private static final int EARLY_IN_ALL = 4096;

    /** So that a node that replays a long chain still answers its peers. */
    private static final int TAKEN_AT_ONCE = 64;

    /** A gathering, and how far it has got. */
    private static final class Open {
        final Gathering gathering;
        long signAt = NEVER;
        long verifyAt = NEVER;
        long storedStake;

        Open(Gathering gathering) {
            this.gathering = gathering;
        }
    }

    private final OwnKey key;
    private final OwnCheckpoints history;
    private final CheckpointArchive archive;
    private final Neighbours neighbours;
    private final Findings findings;
    private final long pauseNanos;
    private final NavigableMap<Long, Open> open = new TreeMap<>();
    private final NavigableSet<Long> unprovenLinks = new TreeSet<>();
    private final Map<Integer, Deque<Signature>> early = new TreeMap<>();
    private final Map<Integer, Integer> dissenterByLink = new TreeMap<>();
    private int earlyCount;
    private long nextSlot;
    private long confirmedSlot;
    private @Nullable Executed newest;

    Gatherer(
            OwnKey key,
            OwnCheckpoints history,
            CheckpointArchive archive,
            Neighbours neighbours,
            Findings findings,
            long pauseNanos) {
        this.key = key;
        this.history = history;
        this.archive = archive;
        this.neighbours = neighbours;
        this.findings = findings;
        this.pauseNanos = pauseNanos;
        // The settled checkpoint itself is taken again, since it may have been the last and be unproven still.
        this.nextSlot = archive.settledSlot();
    }

    /** Returns the latest checkpoint that this node has executed. */
    @Nullable
    Executed newest() {
        return newest;
    }

    /** Returns the highest slot at which a proven checkpoint was seen to equal our own. */
    long confirmedSlot() {
        return confirmedSlot;
    }

    /** Returns the oldest few of the links that this node has executed and that are not proven yet. */
    List<Gathering> unprovenLinks() {
        return unprovenLinks.stream()
                .limit(LINKS_OPEN)
                .map(this::gatheringAt)
                .filter(Objects::nonNull)
                .toList();
    }

    @Nullable
    Gathering gatheringAt(long slot) {
        Open entry = open.get(slot);
        return entry == null ? null : entry.gathering;
    }

    List<Integer> dissenters() {
        return dissenterByLink.values().stream().distinct().sorted().toList();
    }

    /** Takes what execution has made since the last call; returns whether there may be more. */
    boolean takeExecuted(long now) {
        for (int taken = 0; taken < TAKEN_AT_ONCE; taken++) {
            Executed own = history.from(nextSlot);
            if (own == null) {
                return false;
            }
            nextSlot = own.slot() + 1;
            newest = own;
            if (Link.isLink(own.body()) && !archive.hasLink(own.slot())) {
                unprovenLinks.add(own.slot());
            }
            begin(own, now);
            tidy(now);
        }
        return true;
    }

    private void begin(Executed own, long now) {
        Open entry = new Open(new Gathering(own, findings::onRejected, findings::onEvidence));
        open.put(own.slot(), entry);
        SignedCheckpoint proven = archive.provenFrom(own.slot());
        if (proven != null && proven.slot() == own.slot()) {
            confirm(entry, proven);
        }
        // A node that catches up has nothing to add, and signs only on request.
        boolean overtaken = proven != null && archive.latestSlot() > own.slot() && !unprovenLinks.contains(own.slot());
        if (key.isIn(own.signers()) && !overtaken) {
            entry.signAt = now + pauseNanos;
        }
        early.forEach((link, signatures) -> {
            while (!signatures.isEmpty() && signatures.getFirst().body().slot() <= own.slot()) {
                earlyCount--;
                onSignature(link, signatures.removeFirst(), now);
            }
        });
        early.values().removeIf(Deque::isEmpty);
    }

    /** Keeps the latest gatherings and those of the oldest unproven links, and notes how far all links are held. */
    private void tidy(long now) {
        List<Long> links = unprovenLinks.stream().limit(LINKS_OPEN).toList();
        open.descendingKeySet().stream()
                .skip(RECENT_OPEN)
                .filter(slot -> !links.contains(slot))
                .toList()
                .forEach(open::remove);
        for (long slot : links) {
            Executed own = open.containsKey(slot) ? null : history.at(slot);
            if (own != null) {
                begin(own, now);
            } else if (!open.containsKey(slot)) {
                // A snapshot has taken the place of that history. The link is fetched like any that we never executed.
                unprovenLinks.remove(slot);
            }
        }
        archive.settle(unprovenLinks.isEmpty() ? Math.max(0, nextSlot - 1) : unprovenLinks.first() - 1);
    }

    /** Takes a peer's signature. One on our own result is not verified yet. */
    void onSignature(int link, Signature signature, long now) {
        long slot = signature.body().slot();
        Open entry = open.get(slot);
        if (entry == null) {
            if (slot >= nextSlot) {
                keepEarly(link, signature);
            }
        } else if (entry.gathering.admits(link)) {
            if (signature.body().equals(entry.gathering.own().body())) {
                dissenterByLink.remove(link);
                entry.gathering.hold(link, signature.endorsement());
            } else {
                onDissent(link, signature, entry.gathering);
            }
            plan(entry, now);
        }
    }

    private void keepEarly(int link, Signature signature) {
        Deque<Signature> signatures = early.computeIfAbsent(link, absent -> new ArrayDeque<>());
        if (!signatures.isEmpty() && (signatures.size() == EARLY_PER_PEER || earlyCount == EARLY_IN_ALL)) {
            signatures.removeFirst();
            earlyCount--;
        }
        if (earlyCount < EARLY_IN_ALL) {
            signatures.addLast(signature);
            earlyCount++;
        }
    }

    private void onDissent(int link, Signature signature, Gathering gathering) {
        if (!gathering.addDissent(signature)) {
            return;
        }
        if (neighbours.isUp(link)) {
            dissenterByLink.put(link, signature.endorsement().signer());
        }
        Roster set = gathering.own().signers();
        SignedCheckpoint rival = gathering.behind(signature.body());
        if (rival.stakeIn(set) >= Share.CONVINCING.leastStakeOf(set)) {
            throw diverged(gathering.own().body(), rival);
        }
    }

    /** Verifies signatures that we asked for, if they are on an open checkpoint of ours; returns whether they are. */
    boolean onReply(SignedCheckpoint signed, long now) {
        Open entry = open.get(signed.slot());
        if (entry == null || !signed.body().equals(entry.gathering.own().body())) {
            return false;
        }
        entry.gathering.verifyAll(signed.signatures());
        store(entry, now);
        return true;
    }

    /** Tells whether a confirmed checkpoint shows this one to be false, whichever old set has signed it. */
    boolean refutes(Checkpoint other) {
        if (other.slot() > confirmedSlot) {
            return false;
        }
        Executed own = history.from(other.slot());
        // What is held is asked last, since pruning goes on meanwhile.
        return own != null && !own.body().equals(other) && history.reachesBackTo(other.slot());
    }

    /** Compares a checkpoint that others have proven with our own, if we have got there. */
    void onProvenElsewhere(SignedCheckpoint proven, long now) {
        Open entry = open.get(proven.slot());
        Executed own = entry == null ? history.at(proven.slot()) : null;
        if (entry != null) {
            confirm(entry, proven);
        } else if (own != null) {
            confirm(own.body(), proven);
        }
        if (unprovenLinks.removeIf(archive::hasLink)) {
            tidy(now);
        }
    }

    private void confirm(Open entry, SignedCheckpoint proven) {
        confirm(entry.gathering.own().body(), proven);
        proven.signatures().forEach(entry.gathering::add);
        entry.storedStake = entry.gathering.stake();
    }

    private void confirm(Checkpoint own, SignedCheckpoint proven) {
        if (!own.equals(proven.body())) {
            throw diverged(own, proven);
        }
        confirmedSlot = Math.max(confirmedSlot, own.slot());
    }

    /** Tells a new peer our latest result, which also shows a node that has just started whether it is right. */
    void onPeerUp(int link) {
        Signature latest = newest == null ? null : signatureAt(newest.slot());
        if (latest != null) {
            neighbours.send(link, latest.toBytes());
        }
    }

    /** What a link reported no longer counts against its owner, who may be mended by the time it is back. */
    void onLinkDown(int link) {
        dissenterByLink.remove(link);
        Deque<Signature> gone = early.remove(link);
        earlyCount -= gone == null ? 0 : gone.size();
    }

    /** Returns this node's signature for a slot, if it is at hand. */
    @Nullable
    Signature signatureAt(long slot) {
        Gathering gathering = gatheringAt(slot);
        if (gathering == null) {
            return null;
        }
        Endorsement own = gathering.of(key.numberIn(gathering.own().signers()));
        return own == null ? null : new Signature(gathering.own().body(), own);
    }

    /** Signs and verifies what is due, and returns when more will be. */
    long work(long now) {
        for (Open entry : List.copyOf(open.values())) {
            if (entry.signAt <= now) {
                entry.signAt = NEVER;
                Signature own = key.sign(entry.gathering.own());
                byte[] frame = own.toBytes();
                neighbours.with(Role.PEER).forEach(link -> neighbours.send(link, frame));
                entry.gathering.add(own.endorsement());
                store(entry, now);
                plan(entry, now);
            }
            if (entry.verifyAt <= now) {
                entry.verifyAt = NEVER;
                entry.gathering.verifyWaiting();
                store(entry, now);
            }
        }
        return open.values().stream()
                .mapToLong(entry -> Math.min(entry.signAt, entry.verifyAt))
                .min()
                .orElse(NEVER);
    }

    private void plan(Open entry, long now) {
        // Our own signature is free, so it comes first.
        if (entry.signAt == NEVER && entry.verifyAt == NEVER && entry.gathering.isWorthVerifying()) {
            entry.verifyAt = now + pauseNanos;
        }
    }

    private void store(Open entry, long now) {
        Gathering gathering = entry.gathering;
        Executed own = gathering.own();
        if (!gathering.reaches(Share.CONVINCING)
                || gathering.stake() == entry.storedStake
                || entry.storedStake >= Share.FULL.leastStakeOf(own.signers())) {
            return;
        }
        boolean first = entry.storedStake == 0;
        entry.storedStake = gathering.stake();
        confirmedSlot = Math.max(confirmedSlot, own.slot());
        SignedCheckpoint signed = gathering.signed();
        if (Link.isLink(own.body())) {
            archive.put(new Link(signed, own.sets().get(2)));
            unprovenLinks.remove(own.slot());
            tidy(now);
        } else {
            archive.put(signed);
        }
        if (first) {
            findings.onProven(new Proven(signed, own.sets()));
        }
    }

    private static DivergedException diverged(Checkpoint own, SignedCheckpoint rival) {
        return DivergedException.after(
                own.slot(),
                "checkpoint",
                own.hash(),
                rival.signatures().stream().map(Endorsement::signer).toList(),
                rival.body().hash());
    }
}
