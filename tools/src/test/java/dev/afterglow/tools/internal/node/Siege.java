package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** All the attacks of {@link SiegeTest}, each on a thread of its own, paced so that they share a small machine with their victims. */
final class Siege implements AutoCloseable {
    /** Each attack is repeated against each node once in this time, and bodies are held for that long. Frames are held twice as long. */
    static final Duration ROUND = Duration.ofSeconds(15);

    private static final Duration PER_FRAME = Duration.ofMillis(550);

    final EarlyLeader earlyLeader = new EarlyLeader();
    final AtomicLong unrequestedFrames = new AtomicLong();
    final AtomicLong partialFrames = new AtomicLong();
    final GreedyClients askers = new GreedyClients();
    final GreedyClients holders = new GreedyClients();

    private final List<PlainNode> victims;
    private final Node leader;
    private final List<StreamAbuser> abusers = new ArrayList<>();

    /** Starts the byzantine validators, which behave until {@link #begin}. The first leads; the others abuse their streams. */
    Siege(List<PlainNode> victims, List<Home> byzantine) throws IOException {
        this.victims = victims;
        leader = byzantine.get(0).open(earlyLeader);
        leader.start();
        for (Home home : byzantine.subList(1, byzantine.size())) abusers.add(new StreamAbuser(home, victims.size()));
    }

    boolean isLinked() {
        return abusers.stream()
                .allMatch(abuser -> IntStream.range(0, victims.size()).allMatch(abuser::isLinkedTo));
    }

    void begin(Routines routines) {
        earlyLeader.attack();
        BlockId finalized = leader.chain().tip();
        for (int index = 0; index < victims.size(); index++) {
            int victim = index;
            PlainNode node = victims.get(victim);
            Duration turn = ROUND.dividedBy(victims.size()).multipliedBy(victim);
            routines.repeat(turn, ROUND, () -> {
                try (Closeable held = holders.leaveBodiesUnfinished(node)) {
                    routines.pause(ROUND.minusSeconds(1));
                }
            });
            routines.repeat(turn.plusSeconds(2), ROUND, () -> askers.askForTooMuch(node, finalized.slot()));
            routines.repeat(turn, ROUND, () -> {
                if (abusers.get(0).sendUnrequestedBlocks(victim)) unrequestedFrames.incrementAndGet();
            });
            for (int hog = 1; hog < abusers.size(); hog++) {
                StreamAbuser abuser = abusers.get(hog);
                // One after another, since each frame costs both sides the encryption of 16 MiB.
                Duration start = PER_FRAME.multipliedBy((hog - 1L) * victims.size() + victim);
                routines.repeat(start, Duration.ofSeconds(1), () -> hold(abuser, victim, routines));
            }
        }
    }

    private void hold(StreamAbuser abuser, int victim, Routines routines) {
        if (!abuser.isLinkedTo(victim)) return;
        if (abuser.holdPartialFrame(victim, leader.chain().tip())) partialFrames.incrementAndGet();
        routines.pause(ROUND.multipliedBy(2));
        abuser.letGo(victim);
    }

    Optional<Throwable> leadersFailure() {
        return Optional.ofNullable(leader.failure().getNow(null));
    }

    @Override
    public void close() {
        abusers.forEach(StreamAbuser::close);
        leader.close();
    }
}
