package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Runs;
import dev.afterglow.consensus.core.internal.Bounds;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.message.Wire;

/**
 * Where stream messages enter one process of a host. As in the node, the core judges each by its tag and length first.
 * The doorway keeps a count of its own, and reports a frame that should not have got in.
 */
final class Doorway {
    /** The longest reply that blocks of a few slices allow. Nothing else in so small a network is as long. */
    private static final int LONGEST_FRAME = StreamMessage.Blocks.FULL_AT_BYTES + (32 << 10);

    private final Host host;
    private final Log log;
    private final long longestBatch;

    /** By peer: the requests that it has not answered. */
    private final int[] owedBlocks;

    private final int[] owedProofs;

    Doorway(Host host, World world, Parameters genesis) {
        this.host = host;
        this.log = world.log;
        this.longestBatch = new Bounds(genesis).keyBatch() + 64;
        this.owedBlocks = new int[world.plan.size()];
        this.owedProofs = new int[world.plan.size()];
    }

    void onSent(int peer, StreamMessage message) {
        if (message instanceof StreamMessage.BlockRequest) {
            owedBlocks[peer]++;
        } else if (message instanceof StreamMessage.RootRequest || message instanceof StreamMessage.RootPartRequest) {
            owedProofs[peer]++;
        }
    }

    boolean admits(Runs runs, int peer, StreamMessage message) {
        byte[] frame = Wire.encode(message);
        int tag = frame[0];
        if (!runs.admits(peer, tag, frame.length)) {
            return false;
        }
        boolean unrequested = tag == Wire.BLOCKS
                ? --owedBlocks[peer] < 0
                : (tag == Wire.ROOT || tag == Wire.ROOT_PART) && --owedProofs[peer] < 0;
        if (host.isCorrect() && (unrequested || frame.length > (tag == Wire.BATCH ? longestBatch : LONGEST_FRAME))) {
            log.violated(
                    Property.SCREENED_FRAMES,
                    host + " decodes " + (unrequested ? "an unrequested " : "a ")
                            + message.getClass().getSimpleName() + " of " + frame.length + " bytes from h" + peer);
        }
        return true;
    }
}
