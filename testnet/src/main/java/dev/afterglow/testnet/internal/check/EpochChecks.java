package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Audience;
import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Stamp;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Holds correct hosts to the rules of epochs and of block time. It states those rules apart from the core's own. */
final class EpochChecks {
    private final World world;
    private final Log log;
    private final long epochSlots;

    /** By host, then by epoch: the hosts that have shown its present process what it signed, a bit each. */
    private final List<Map<Long, Integer>> witnesses = new ArrayList<>();

    private final Set<Long> judgedHandovers = new HashSet<>();

    /** By epoch: when the block of its end slot was proposed. */
    private final Map<Long, Long> endProposedAt = new HashMap<>();

    EpochChecks(World world) {
        this.world = world;
        this.log = world.log;
        this.epochSlots = world.plan.rules.epochSlots();
        for (int host = 0; host < world.plan.size(); host++) {
            witnesses.add(new HashMap<>());
        }
    }

    void onStart(Host host) {
        witnesses.get(host.number).clear();
    }

    void onWitness(Host host, long epoch, int peer) {
        witnesses.get(host.number).merge(epoch, 1 << peer, (known, more) -> known | more);
    }

    void onSign(Host host, Term term, Statement statement) {
        Succession.Run run = world.succession.of(term.epoch);
        if (run == null || statement.slot() < run.firstSlot()) {
            log.violated(
                    Property.FIRST_SLOT,
                    host + " signed " + statement + " in epoch " + term.epoch + ", "
                            + (run == null ? "which has no run" : "which begins at slot " + run.firstSlot()));
        }
        if (statement.kind() == Kind.NOTAR && isVoid(statement.block())) {
            log.count(Boundary.VOID_BLOCK_VOTED_FOR);
        }
    }

    void onEffect(Host host, Audience audience, Effect effect) {
        if (effect instanceof Effect.Certified certified) {
            onCertified(host, certified.certificate());
        } else if (effect instanceof Effect.Journal entry) {
            requireAudit(host, Objects.requireNonNull(world.termOf(audience)), entry.statement());
        } else if (effect instanceof Effect.Commit commit) {
            requireNotVoid(host, "commits", commit.proof().block());
        } else if (effect instanceof Effect.Finalized finalized) {
            requireNotVoid(host, "shows as final", finalized.block());
        } else if (effect instanceof Effect.RaiseFloor) {
            requireDurableEntry(host, audience.epoch());
        } else if (effect instanceof Effect.StoreHandover store
                && judgedHandovers.add(store.proof().epoch())) {
            judgeHandover(host, store.proof());
        } else if (effect instanceof Effect.Entered entered) {
            onEntered(host, entered);
        } else if (effect instanceof Effect.Proposed proposed && world.plan.calm) {
            requireSmooth(audience.epoch(), proposed.block().slot());
        }
    }

    private void onCertified(Host host, Certificate certificate) {
        BlockHeader header =
                certificate.type() == Certificate.Type.NOTAR_FALLBACK ? world.headers.get(certificate.block()) : null;
        Stamp stamp = header == null ? null : header.stamp();
        long latest =
                world.trueMillis() + HostClock.mostErrorMillis(world.plan) + world.plan.rules.clockToleranceMillis();
        // A little more, for a fast timer since the wall clock was last read.
        if (stamp != null && stamp.timeMillis() > latest + 100) {
            log.violated(
                    Property.BLOCK_TIME,
                    host + " holds " + certificate + ", whose time is " + (stamp.timeMillis() - world.trueMillis())
                            + " ms ahead");
        }
        if (world.plan.calm && certificate.type() == Certificate.Type.SKIP) {
            log.violated(Property.SMOOTH_HANDOVER, host + " holds " + certificate + " in a healthy network");
        }
    }

