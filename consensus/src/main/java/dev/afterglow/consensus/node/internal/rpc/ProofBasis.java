package dev.afterglow.consensus.node.internal.rpc;

import dev.afterglow.consensus.node.internal.checkpoint.CheckpointArchive;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.proof.Claim;
import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds what a proof needs besides its own subject: a signed checkpoint, the set of an epoch, and the links to it. */
final class ProofBasis {
    static final String LINKS_AFTER = "linksAfter";
    static final String SIGNED_FROM = "signedFrom";

    private static final int MOST_LINKS = 1024;
    private static final int MOST_EARLIER = 1 << 15;

    /** What a checkpoint without signatures takes in the heap. */
    private static final int BODY_BYTES = 512;

    /** A member's key and signature, decoded and in base64. */
    private static final int MEMBER_BYTES = 16 << 10;

    private final Genesis genesis;
    private final BlockExecutor executor;
    private final CheckpointArchive archive;

    ProofBasis(Backend backend) {
        this.genesis = backend.node().genesis();
        this.executor = backend.executor();
        this.archive = backend.checkpoints().archive();
    }

    /** Returns an epoch with its set and links, or null in a version 1 network, whose proofs need none. */
    Claim.@Nullable Epoch epochIfAny(long number, Field options) {
        return genesis.version() == 1 ? null : epoch(number, options);
    }

    Claim.Epoch epoch(long number, Field options) {
        Roster executed = executor.rosterOf(number);
        Roster set = executed == null ? archive.fixedSet(number) : executed;
        if (set == null) {
            throw notYet("does not know the set of epoch " + number);
        }
        return new Claim.Epoch(number, set, links(number, set.hash(), options));
    }

    /** Proves one of this node's checkpoints by the nearest one at or after it whose signatures are held. */
    Claim.Certified certify(Checkpoint subject, Call call, Field options) {
        long from = Math.max(subject.slot(), slotOrZero(options.get(SIGNED_FROM)));
        SignedCheckpoint signed = archive.provenFrom(from);
        if (signed == null) {
            throw notYet("holds no proven checkpoint at or after slot " + from);
        }
        List<Checkpoint> earlier = new ArrayList<>();
        for (Checkpoint later = signed.body(); later.slot() > subject.slot(); earlier.add(later)) {
            if (earlier.size() >= MOST_EARLIER) {
                throw new CallException(
                        CallException.OVER_LIMIT,
                        "the nearest signatures that will do are for slot " + signed.slot() + ", more than "
                                + MOST_EARLIER + " checkpoints later; ask another node");
            }
            call.reserve(BODY_BYTES);
            Checkpoint previous = executor.checkpointAtOrBefore(later.slot() - 1);
            if (previous == null || !previous.hash().equals(later.previous())) {
                throw notYet("has not executed the chain up to the checkpoint of slot " + signed.slot());
            }
            later = previous;
        }
        return certify(signed, earlier, call, options);
    }

    Claim.Certified certify(SignedCheckpoint signed, List<Checkpoint> earlier, Call call, Field options) {
        Checkpoint body = signed.body();
        List<Claim.Witnessed> links = links(body.epoch(), body.signingSet(), options);
        Roster signers = Objects.requireNonNull(archive.set(body.signingSet()), "the links lead to it");
        call.reserve((long) MEMBER_BYTES * signers.size());
        return new Claim.Certified(body.network(), links, new Claim.Witnessed(signed, signers), earlier);
    }

    /** Returns a list that reads each link only as it is written. */
    List<Claim.Witnessed> read(List<Long> linkSlots) {
        return new AbstractList<>() {
            @Override
            public Claim.Witnessed get(int index) {
                return archive.witnessedLink(linkSlots.get(index));
            }

            @Override
            public int size() {
                return linkSlots.size();
            }
        };
    }

    private List<Claim.Witnessed> links(long epoch, Hash set, Field options) {
        long after = slotOrZero(options.get(LINKS_AFTER));
        List<Long> all = archive.linkSlotsTo(epoch, set);
        if (all == null) {
            throw notYet("has not proven every link to the set of epoch " + epoch);
        }
        List<Long> wanted = all.stream().filter(slot -> slot > after).toList();
        if (wanted.size() > MOST_LINKS) {
            throw new CallException(
                    CallException.OVER_LIMIT,
                    "a proof holds at most " + MOST_LINKS + " links; fetch them with getLinks, and then pass "
                            + LINKS_AFTER);
        }
        return read(wanted);
    }

    static long slotOrZero(Field field) {
        return field.isPresent() ? field.slot() : 0;
    }

    static CallException notYet(String lack) {
        return new CallException(CallException.UNAVAILABLE, "this node " + lack + " yet; try again, or ask another");
    }
}
