package dev.afterglow.testnet.internal.latency;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.dqs.Strength;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.testnet.internal.measure.FinalityPath;
import dev.afterglow.testnet.internal.measure.Recorder;
import dev.afterglow.testnet.internal.sim.VirtualDisk;
import java.util.Objects;

/** Tells the recorder what one node's effects mean. */
final class EffectRecorder {
    private final int node;
    private final Recorder recorder;
    private final VirtualDisk disk;
    private long highestFinalized;
    private long stepCpu;

    EffectRecorder(int node, Recorder recorder, VirtualDisk disk) {
        this.node = node;
        this.recorder = recorder;
        this.disk = disk;
    }

    /** The effects that follow took this much CPU time. It is charged to the first unfinalized slot that they advance. */
    void onStep(long cpuNanos) {
        stepCpu = cpuNanos;
    }

    /** Takes an effect before it is carried out. */
    void observe(Effect effect, long now) {
        if (effect instanceof Effect.Proposed proposed) {
            recorder.lastSliceBegan(proposed.block().slot(), now);
        } else if (effect instanceof Effect.StoreBlock store) {
            recorder.blockComplete(node, advancing(store.block().slot()), now);
        } else if (effect instanceof Effect.Broadcast broadcast && broadcast.datagram() instanceof Signed message) {
            advancing(message.slot());
            if (message.kind() == Kind.NOTAR) {
                recorder.votedNotar(node, message.slot(), now);
            }
        } else if (effect instanceof Effect.Certified certified) {
            onCertified(certified.certificate(), certified.strength(), now);
        } else if (effect instanceof Effect.ParentReady ready) {
            recorder.parentReady(node, ready.slot(), now);
        } else if (effect instanceof Effect.Finalized finalized) {
            BlockId block = finalized.block();
            recorder.finalized(node, advancing(block.slot()), block.hash(), pathOf(finalized.finality()), now);
            highestFinalized = Math.max(highestFinalized, block.slot());
        } else if (effect instanceof Effect.Commit commit) {
            onCommit(commit.proof().block(), now);
        }
    }

    private void onCertified(Certificate certificate, Strength strength, long now) {
        if (strength == Strength.WEAK && certificate.type() == Certificate.Type.NOTAR) {
            recorder.weakNotar(node, advancing(certificate.slot()), now);
        } else if (strength == Strength.STRONG && certificate.type() == Certificate.Type.NOTAR_FALLBACK) {
            recorder.strongCertificate(node, certificate.slot(), now);
        }
    }

    /** Only the chain shows which slots were skipped, and the ancestors that became known below the root. */
    private void onCommit(BlockId tip, long now) {
        for (BlockId block = tip; block.slot() > disk.tip().slot(); ) {
            BlockId parent = Objects.requireNonNull(disk.block(block)).parent();
            recorder.finalized(node, block.slot(), block.hash(), FinalityPath.ANCESTOR, now);
            for (long slot = parent.slot() + 1; slot < block.slot(); slot++) {
                recorder.skipped(node, slot, now);
            }
            block = parent;
        }
    }

    private long advancing(long slot) {
        if (stepCpu > 0 && slot > highestFinalized) {
            recorder.cpuOnPath(node, slot, stepCpu);
            stepCpu = 0;
        }
        return slot;
    }

    private static FinalityPath pathOf(Finality finality) {
        return switch (finality) {
            case FAST -> FinalityPath.FAST;
            case SLOW -> FinalityPath.SLOW;
            case ANCESTOR -> FinalityPath.ANCESTOR;
        };
    }
}
