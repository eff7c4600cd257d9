package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.internal.app.Verdict;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.concurrent.CompletableFuture;

/** A checked transaction in the mempool. */
final class Entry {
    static final int OWN = -1;
    static final long NONE = -1;

    /** About what the mempool spends on a transaction beside its bytes. */
    private static final int OVERHEAD_BYTES = 512;

    final Hash id;
    final byte[] bytes;
    final Origin origin;
    final long arrival;
    final CompletableFuture<KnownTransaction> outcome = new CompletableFuture<>();

    /** Who forwarded it and answers for it, or {@link #OWN} if a client gave it to this node. */
    int peer;

    long acceptedAt;
    long admittedAt;

    /** For a forwarded one: the slot in which it last came. */
    long receivedSlot;

    /** For an own one: whether an unexecuted block holds it, on the chain that consensus favours. */
    boolean inBlock;

    /** The last window whose leader has it. */
    long forwardedWindow = NONE;

    Entry(Verdict verdict, byte[] bytes, int peer, long arrival) {
        this.id = verdict.id();
        this.origin = verdict.origin();
        this.bytes = bytes;
        this.peer = peer;
        this.arrival = arrival;
    }

    static long costOf(byte[] bytes) {
        return (long) bytes.length + OVERHEAD_BYTES;
    }

    boolean isOwn() {
        return peer == OWN;
    }

    boolean awaitsBlock() {
        return isOwn() && !inBlock;
    }
}
