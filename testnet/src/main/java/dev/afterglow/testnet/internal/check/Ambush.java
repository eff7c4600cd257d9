package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.ledger.internal.chain.BlockId;

/**
 * Now and then, lets a window's last block reach only the next leader. That leader starts early on a block which the
 * others skip, and must switch its parent. Partitions at random times seldom bring this about.
 */
final class Ambush {
    private static final long LENGTH = TrialPlan.deltas(6);

    private Ambush() {}

    /** Must come before the block's last shreds are sent. */
    static void onProposed(World world, Term term, BlockId block) {
        long until = world.agenda.now() + LENGTH;
        if (Window.startsAt(block.slot() + 1) && until <= world.plan.gst && world.random.nextInt(3) == 0) {
            int next = term.leaderOf(block.slot() + 1);
            world.log.fault(Mishap.BLOCK_FOR_THE_NEXT_LEADER_ONLY);
            world.log.tell("net", "lets " + block + " reach only h" + next + " until " + until / 1_000_000 + " ms");
            world.network.blockAllBut(term.leaderOf(block.slot()), next, until);
        }
    }
}
