package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Membership;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Pulls the way into a later run, a handover or a root proof, from peers that say they are there, one at a time. */
final class Entrance {
    private static final double PATIENCE_DELTAS = 2;
    private static final double COMPLAIN_EVERY_DELTAS = 4;

    private final Scope scope;
    private final FrameGate gate;
    private final Neighbours neighbours;
    private final KnownSets sets;
    private final Position position;
    private final boolean hasJournal;

    /** Checking a proof takes long, and no correct peer sends a false one. */
    private final Set<Integer> liars = new HashSet<>();

    private @Nullable ProofParts arriving;
    private int lastAsked = Membership.NONE;
    private int lastComplainedOf = Membership.NONE;
    private boolean awaitsReply;
    private long nextPull = Scope.NEVER;
    private long nextComplaint = Long.MIN_VALUE;

    Entrance(
            Scope scope, FrameGate gate, Neighbours neighbours, KnownSets sets, Position position, boolean hasJournal) {
        this.scope = scope;
        this.gate = gate;
        this.neighbours = neighbours;
        this.sets = sets;
        this.position = position;
        this.hasJournal = hasJournal;
    }

    /** Looks for a peer to ask after this many message delays, unless one is being waited for. */
    void lookIn(double deltas) {
        if (!awaitsReply) {
            nextPull = Math.min(nextPull, scope.wakeAt(scope.afterDeltas(deltas)));
        }
    }

    /** Whoever was asked about the run before can no longer help. */
    void onMoved() {
        liars.clear();
        stopWaiting();
    }

    boolean awaits(int link, StreamMessage.RootPart part) {
        return arriving != null && arriving.awaits(link, part);
    }

    /** Takes a part of a proof and asks for the next. Returns the whole proof with the last part, for {@link #check}. */
    @Nullable
    FinalityProof onPart(int link, StreamMessage.RootPart part) {
        Membership set = sets.of(part.part().epoch());
        if (part.index() == 0 && arriving == null && set != null && !liars.contains(link)) {
            arriving = new ProofParts(set.parameters(part.part().epoch()), link, part);
        }
        ProofParts parts = arriving;
        if (parts == null || !parts.awaits(link, part)) {
            scope.drop(link, Drop.UNREQUESTED);
            return null;
        }
        arriving = null;
        if (!parts.add(part.part())) {
            distrust(link);
            return null;
        }
        if (parts.isComplete()) {
            return parts.join();
        }
        arriving = parts;
        ask(link, parts.epoch, new StreamMessage.RootPartRequest(parts.block.slot(), parts.nextIndex()));
        nextPull = scope.wakeAt(scope.afterDeltas(ProofParts.PATIENCE_DELTAS));
        return null;
    }

    /** Tells whether a peer's handover or root proof takes this node further, and holds. */
    boolean check(int link, FinalityProof proof) {
        Membership set = sets.of(proof.epoch());
        if (set == null
                || liars.contains(link)
                || !position.isAdvancedBy(position.runAfter(proof))
                || outlastsItsRun(proof)) {
            scope.drop(link, Drop.OTHER_EPOCH);
            return false;
        }
        ProofChecker checker = new ProofChecker(set.parameters(proof.epoch()), set.verifier(proof.epoch()));
        try {
            if (Position.isHandover(proof)) {
                checker.checkHandover(proof);
            } else {
                checker.checkRoot(proof);
            }
            return true;
        } catch (InvalidProofException e) {
            distrust(link);
            return false;
        }
    }

    /** Whoever holds an old set's keys by now must not be able to lead past a run that is known to have followed it. */
    private boolean outlastsItsRun(FinalityProof proof) {
        long begun = Math.max(position.epoch(), sets.latest());
        return proof.epoch() < begun && position.runAfter(proof) > begun;
    }

    void tick() {
        if (!scope.isDue(nextPull)) {
            return;
        }
        arriving = null;
        awaitsReply = false;
        nextPull = Scope.NEVER;
        complainIfLost();
        for (int link : inTurnAfter(lastAsked)) {
            long epoch = epochToAskAbout(neighbours.of(link));
            if (epoch >= 0) {
                ask(link, epoch, new StreamMessage.RootRequest());
                nextPull = scope.wakeAt(scope.afterDeltas(PATIENCE_DELTAS));
                return;
            }
        }
    }

    long heldBytes() {
        return arriving == null ? 0 : arriving.bytes();
    }

    /** Returns the epoch of a proof that this peer should have and this node could check, or -1. */
    private long epochToAskAbout(Neighbours.Standing peer) {
        if (!position.isAdvancedBy(peer.epoch())) {
            return -1;
        }
        long ended = peer.announce().handoverOf();
        if (ended != StreamMessage.Announce.NONE && sets.of(ended) != null) {
            return ended;
        }
        Membership set = sets.of(peer.epoch());
        return peer.announce().voting() && hasJournal && set != null && set.self() != Membership.NONE
                ? peer.epoch()
                : -1;
    }

    /** Returns the epoch whose set this node lacks to follow a peer, or -1. A young run has no root proof to enter by. */
    private long unknownEpochOf(Neighbours.Standing peer) {
        if (peer.epoch() >= position.epoch() && sets.of(peer.epoch()) == null) {
            return peer.epoch();
        }
        long ended = peer.announce().handoverOf();
        return position.isAdvancedBy(peer.epoch()) && ended != StreamMessage.Announce.NONE && sets.of(ended) == null
                ? ended
                : -1;
    }

    private void complainIfLost() {
        for (int link : inTurnAfter(lastComplainedOf)) {
            long epoch = unknownEpochOf(neighbours.of(link));
            if (epoch >= 0) {
                if (scope.now() >= nextComplaint) {
                    nextComplaint = scope.afterDeltas(COMPLAIN_EVERY_DELTAS);
                    lastComplainedOf = link;
                    scope.emit(new Effect.Behind(link, epoch));
                }
                nextPull = scope.wakeAt(nextComplaint);
                return;
            }
        }
    }

    private List<Integer> inTurnAfter(int link) {
        List<Integer> links =
                new ArrayList<>(neighbours.all().tailMap(link, false).keySet());
        links.addAll(neighbours.all().headMap(link, true).keySet());
        links.removeIf(liars::contains);
        return links;
    }

    private void ask(int link, long epoch, StreamMessage request) {
        lastAsked = link;
        awaitsReply = true;
        gate.expectProof(link);
        scope.streamIn(epoch, link, request);
    }

    private void distrust(int link) {
        liars.add(link);
        scope.drop(link, Drop.BAD_PROOF);
        if (link == lastAsked) {
            stopWaiting();
        }
    }

    private void stopWaiting() {
        arriving = null;
        awaitsReply = false;
        lookIn(0);
    }
}
