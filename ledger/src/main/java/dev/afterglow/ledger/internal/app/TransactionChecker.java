package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * One node's stateless checks, with the latest verdicts remembered, so that the mempool, a look ahead at a block and
 * its execution share one signature verification. Thread-safe; different transactions are checked in parallel.
 */
public final class TransactionChecker {
    /** About 25 seconds of 2,500 transactions each, in some 20 MB once full. */
    static final int CAPACITY = 1 << 16;

    private final Application application;
    private final Hash network;
    private final ApplicationCalls calls;
    private final int capacity;
    private final Map<Hash, Check> recent = new LinkedHashMap<>();
    private final LongAdder checksRun = new LongAdder();

    TransactionChecker(Application application, Hash network, ApplicationCalls calls, int capacity) {
        this.application = application;
        this.network = network;
        this.calls = calls;
        this.capacity = capacity;
    }

    /** Checks the transaction at this index of a block. */
    public Verdict check(Block block, int index) {
        return check(block.transactionId(index), block.transactions().get(index));
    }

    Verdict check(Hash id, byte[] transaction) {
        return remembered(id).verdict(id, transaction);
    }

    /** Returns how often the application's check has really run. */
    public long checksRun() {
        return checksRun.sum();
    }

    private synchronized Check remembered(Hash id) {
        Check check = recent.computeIfAbsent(id, absent -> new Check());
        if (recent.size() > capacity) {
            recent.remove(recent.keySet().iterator().next());
        }
        return check;
    }

    private Verdict run(Hash id, byte[] transaction) {
        if (transaction.length == 0 || transaction.length > Block.MAX_TRANSACTION_BYTES) {
            return Verdict.refused(
                    id, "a transaction has 1 to " + Block.MAX_TRANSACTION_BYTES + " bytes, not " + transaction.length);
        }
        checksRun.increment();
        try {
            Origin origin = calls.call(
                    () -> "checking transaction " + id,
                    () -> Objects.requireNonNull(
                            application.check(transaction.clone(), network.toBytes()), "check returned null"));
            return new Verdict(id, origin, null);
        } catch (RefusedException e) {
            return Verdict.refused(id, e.getMessage());
        }
    }

    /** A second thread that wants the same verdict waits for the first, rather than verify again. */
    private final class Check {
        private @Nullable Verdict verdict;

        synchronized Verdict verdict(Hash id, byte[] transaction) {
            if (verdict == null) {
                verdict = run(id, transaction);
            }
            return verdict;
        }
    }
}
