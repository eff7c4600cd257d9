package dev.afterglow.consensus.node.internal.checkpoint;

import dev.afterglow.consensus.node.internal.checkpoint.CheckpointFrame.Reply;
import dev.afterglow.consensus.node.internal.checkpoint.CheckpointFrame.Signature;
import dev.afterglow.consensus.node.internal.checkpoint.Checkpoints.Proven;
import dev.afterglow.consensus.node.internal.checkpoint.Neighbours.Role;
import dev.afterglow.consensus.node.internal.checkpoint.OwnCheckpoints.Executed;
import dev.afterglow.consensus.node.internal.driver.PeerFrames;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.proof.DoubleSigning;
import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * All that a node decides about checkpoints. It has no thread or clock of its own: time is an argument, so the same
 * calls give the same frames. A call throws {@link DivergedException} if the node must stop.
 */
final class Certifier {
    /** Signing and verifying each wait for this part of a slot. */
    private static final int PAUSES_PER_SLOT = 8;

    private final Genesis genesis;
    private final OwnKey key;
    private final CheckpointArchive archive;
    private final Gatherer.Findings outside;
    private final Neighbours neighbours;
    private final Gatherer gatherer;
    private final Fetcher fetcher;
    private final Responder responder;

    /** Checkpoints that were proven in this call, for those who wait for one. */
    private final List<SignedCheckpoint> untold = new ArrayList<>();

    Certifier(
            Genesis genesis,
            Identity identity,
            OwnCheckpoints history,
            CheckpointArchive archive,
            PeerFrames streams,
            Gatherer.Findings outside) {
        this.genesis = genesis;
        this.key = new OwnKey(identity);
        this.archive = archive;
        this.outside = outside;
        this.neighbours = new Neighbours(streams);
        Gatherer.Findings findings = new Relay();
        long pause = Duration.ofMillis(genesis.tuning().slotMillis()).toNanos() / PAUSES_PER_SLOT;
        this.gatherer = new Gatherer(key, history, archive, neighbours, findings, pause);
        this.fetcher = new Fetcher(gatherer, archive, neighbours, findings);
        this.responder = new Responder(key, history, gatherer, archive, neighbours);
    }

    void onLinkUp(int link, Role role) {
        neighbours.add(link, role);
        fetcher.onLinkUp(link);
        if (role == Role.PEER) {
            gatherer.onPeerUp(link);
        }
    }

    void onLinkDown(int link) {
        neighbours.remove(link);
        gatherer.onLinkDown(link);
        responder.onLinkDown(link);
    }

    /** Takes a frame with one of our tags. A reply that nobody asked for is not even read. */
    void onFrame(int link, byte[] bytes, long now) {
        if (!neighbours.isUp(link)) {
            return;
        }
        boolean isReply = bytes[0] == CheckpointFrame.PROVEN
                || (bytes[0] == CheckpointFrame.SIGNATURE && !neighbours.isPeer(link));
        if (isReply && !neighbours.takeReply(link)) {
            outside.onRejected();
            return;
        }
        CheckpointFrame frame;
        try {
            frame = CheckpointFrame.parse(bytes);
        } catch (MalformedException e) {
            outside.onRejected();
            return;
        }
        if (frame instanceof Reply reply) {
            fetcher.onReply(link, reply, now);
        } else if (!(frame instanceof Signature signature)) {
            responder.onRequest(link, frame, now);
        } else if (isReply) {
            gatherer.onReply(new SignedCheckpoint(signature.body(), List.of(signature.endorsement())), now);
        } else {
            gatherer.onSignature(link, signature, now);
        }
    }

    /** Takes a checkpoint that the archive has got from elsewhere. */
    void onAdopted(Proven proven, long now) {
        gatherer.onProvenElsewhere(proven.signed(), now);
        new Relay().onProven(proven);
    }

    /** Does what is due. Call it after other calls, once execution has made a checkpoint, and at the time it returns. */
    long work(long now) {
        boolean more = gatherer.takeExecuted(now);
        long next = Math.min(gatherer.work(now), fetcher.work(now));
        untold.forEach(responder::onProven);
        untold.clear();
        return more ? now : next;
    }

    long confirmedSlot() {
        return gatherer.confirmedSlot();
    }

    List<Integer> dissenters() {
        return gatherer.dissenters();
    }

    /** See {@link Checkpoints#isNeeded}. */
    boolean isNeeded() {
        SignedCheckpoint latest = archive.latest();
        Executed newest = gatherer.newest();
        Stream<Roster> proven = latest == null
                ? Stream.of(genesis.roster())
                : latest.body().sets().stream().map(archive::set).filter(Objects::nonNull);
        Stream<Roster> executed = newest == null ? Stream.empty() : newest.sets().stream();
        Stream<Roster> owingALink =
                gatherer.unprovenLinks().stream().map(link -> link.own().signers());
        return Stream.concat(proven, Stream.concat(executed, owingALink)).anyMatch(key::isIn);
    }

    private final class Relay implements Gatherer.Findings {
        @Override
        public void onProven(Proven proven) {
            untold.add(proven.signed());
            outside.onProven(proven);
        }

        @Override
        public void onEvidence(DoubleSigning evidence) {
            if (archive.put(evidence)) {
                outside.onEvidence(evidence);
            }
        }

        @Override
        public void onRejected() {
            outside.onRejected();
        }
    }
}
