package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.Replica;
import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.Holdings;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.dqs.Strength;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.testnet.internal.adversary.Tactic;
import dev.afterglow.testnet.internal.sim.Fingerprint;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Shows every step of every correct node to the check that it concerns, and counts it. */
final class Checks {
    /** The drops that a correct peer can cause. */
    private static final Set<Drop> BLAMELESS =
            EnumSet.of(Drop.BELOW_ROOT, Drop.TOO_FAR_AHEAD, Drop.DUPLICATE, Drop.UNREQUESTED);

    private static final int FLUSHES_BETWEEN_WEIGHINGS = 16;

    private final World world;
    private final Log log;
    private final Signatures signatures;
    private final Chain chain;
    private final Liveness liveness;
    private int flushes;

    Checks(World world) {
        this.world = world;
        this.log = world.log;
        this.signatures = new Signatures(world.plan.parameters, log);
        this.chain = new Chain(world.plan.parameters.genesis(), log);
        this.liveness = new Liveness(world, chain);
    }

    boolean areDone() {
        return liveness.isOver() && (world.clients.areServed() || log.hasViolation());
    }

    void onStart(Host host) {
        liveness.onStart(host);
    }

    /** Takes the signatures of byzantine hosts too. */
    void onSign(Host host, Statement statement) {
        log.mix(Fingerprint.mix(host.validator, statement));
        signatures.onSign(host, statement);
        if (host.isCorrect()) {
            log.coverage.count(Coverage.Group.SIGNED, statement.kind());
            if (statement.kind() == Kind.SLICE) {
                liveness.onSlice(statement.slot(), statement.index());
            } else if (world.plan.tactics.contains(Tactic.ECHO)) {
                world.hosts.forEach(other -> other.overhear(statement));
            }
        }
    }

    void onEffect(Host host, Effect effect) {
        if (effect instanceof Effect.Broadcast || effect instanceof Effect.Send) {
            return;
        }
        if (effect instanceof Effect.Notice notice) {
            onNotice(host, notice);
        } else if (effect instanceof Effect.StoreBlock store) {
            chain.onBlock(store.block());
        } else if (effect instanceof Effect.Commit commit) {
            chain.onFinalized(host, commit.proof().block(), false);
        } else if (effect instanceof Effect.StoreRoot root) {
            BlockId block = root.proof().block();
            signatures.requireApprovals(host, Certificate.of(Certificate.Type.NOTAR_FALLBACK, block), "a new root");
            chain.onFinalized(host, block, false);
            liveness.onRoot(block.slot());
        } else if (effect instanceof Effect.Journal entry && entry.statement().kind() == Kind.SLICE) {
            liveness.onWindowBegun(entry.statement().slot());
        } else if (effect instanceof Effect.StoreEvidence store) {
            log.coverage.count(Coverage.Group.JUDGED, Coverage.Judged.EVIDENCE_STORED);
            requireByzantine(host, store.evidence().validator(), store.evidence());
            requireConvincing(host, store.evidence());
        } else if (effect instanceof Effect.RefuseToSign refusal) {
            log.violated(
                    Property.KEEPS_RUNNING,
                    host + " refuses to sign, as v" + refusal.peer() + " showed it " + refusal.missing());
        }
    }

    void afterFlush(Host host, Replica replica) {
        long lowest = Math.min(replica.root().slot(), host.disk.tip().slot());
        if (replica.liveSlots() > replica.horizon() + Parameters.LOOK_AHEAD - lowest + 1) {
            log.violated(
                    Property.BOUNDED_MEMORY,
                    host + " keeps " + replica.liveSlots() + " slots with its horizon at " + replica.horizon());
        }
        // Counting takes a walk over all live slots, and what is held stays for many flushes.
        if (++flushes % FLUSHES_BETWEEN_WEIGHINGS == 0) {
            Holdings held = replica.holdings();
            Holdings most = world.plan.bounds.holdings(
                    replica.horizon() - replica.root().slot());
            if (!held.isWithin(most)) {
                log.violated(Property.BOUNDED_MEMORY, host + " has " + held + ", where the bounds are " + most);
            }
        }
    }

    private void onNotice(Host host, Effect.Notice notice) {
        if (notice instanceof Effect.Dropped dropped) {
            log.coverage.count(Coverage.Group.DROPPED, dropped.reason());
            if (!BLAMELESS.contains(dropped.reason())) {
                requireByzantine(host, dropped.peer(), dropped.reason());
            }
        } else if (notice instanceof Effect.Certified certified) {
            onCertified(host, certified);
        } else if (notice instanceof Effect.Finalized finalized) {
            log.coverage.count(Coverage.Group.FINALIZED, finalized.finality());
            chain.onFinalized(host, finalized.block(), finalized.finality() != Finality.ANCESTOR);
            liveness.onFinalized(host, finalized.block().slot());
        } else if (notice instanceof Effect.ParentReady ready) {
            onParentReady(host, ready);
        } else if (notice instanceof Effect.Proposed proposed) {
            liveness.onProposed(proposed.block());
        } else if (notice instanceof Effect.Fired fired) {
            log.coverage.count(Coverage.Group.RULE, fired.rule());
            if (fired.rule() == Rule.CAUGHT_UP) {
                liveness.onCaughtUp();
            } else if (fired.rule() == Rule.WITHHELD_OVER_ALLOWANCE) {
                log.violated(Property.ALLOWANCE, host + " ran out of keys in slot " + fired.slot());
            }
        }
    }

    private void onCertified(Host host, Effect.Certified certified) {
        Certificate certificate = certified.certificate();
        if (certificate.slot() == 0) {
            return;
        }
        if (certified.strength() == Strength.WEAK) {
            log.coverage.count(Coverage.Group.WEAK_CERTIFICATE, certificate.type());
            signatures.requireQuorum(host, certificate);
            chain.onCertificate(certificate);
        } else {
            log.coverage.count(Coverage.Group.STRONG_CERTIFICATE, certificate.type());
            signatures.requireApprovals(host, certificate, "a strong certificate");
            liveness.onHeld(host, certified);
        }
    }

    private void onParentReady(Host host, Effect.ParentReady ready) {
        signatures.requireApprovals(
                host, Certificate.of(Certificate.Type.NOTAR_FALLBACK, ready.parent()), "a ready parent");
        for (long slot = ready.parent().slot() + 1; slot < ready.slot(); slot++) {
            signatures.requireApprovals(
                    host, new Certificate(Certificate.Type.SKIP, slot, Hash.ZERO), "a ready parent");
        }
        liveness.onHeld(host, ready);
        liveness.onParentReady(ready.slot());
    }

    /** Votes that were verified in a sum may be false alone, and evidence shows them alone. */
    private void requireConvincing(Host host, Evidence evidence) {
        if (world.plan.parameters.sendsCertificates()
                && world.cryptography
                                .kit(host.validator, false)
                                .keys()
                                .findForged(List.of(evidence.first(), evidence.second()))
                        >= 0) {
            log.violated(Property.NO_FALSE_BLAME, host + " stores evidence that does not verify: " + evidence);
        }
    }

    private void requireByzantine(Host host, int peer, Object charge) {
        if (!world.plan.byzantine.get(peer)) {
            log.violated(Property.NO_FALSE_BLAME, host + " blames v" + peer + " for " + charge);
        }
    }
}
