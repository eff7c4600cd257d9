package dev.afterglow.testnet.internal.latency;

import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.coding.Coder;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.dqs.Fraction;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.testnet.internal.cost.Measured;
import dev.afterglow.testnet.internal.cost.Timing;
import dev.afterglow.testnet.internal.sim.ForwardingKeys;
import dev.afterglow.testnet.internal.sim.StandInCoder;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One node's cores. It passes the core's calls on to the stand-ins, and charges the time that real ones would take. */
final class Processor extends ForwardingKeys implements Coder {
    /** As in the node: fewer signatures than this are not worth another thread. */
    private static final int LEAST_PER_THREAD = 4;

    /** An allowance for waking the threads that share a batch. */
    private static final double HANDOVER_MICROS = 50;

    private static final Coder CODER = new StandInCoder();

    private final Sizes sizes;
    private final int threads;

    private final long[] spareCoreFreeAt;
    /** The signatures of the certificates that this node has made and not yet sent. */
    private final Set<byte[]> built = Collections.newSetFromMap(new IdentityHashMap<>());

    private double waitedMicros;
    private double spentMicros;

    Processor(Keys keys, Sizes sizes, int cores) {
        super(keys);
        this.sizes = sizes;
        // On two cores the node leaves the second to the disk and to keys.
        this.threads = cores > 2 ? cores : 1;
        this.spareCoreFreeAt = new long[Math.max(1, cores - 1)];
    }

    /** Returns how long the calls since the last such question have held up the consensus thread. */
    long takeNanos() {
        long nanos = nanos(waitedMicros);
        waitedMicros = 0;
        return nanos;
    }

    /** Returns the node's own choice for its cores. Votes that are verified as one gain nothing from a head start. */
    Fraction verifyAhead() {
        if (sizes.checksVotesAsOne()) {
            return Fraction.percent(0);
        }
        return threads > 1 ? Fraction.percent(100) : Setup.VERIFY_A_QUORUM_AHEAD;
    }

    /** Returns the time spent on all cores so far. */
    long spentNanos() {
        return nanos(spentMicros);
    }

    /** Returns, once, the time to build a certificate that this node has made; 0 for one that it only passes on. */
    double takeBuildMicros(SignedCertificate certificate) {
        return built.remove(certificate.signature()) ? sizes.aggregate().build() : 0;
    }

    /** Queues work beside the consensus thread, and returns when it ends; never, if the queue is hopelessly long. */
    long inBackground(double micros, long now) {
        int core = 0;
        for (int other = 1; other < spareCoreFreeAt.length; other++) {
            core = spareCoreFreeAt[other] < spareCoreFreeAt[core] ? other : core;
        }
        if (spareCoreFreeAt[core] - now > Uplink.LONGEST_QUEUE) {
            return ModelledNetwork.NEVER;
        }
        spentMicros += micros;
        spareCoreFreeAt[core] = Math.max(now, spareCoreFreeAt[core]) + nanos(micros);
        return spareCoreFreeAt[core];
    }

    @Override
    public byte[] sign(Statement statement) {
        charge(sizes.timing(statement.kind()).sign());
        return super.sign(statement);
    }

    @Override
    public boolean[] verify(List<Signed> messages) {
        int[] byKind = new int[Kind.ALL.size()];
        for (Signed message : messages) {
            byKind[message.kind().ordinal()]++;
        }
        for (Kind kind : Kind.ALL) {
            chargeBatch(sizes.timing(kind), byKind[kind.ordinal()]);
        }
        return super.verify(messages);
    }

    @Override
    public byte[] aggregate(List<Signed> votes) {
        byte[] signature = super.aggregate(votes);
        built.add(signature);
        return signature;
    }

    @Override
    public boolean isSigned(SignedCertificate certificate) {
        if (sizes.aggregate().carriesVotes()) {
            chargeBatch(sizes.timing(Kind.NOTAR), certificate.votes());
        } else {
            charge(sizes.aggregate().verify(certificate.votes()));
        }
        return super.isSigned(certificate);
    }

    @Override
    public long nanosPerVerification() {
        return sizes.checksVotesAsOne() ? 0 : nanos(sizes.timing(Kind.NOTAR).further()) / threads;
    }

    @Override
    public int findForged(List<Attested> messages) {
        messages.forEach(
                attested -> charge(sizes.timing(attested.message().kind()).further()));
        return super.findForged(messages);
    }

    @Override
    public List<Shred> encode(Slice slice) {
        charge(Measured.encode(sizes.ofSlice(slice.index())));
        return CODER.encode(slice);
    }

    @Override
    public Hash rootOf(Shred shred) {
        charge(Measured.rootOf(sizes.ofSlice(shred.slice())));
        return CODER.rootOf(shred);
    }

    @Override
    public @Nullable Slice decode(Hash root, List<Shred> shreds) {
        charge(Measured.decode(sizes.ofSlice(shreds.get(0).slice())));
        return CODER.decode(root, shreds);
    }

    private void chargeBatch(Timing timing, int signatures) {
        int parts = sizes.checksVotesAsOne() ? 1 : Math.max(1, Math.min(threads, signatures / LEAST_PER_THREAD));
        double shared = timing.verify((signatures + parts - 1) / parts);
        if (shared + HANDOVER_MICROS < timing.verify(signatures)) {
            waitedMicros += shared + HANDOVER_MICROS;
            spentMicros += timing.verify(signatures) + (parts - 1) * (timing.verify() - timing.further());
        } else {
            charge(timing.verify(signatures));
        }
    }

    private void charge(double micros) {
        waitedMicros += micros;
        spentMicros += micros;
    }

    private static long nanos(double micros) {
        return Math.round(micros * 1000);
    }
}
