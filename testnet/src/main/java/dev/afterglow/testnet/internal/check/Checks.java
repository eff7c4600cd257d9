package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Audience;
import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.Replica;
import dev.afterglow.consensus.core.Runs;
import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.Holdings;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import dev.afterglow.dqs.Strength;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.testnet.internal.adversary.Tactic;
import dev.afterglow.testnet.internal.sim.Fingerprint;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Shows every step of every correct node to the check that it concerns, and counts it. */
final class Checks {
    /** The drops that a correct peer can cause. */
    private static final Set<Drop> BLAMELESS =
            EnumSet.of(Drop.BELOW_ROOT, Drop.TOO_FAR_AHEAD, Drop.DUPLICATE, Drop.UNREQUESTED, Drop.OTHER_EPOCH);

    private static final int FLUSHES_BETWEEN_WEIGHINGS = 16;

    final SpentKeys spentKeys;

    private final World world;
    private final Log log;

    /** Across all runs. Each term has a chain of its own, which may go on into void blocks. */
    private final Chain committed;

    private final EpochChecks epochs;
    private final Liveness liveness;
    private int flushes;

    Checks(World world) {
        this.world = world;
        this.log = world.log;
        this.spentKeys = new SpentKeys(world);
        this.committed = new Chain(world.headers, log);
        this.epochs = new EpochChecks(world);
        this.liveness = new Liveness(world);
    }

    boolean areDone() {
        return liveness.isOver() && (world.clients.areServed() || log.hasViolation());
    }

    void onStart(Host host) {
        epochs.onStart(host);
        liveness.onStart(host);
    }

    void onFrame(Host host, long epoch, Event.Streamed frame) {
        if (host.isCorrect() && frame.message() instanceof StreamMessage.Witness witness && witness.last()) {
            epochs.onWitness(host, epoch, frame.peer());
        }
    }

    /** Takes the signatures of byzantine hosts too. */
    void onSign(Host host, Term term, Statement statement) {
        log.mix(Fingerprint.mix(host.number, statement));
        term.signatures.onSign(host, term.lineup.numberOf(host.number), statement);
        if (host.isCorrect()) {
            log.coverage.count(Coverage.Group.SIGNED, statement.kind());
            spentKeys.onSign(host, term, statement);
            epochs.onSign(host, term, statement);
            if (statement.kind() == Kind.SLICE) {
                liveness.promises(term).onSlice(statement.slot(), statement.index());
            } else if (world.plan.tactics.contains(Tactic.ECHO)) {
                world.hosts.forEach(other -> other.overhear(term, statement));
            }
        }
    }

    /** Takes any host's effect, with the term whose run asked for it, if one did. */
    void onEffect(Host host, Audience audience, @Nullable Term term, Effect effect) {
        if (effect instanceof Effect.StoreBlock store) {
            world.headers.put(store.block().id(), store.block().header());
        } else if (effect instanceof Effect.StoreHandover store) {
            world.succession.onHandover(store.proof());
        }
        if (!host.isCorrect()) {
            return;
        }
        epochs.onEffect(host, audience, effect);
        if (effect instanceof Effect.Dropped dropped) {
            log.coverage.count(Coverage.Group.DROPPED, dropped.reason());
            if (!BLAMELESS.contains(dropped.reason())) {
                requireByzantine(
                        host, term == null ? dropped.peer() : term.lineup.hostOf(dropped.peer()), dropped.reason());
            }
        } else if (effect instanceof Effect.Fired fired) {
            onFired(host, fired);
        } else if (effect instanceof Effect.Commit commit) {
            committed.onFinalized(host, commit.proof().block(), false);
            liveness.onCommitted(host, commit.proof().block());
        } else if (effect instanceof Effect.StoreHandover store) {
            committed.onFinalized(host, store.proof().block(), false);
            liveness.onFinalized(host, store.proof().block().slot());
        } else if (term != null) {
            onEffectOfRun(host, term, effect);
        }
    }

    void afterFlush(Host host, Runs runs) {
        Replica replica = runs.replica();
        Succession.Run run = replica == null ? null : world.succession.of(runs.epoch());
        if (replica == null || run == null) {
            return;
        }
        long lowest = Math.min(replica.root().slot(), host.disk.tip().slot());
        if (replica.liveSlots() > replica.horizon() + Parameters.LOOK_AHEAD - lowest + 1) {
            log.violated(
                    Property.BOUNDED_MEMORY,
                    host + " keeps " + replica.liveSlots() + " slots with its horizon at " + replica.horizon());
        }
        // Counting takes a walk over all live slots, and what is held stays for many flushes.
        if (++flushes % FLUSHES_BETWEEN_WEIGHINGS == 0) {
            Holdings held = replica.holdings();
            Holdings most = run.term()
                    .bounds
                    .holdings(replica.horizon() - replica.root().slot());
            if (!held.isWithin(most)) {
                log.violated(Property.BOUNDED_MEMORY, host + " has " + held + ", where the bounds are " + most);
            }
        }
    }