    private void requireSmooth(long epoch, long slot) {
        if (slot == (epoch + 1) * epochSlots) {
            endProposedAt.put(epoch, world.agenda.now());
        }
        Long before = slot == epoch * epochSlots + 1 ? endProposedAt.get(epoch - 1) : null;
        if (before != null) {
            long delay = world.agenda.now() - before - world.plan.slotNanos;
            if (delay > world.plan.slotNanos) {
                log.violated(
                        Property.SMOOTH_HANDOVER,
                        "the first block of epoch " + epoch + " is " + delay / 1_000_000 + " ms late");
            }
            log.count(Boundary.SMOOTH_HANDOVER);
        }
    }

    private void requireAudit(Host host, Term term, Statement entry) {
        int heard = witnesses.get(host.number).getOrDefault(term.epoch, 0) | 1 << host.number;
        int validators = 0;
        for (int validator = 0; validator < term.lineup.size(); validator++) {
            validators |= (heard >> term.lineup.hostOf(validator) & 1) << validator;
        }
        if (!term.signatures.holds(validators, 60)) {
            log.violated(
                    Property.AUDITED,
                    host + " journals " + entry + " before 60% of epoch " + term.epoch
                            + " have shown it its signatures");
        }
    }

    private void requireNotVoid(Host host, String deed, BlockId block) {
        if (isVoid(block)) {
            log.violated(Property.NO_VOID_BLOCK, host + " " + deed + " the void block " + block);
        }
    }

    private void requireDurableEntry(Host host, long epoch) {
        FinalityProof handover = host.disk.durableHandover();
        FinalityProof root = host.disk.durableRoot();
        if (epoch > 0
                && (handover == null || handover.block().slot() / epochSlots < epoch)
                && (root == null || root.epoch() < epoch)) {
            log.violated(
                    Property.HANDOVER_ON_DISK,
                    host + " raises its floor to epoch " + epoch + ", which a power cut could leave it no way into");
        }
    }

    /** A client must take the handover as the last block's proof, and refuse its signatures for the void blocks above. */
    private void judgeHandover(Host host, FinalityProof handover) {
        Succession.Run run = world.succession.of(handover.epoch());
        if (run == null) {
            return;
        }
        ProofChecker client = new ProofChecker(run.term().parameters, world.cryptography.verifier(run.term()));
        if (isVoid(handover.block()) || !accepts(client, handover)) {
            log.violated(Property.NO_VOID_BLOCK, host + " takes the " + handover + " for a handover");
        }
        List<BlockHeader> above = handover.headers();
        for (int i = 0; i < above.size(); i++) {
            FinalityProof ofVoid = handover.of(above.get(i), above.subList(0, i));
            if (accepts(client, ofVoid)
                    || accepts(
                            client,
                            new FinalityProof(
                                    ofVoid.epoch(),
                                    ofVoid.block(),
                                    null,
                                    ofVoid.headers(),
                                    ofVoid.messages(),
                                    List.of()))) {
                log.violated(Property.NO_VOID_BLOCK, "a client accepts a proof of the void block " + ofVoid.block());
            }
        }
    }

    private void onEntered(Host host, Effect.Entered entered) {
        Term term = Objects.requireNonNull(world.termOf(entered.members()));
        Succession.Run run = world.succession.of(term.epoch);
        if (run == null || !run.term().equals(term)) {
            log.violated(
                    Property.FIXED_SETS,
                    host + " enters epoch " + term.epoch + " with " + term.lineup
                            + ", which the chain has not fixed for it");
        }
        if (entered.voting()) {
            term.enteredAt[entered.members().self()] = world.agenda.now();
        }
    }

    private boolean isVoid(BlockId block) {
        BlockHeader header = epochSlots == 0 ? null : world.headers.get(block);
        return header != null && header.parent().slot() / epochSlots > header.epoch();
    }

    private static boolean accepts(ProofChecker client, FinalityProof proof) {
        try {
            client.checkFinality(proof);
            return true;
        } catch (InvalidProofException e) {
            return false;
        }
    }
}
