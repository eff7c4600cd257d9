package dev.afterglow.consensus.node.internal.checkpoint;

import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.node.internal.checkpoint.CheckpointFrame.AskNews;
import dev.afterglow.consensus.node.internal.checkpoint.CheckpointFrame.AskProven;
import dev.afterglow.consensus.node.internal.checkpoint.CheckpointFrame.AskSignature;
import dev.afterglow.consensus.node.internal.checkpoint.CheckpointFrame.Reply;
import dev.afterglow.consensus.node.internal.checkpoint.Checkpoints.Proven;
import dev.afterglow.consensus.node.internal.checkpoint.Neighbours.Role;
import dev.afterglow.consensus.node.internal.checkpoint.OwnCheckpoints.Executed;
import dev.afterglow.consensus.node.internal.proof.Link;
import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.time.Duration;
import java.util.List;

/**
 * Asks other nodes for what does not come by itself: signatures that went astray, proven checkpoints for a follower, and
 * the links that a node missed while it was away. Others take turns, so a silent one costs one round.
 */
final class Fetcher {
    static final long ROUND_NANOS = Duration.ofMillis(500).toNanos();

    private final Gatherer gatherer;
    private final CheckpointArchive archive;
    private final Neighbours neighbours;
    private final Gatherer.Findings findings;
    private long nextRound = Long.MIN_VALUE;
    private int turn;
    private int lastHelpful = -1;

    /** The latest own checkpoint at the previous round. If it is not confirmed by now, something went astray. */
    private long overdueSlot;

    private long askedAtOnceSlot;

    Fetcher(Gatherer gatherer, CheckpointArchive archive, Neighbours neighbours, Gatherer.Findings findings) {
        this.gatherer = gatherer;
        this.archive = archive;
        this.neighbours = neighbours;
        this.findings = findings;
    }

    /** The first link is asked at once, since a node that was away can do nothing without the sets. */
    void onLinkUp(int link) {
        if (informed().equals(List.of(link))) {
            askForNews(link);
        }
    }

    /** Asks what is due, and returns when more will be. */
    long work(long now) {
        Executed newest = gatherer.newest();
        if (newest != null && newest.slot() > Math.max(askedAtOnceSlot, archive.latestSlot())) {
            askedAtOnceSlot = newest.slot();
            askSource(newest.slot());
        }
        if (now >= nextRound) {
            nextRound = now + ROUND_NANOS;
            round();
            overdueSlot = newest == null ? 0 : newest.slot();
        }
        return nextRound;
    }

    /** A follower is sent no signatures unasked, so it does not wait for a round. */
    private void askSource(long slot) {
        List<Integer> sources = neighbours.with(Role.SOURCE);
        if (!sources.isEmpty() && neighbours.with(Role.PEER).isEmpty()) {
            neighbours.ask(sources.contains(lastHelpful) ? lastHelpful : whoseTurn(sources), new AskProven(slot));
        }
    }

    private void round() {
        turn++;
        List<Integer> informed = informed();
        if (!informed.isEmpty()) {
            askForNews(whoseTurn(informed));
        }
        Executed newest = gatherer.newest();
        Gathering latest = newest == null ? null : gatherer.gatheringAt(newest.slot());
        List<Gathering> links = gatherer.unprovenLinks();
        if (latest != null && gatherer.confirmedSlot() < overdueSlot && !links.contains(latest)) {
            askAgain(latest, informed, neighbours.with(Role.PEER));
        }
        for (Gathering link : links) {
            if (link.own().slot() <= overdueSlot) {
                // Those who must sign it may have left, and be no more than our guests by now.
                List<Integer> everyone = neighbours.with(Role.values());
                askAgain(link, everyone, everyone);
            }
        }
    }

    private void askAgain(Gathering gathering, List<Integer> holders, List<Integer> signers) {
        long slot = gathering.own().slot();
        if (!holders.isEmpty()) {
            neighbours.ask(whoseTurn(holders), new AskProven(slot));
        }
        signers.stream()
                .filter(link -> !gathering.hasHeard(link))
                .forEach(link -> neighbours.ask(link, new AskSignature(slot)));
    }

    private void askForNews(int link) {
        Executed newest = gatherer.newest();
        long known = Math.max(archive.latestSlot(), newest == null ? 0 : newest.slot());
        neighbours.ask(link, new AskNews(archive.linkedThrough(), known));
    }

    /** Takes a reply that was asked for. */
    void onReply(int from, Reply reply, long now) {
        long linkedBefore = archive.linkedThrough();
        long latestBefore = archive.latestSlot();
        if (!gatherer.onReply(reply.signed(), now) && isNew(reply)) {
            try {
                adopt(reply, now);
            } catch (InvalidProofException e) {
                findings.onRejected();
            }
        }
        if (archive.latestSlot() > latestBefore) {
            lastHelpful = from;
        }
        if (archive.linkedThrough() > linkedBefore) {
            askForNews(from);
        }
    }

    private boolean isNew(Reply reply) {
        long slot = reply.signed().slot();
        if (reply.link() != null) {
            return !archive.hasLink(slot);
        }
        SignedCheckpoint held = archive.provenFrom(slot);
        return held == null || held.slot() != slot;
    }

    private void adopt(Reply reply, long now) throws InvalidProofException {
        if (gatherer.refutes(reply.signed().body())) {
            throw new InvalidProofException("a later checkpoint that this node has confirmed vouches for another");
        }
        Link link = reply.link();
        List<Roster> sets;
        if (link == null) {
            sets = archive.check(reply.signed());
            archive.put(reply.signed());
        } else {
            sets = archive.check(link);
            archive.put(link);
        }
        gatherer.onProvenElsewhere(reply.signed(), now);
        findings.onProven(new Proven(reply.signed(), sets));
    }

    private List<Integer> informed() {
        return neighbours.with(Role.PEER, Role.SOURCE);
    }

    private int whoseTurn(List<Integer> links) {
        return links.get(Math.floorMod(turn, links.size()));
    }
}
