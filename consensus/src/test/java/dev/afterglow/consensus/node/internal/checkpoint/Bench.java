package dev.afterglow.consensus.node.internal.checkpoint;

import dev.afterglow.consensus.node.internal.checkpoint.Checkpoints.Proven;
import dev.afterglow.consensus.node.internal.checkpoint.Neighbours.Role;
import dev.afterglow.consensus.node.internal.proof.DoubleSigning;
import dev.afterglow.consensus.node.internal.proof.Endorsement;
import dev.afterglow.consensus.node.internal.proof.ScriptedChain;
import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.store.ChainStore;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Certifiers with real stores and real execution, joined by a queue, in virtual time. A link has its node's number. */
final class Bench implements AutoCloseable {
    private static final long STEP_NANOS = Duration.ofMillis(10).toNanos();

    record Frame(int from, int to, byte[] bytes) {
        int tag() {
            return bytes[0];
        }
    }

    final class Member implements Gatherer.Findings {
        final int number;
        final ChainStore store;
        final BlockExecutor executor;
        final List<Proven> proven = new ArrayList<>();
        CheckpointArchive archive;
        Certifier certifier;
        int rejected;

        private Member(int number, boolean odd) {
            this.number = number;
            this.store = ChainStore.open(
                    folder.resolve("node" + number), chain.genesis().networkId());
            this.executor = chain.newExecutor(odd);
            restart();
        }

        /** Forgets all but what is stored, links included. */
        void restart() {
            archive = new CheckpointArchive(chain.genesis(), store.checkpoints());
            certifier = new Certifier(
                    chain.genesis(),
                    ScriptedChain.identity(number),
                    new ExecutedCheckpoints(executor),
                    archive,
                    (link, bytes) -> queue.add(new Frame(number, link, bytes)),
                    this);
        }

        Member execute() {
            chain.blocks().stream()
                    .filter(block -> block.slot() > executor.appliedSlot())
                    .forEach(executor::apply);
            return this;
        }

        /** Hears a frame from a link that no member need be behind. */
        void hear(int link, CheckpointFrame frame) {
            certifier.onFrame(link, frame.toBytes(), now);
        }

        List<Integer> signersAt(long slot) {
            SignedCheckpoint signed = archive.provenFrom(slot);
            return signed == null || signed.slot() != slot
                    ? List.of()
                    : signed.signatures().stream().map(Endorsement::signer).toList();
        }

        @Override
        public void onProven(Proven checkpoint) {
            proven.add(checkpoint);
        }

        @Override
        public void onEvidence(DoubleSigning evidence) {}

        @Override
        public void onRejected() {
            rejected++;
        }
    }

    final List<Frame> sent = new ArrayList<>();
    Predicate<Frame> lost = frame -> false;

    private final Path folder;
    private final ScriptedChain chain;
    private final Map<Integer, Member> members = new TreeMap<>();
    private final Queue<Frame> queue = new ArrayDeque<>();
    private long now;

    Bench(Path folder, ScriptedChain chain) {
        this.folder = folder;
        this.chain = chain;
    }

    Member add(int number) {
        return add(number, false);
    }

    Member add(int number, boolean odd) {
        Member member = new Member(number, odd);
        members.put(number, member);
        return member;
    }

    void peer(Member one, Member other) {
        one.certifier.onLinkUp(other.number, Role.PEER);
        other.certifier.onLinkUp(one.number, Role.PEER);
    }

    void follow(Member follower, Member source) {
        source.certifier.onLinkUp(follower.number, Role.GUEST);
        follower.certifier.onLinkUp(source.number, Role.SOURCE);
    }

    void run(int millis) {
        long end = now + Duration.ofMillis(millis).toNanos();
        for (; now < end; now += STEP_NANOS) {
            members.values().forEach(member -> member.certifier.work(now));
            for (Frame frame = queue.poll(); frame != null; frame = queue.poll()) {
                sent.add(frame);
                Member receiver = members.get(frame.to());
                if (receiver != null && !lost.test(frame)) {
                    receiver.certifier.onFrame(frame.from(), frame.bytes(), now);
                }
            }
        }
    }

    @Override
    public void close() {
        members.values().forEach(member -> member.store.close());
    }
}
