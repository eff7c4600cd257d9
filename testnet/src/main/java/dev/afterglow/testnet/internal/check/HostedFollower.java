package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.app.Sets;

/** Stands in for what a node fetches outside its core: final blocks while it casts no vote, and proven checkpoints. */
final class HostedFollower {
    private final World world;
    private final Host host;

    /** Without it, a node outside the set lives on handovers alone, which is enough only where those are frequent. */
    private final boolean follows;

    HostedFollower(World world, Host host) {
        this.world = world;
        this.host = host;
        boolean mayBeOutside = world.plan.rules.hasEpochs() || world.plan.ailment == TrialPlan.Ailment.LOST_JOURNAL;
        this.follows = world.plan.hasShortEpochs() ? world.random.nextBoolean() : mayBeOutside;
    }

    void onStart() {
        if (follows) {
            host.whileRunning(world.agenda.now() + world.random.nextLong(TrialPlan.deltas(2)), this::poll);
        }
    }

    /** A correct peer has the latest checkpoint, and sooner or later the links give an older epoch's sets too. */
    void onBehind(Effect.Behind behind) {
        Host peer = world.hosts.get(behind.peer());
        host.whileRunning(world.agenda.now() + world.random.nextLong(2 * TrialPlan.DELTA), () -> {
            if (peer.isCorrect() && host.reaches(peer)) {
                Sets latest = peer.execution.sets();
                Sets asked = behind.epoch() < latest.epoch() ? world.history.setsOf(behind.epoch()) : null;
                host.learn(latest, false);
                if (asked != null && world.random.nextInt(4) == 0) {
                    host.learn(asked, false);
                }
            }
        });
    }

    private void poll() {
        Host source = world.hosts.get(world.random.nextInt(world.hosts.size()));
        FinalityProof proof = source.disk.tipProof();
        if (host.replica() == null
                && proof != null
                && proof.block().slot() > host.disk.tip().slot()
                && host.reaches(source)) {
            world.log.count(Boundary.TIP_MOVED_BY_A_FOLLOWER);
            world.log.tell(host, "follows " + source + " to " + proof.block());
            source.disk
                    .serve(new StreamMessage.BlockRequest(
                            proof.block(), host.disk.tip().slot()))
                    .blocks()
                    .forEach(block -> host.disk.write(0, new Effect.StoreBlock(block)));
            // A snapshot brings no proof of its block.
            host.commitFollowed(proof, world.random.nextInt(4) > 0);
        }
        onStart();
    }
}