    private void onEffectOfRun(Host host, Term term, Effect effect) {
        if (effect instanceof Effect.Certified certified) {
            onCertified(host, term, certified);
        } else if (effect instanceof Effect.Finalized finalized) {
            log.coverage.count(Coverage.Group.FINALIZED, finalized.finality());
            term.chain.onFinalized(host, finalized.block(), finalized.finality() != Finality.ANCESTOR);
            committed.onFinalized(host, finalized.block(), false);
            liveness.onFinalized(host, finalized.block().slot());
        } else if (effect instanceof Effect.ParentReady ready) {
            onParentReady(host, term, ready);
        } else if (effect instanceof Effect.Proposed proposed) {
            liveness.onProposed(host, term, proposed.block());
        } else if (effect instanceof Effect.StoreRoot root) {
            BlockId block = root.proof().block();
            term.signatures.requireApprovals(
                    host, Certificate.of(Certificate.Type.NOTAR_FALLBACK, block), "a new root");
            term.chain.onFinalized(host, block, false);
            liveness.promises(term).onRoot(block.slot());
        } else if (effect instanceof Effect.Journal entry && entry.statement().kind() == Kind.SLICE) {
            liveness.promises(term).onWindowBegun(entry.statement().slot());
        } else if (effect instanceof Effect.StoreEvidence store) {
            log.coverage.count(Coverage.Group.JUDGED, Coverage.Judged.EVIDENCE_STORED);
            requireByzantine(host, term.lineup.hostOf(store.evidence().validator()), store.evidence());
            requireConvincing(host, term, store.evidence());
        } else if (effect instanceof Effect.RefuseToSign refusal) {
            log.violated(
                    Property.KEEPS_RUNNING,
                    host + " refuses to sign, as v" + refusal.peer() + " showed it " + refusal.missing());
        }
    }

    private void onFired(Host host, Effect.Fired fired) {
        log.coverage.count(Coverage.Group.RULE, fired.rule());
        if (fired.rule() == Rule.CAUGHT_UP) {
            liveness.onCaughtUp();
        } else if (fired.rule() == Rule.WITHHELD_OVER_ALLOWANCE) {
            log.violated(Property.ALLOWANCE, host + " ran out of keys in slot " + fired.slot());
        }
    }

    private void onCertified(Host host, Term term, Effect.Certified certified) {
        Certificate certificate = certified.certificate();
        if (certificate.slot() == 0) {
            return;
        }
        if (certified.strength() == Strength.WEAK) {
            log.coverage.count(Coverage.Group.WEAK_CERTIFICATE, certificate.type());
            term.signatures.requireQuorum(host, certificate);
            term.chain.onCertificate(certificate);
        } else {
            log.coverage.count(Coverage.Group.STRONG_CERTIFICATE, certificate.type());
            term.signatures.requireApprovals(host, certificate, "a strong certificate");
            liveness.promises(term).onHeld(host, certified);
        }
    }

    /** A run's start needs no certificate of this run, and neither does the gap after it. */
    private void onParentReady(Host host, Term term, Effect.ParentReady ready) {
        Succession.Run run = world.succession.of(term.epoch);
        boolean onStart = run != null && ready.parent().equals(run.start());
        if (!onStart) {
            term.signatures.requireApprovals(
                    host, Certificate.of(Certificate.Type.NOTAR_FALLBACK, ready.parent()), "a ready parent");
        }
        long above = run != null && onStart ? run.firstSlot() : ready.parent().slot() + 1;
        for (long slot = above; slot < ready.slot(); slot++) {
            term.signatures.requireApprovals(
                    host, new Certificate(Certificate.Type.SKIP, slot, Hash.ZERO), "a ready parent");
        }
        spentKeys.onParentReady(host, term, ready.slot());
        liveness.onParentReady(host, term, ready);
    }

    /** Votes that were verified in a sum may be false alone, and evidence shows them alone. */
    private void requireConvincing(Host host, Term term, Evidence evidence) {
        try {
            new ProofChecker(term.parameters, world.cryptography.verifier(term)).checkEvidence(evidence);
        } catch (InvalidProofException e) {
            log.violated(Property.NO_FALSE_BLAME, host + " stores evidence that does not hold: " + e.getMessage());
        }
    }

    private void requireByzantine(Host host, int peer, Object charge) {
        if (!world.plan.isByzantine(peer)) {
            log.violated(Property.NO_FALSE_BLAME, host + " blames h" + peer + " for " + charge);
        }
    }
}
