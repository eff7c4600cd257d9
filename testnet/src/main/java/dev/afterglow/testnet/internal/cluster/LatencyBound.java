package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.driver.ScheduledKeys;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.genesis.KeyLayout;
import dev.afterglow.consensus.node.internal.home.Folders;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.dqs.keys.KeySchedule;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.SigningJournal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * The least latency that this machine allows without added delay: the steps of the fast path that must follow each
 * other, each timed alone and with warm caches. Times are medians, in milliseconds.
 *
 * @param verifications the leader's signature, and the fewest others' votes that complete the fast quorum
 */
record LatencyBound(double hop, double sign, double verify, int verifications, double sync) {
    private static final int SAMPLES = 15;

    /** Leader to relay, relay to node, and the vote. */
    private static final int HOPS = 3;

    /** The slice and the vote. */
    private static final int SIGNATURES = 2;

    private static final int VOTE_BYTES = 650;
    private static final int TIMEOUT_MILLIS = 5_000;

    private interface Step {
        void run(int slot) throws IOException;
    }

    /** Measures with a throwaway key, and with a journal in a new folder inside this one, so on the same disk. */
    static LatencyBound measure(Genesis network, Path folder) throws IOException, InterruptedException {
        Genesis.Tuning tuning = network.tuning();
        Identity identity = Identity.random();
        KeySchedule schedule = KeyLayout.schedule(
                        tuning.version(), Hash.ZERO, tuning.scheme().keyScheme(), tuning.winternitz(), SAMPLES + 1, 1)
                .build();
        ScheduledKeys keys = new ScheduledKeys(schedule, List.of(identity.publicIdentity()), 0, identity, 1);
        keys.accept(keys.generate(0, () -> {}));
        IntStream.rangeClosed(1, SAMPLES).forEach(slot -> keys.prepare(Kind.NOTAR, slot));
        List<Signed> votes = new ArrayList<>();
        double sign = median(slot -> votes.add(new Signed(0, vote(slot), keys.sign(vote(slot)))));
        double verify = median(slot -> {
            if (!keys.verify(List.of(votes.get(slot - 1)))[0]) {
                throw new AssertionError("our own signature failed");
            }
        });
        return new LatencyBound(hopMillis(), sign, verify, fastQuorumSize(network), syncMillis(folder));
    }

    double millis() {
        return HOPS * hop + SIGNATURES * sign + verifications * verify + sync;
    }

    String describe(double latency) {
        return String.format(
                Locale.ROOT,
                "the median block took %.1f times this machine's lower bound of %.2f ms (%d hops of %.3f, %d signatures of %.3f, %d verifications of %.3f, a sync of %.2f)",
                latency / millis(),
                millis(),
                HOPS,
                hop,
                SIGNATURES,
                sign,
                verifications,
                verify,
                sync);
    }

    /** A node need not verify its own vote, and the leader's slice takes that place. */
    private static int fastQuorumSize(Genesis network) {
        ValidatorSet validators = network.validators();
        int size = 0;
        for (long missing = network.parameters().fastQuorum(); missing > 0; size++) {
            missing -= validators.stakeOf(validators.atRank(size));
        }
        return size;
    }

    private static double hopMillis() throws IOException, InterruptedException {
        try (DatagramSocket near = new DatagramSocket(0, InetAddress.getLoopbackAddress());
                DatagramSocket far = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            near.setSoTimeout(TIMEOUT_MILLIS);
            far.setSoTimeout(TIMEOUT_MILLIS);
            Thread echo = new Thread(() -> echo(far), "afterglow-echo");
            echo.start();
            DatagramPacket packet = new DatagramPacket(new byte[VOTE_BYTES], VOTE_BYTES, far.getLocalSocketAddress());
            double roundTrip = median(slot -> {
                near.send(packet);
                near.receive(packet);
            });
            echo.join();
            return roundTrip / 2;
        }
    }

    private static void echo(DatagramSocket socket) {
        DatagramPacket packet = new DatagramPacket(new byte[VOTE_BYTES], VOTE_BYTES);
        try {
            for (int i = 0; i < SAMPLES; i++) {
                socket.receive(packet);
                socket.send(packet);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static double syncMillis(Path parent) throws IOException {
        Path folder = Files.createTempDirectory(parent, "bound-");
        try {
            SigningJournal.create(folder.resolve(Node.JOURNAL_FOLDER), Hash.ZERO, 0);
            try (SigningJournal journal = SigningJournal.open(folder.resolve(Node.JOURNAL_FOLDER), Hash.ZERO, 0)) {
                return median(slot -> {
                    journal.carry(slot, ByteWriter.encode(Block.genesis(Hash.ZERO), Block::write));
                    journal.append(slot, Kind.NOTAR.ordinal(), 0, ByteWriter.encode(vote(slot), Statement::write));
                    journal.sync();
                });
            }
        } finally {
            Folders.delete(folder);
        }
    }

    private static Statement vote(int slot) {
        return new Statement(Kind.NOTAR, slot, 0, new Hash(slot, 0, 0, 0));
    }

    private static double median(Step step) throws IOException {
        long[] nanos = new long[SAMPLES];
        for (int i = 0; i < SAMPLES; i++) {
            long start = System.nanoTime();
            step.run(i + 1);
            nanos[i] = System.nanoTime() - start;
        }
        Arrays.sort(nanos);
        return nanos[SAMPLES / 2] / 1e6;
    }
}
