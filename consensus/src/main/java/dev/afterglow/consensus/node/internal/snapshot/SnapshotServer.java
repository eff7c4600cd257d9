package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.consensus.node.internal.checkpoint.CheckpointArchive;
import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import dev.afterglow.ledger.internal.app.CheckpointView;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.StoreException;
import dev.afterglow.ledger.internal.tree.StateChunk;
import dev.afterglow.net.internal.Transport;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Keeps a few checkpoints' states, and answers requests for them, one at a time, on a thread that no vote waits for. */
final class SnapshotServer implements AutoCloseable {
    /** A link that has yet to read this much gets no further answer built. */
    private static final long MOST_UNREAD_BYTES = 4L * SnapshotWriter.CHUNK_BYTES;
    /** For all links together, since the thread that votes also encrypts the answers. */
    private static final long BYTES_PER_SECOND = 32 << 20;

    private static final class Kept {
        final CheckpointView view;
        /** Found once, since the signatures of old checkpoints are thinned out. */
        @Nullable
        SnapshotHead head;
        /** Whether a chunk is being read, which closing the view would have to wait for. */
        boolean inUse;

        boolean expired;

        Kept(CheckpointView view) {
            this.view = view;
        }
    }

    private final Stores stores;
    private final CheckpointArchive archive;
    private final Transport transport;
    private final Tally tally;
    private final Routine routine;
    /** Has a lock of its own, so that the consensus thread never waits for the disk. */
    private final Requests requests = new Requests();

    private final Shelf<Kept> shelf = new Shelf<>();

    SnapshotServer(Stores stores, CheckpointArchive archive, Transport transport, Tally tally, Routine routine) {
        this.stores = stores;
        this.archive = archive;
        this.transport = transport;
        this.tally = tally;
        this.routine = routine;
    }

    /** Lets go of what was kept, and begins with the latest checkpoint of the state in use. */
    synchronized void restock() {
        shelf.clear().forEach(this::release);
        Checkpoint latest = stores.executor().lastCheckpoint();
        if (latest != null) {
            onCheckpoint(latest.slot());
        }
    }

    synchronized void onCheckpoint(long slot) {
        CheckpointView view = shelf.holds(slot) ? null : stores.executor().pinCheckpoint(slot);
        if (view != null) {
            shelf.put(slot, new Kept(view));
        }
        expire();
    }

    /** Returns the first slot that a snapshot on offer needs to reach the present. */
    synchronized long keepFrom() {
        expire();
        return shelf.keepFrom();
    }

    private void expire() {
        shelf.expire(System.nanoTime()).forEach(this::release);
    }

    private void release(Kept kept) {
        kept.expired = true;
        if (!kept.inUse) {
            kept.view.close();
        }
    }

    /** Returns at once. One who gets no answer asks again. */
    void onRequest(int link, SnapshotMessage request) {
        synchronized (requests) {
            if (!requests.add(link, request)) {
                tally.add(Tally.Count.REQUEST_DROPPED);
                return;
            }
        }
        routine.submit(this::serveNext);
    }

    private void serveNext() {
        Requests.Turn turn;
        synchronized (requests) {
            turn = requests.next();
        }
        if (!transport.counters().isConnected(turn.link())
                || transport.queuedFrameBytes(turn.link()) >= MOST_UNREAD_BYTES) {
            tally.add(Tally.Count.REQUEST_DROPPED);
            return;
        }
        byte[] frame = answer(turn.request()).toFrame();
        transport.sendFrame(turn.link(), frame);
        LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(frame.length) / BYTES_PER_SECOND);
    }

    private SnapshotMessage answer(SnapshotMessage request) {
        if (request instanceof SnapshotMessage.Ask ask) {
            return offer(ask.held());
        }
        return request instanceof SnapshotMessage.HeadRequest wanted
                ? head(wanted.slot())
                : chunk((SnapshotMessage.ChunkRequest) request);
    }

    private synchronized SnapshotMessage offer(long held) {
        long now = System.nanoTime();
        shelf.use(held, now);
        ChainStore chain = stores.chain();
        return new SnapshotMessage.Offer(
                chain.firstSlot(), chain.tip().slot(), shelf.offer(kept -> headOf(kept) != null, now));
    }

    private synchronized SnapshotMessage head(long slot) {
        Kept kept = shelf.use(slot, System.nanoTime());
        SnapshotHead head = kept == null ? null : headOf(kept);
        return head == null ? new SnapshotMessage.Gone(slot) : new SnapshotMessage.Head(head);
    }

    private @Nullable SnapshotHead headOf(Kept kept) {
        if (kept.head == null) {
            Checkpoint own = kept.view.checkpoint();
            SignedCheckpoint signed = archive.provenFrom(own.slot());
            BlockHeader block = stores.chain().header(own.block());
            if (block != null && signed != null && signed.body().equals(own)) {
                kept.head = new SnapshotHead(block, signed);
            }
        }
        return kept.head;
    }

    private SnapshotMessage chunk(SnapshotMessage.ChunkRequest request) {
        Kept kept;
        synchronized (this) {
            kept = shelf.use(request.slot(), System.nanoTime());
            if (kept == null) {
                return new SnapshotMessage.Gone(request.slot());
            }
            kept.inUse = true;
        }
        try {
            StateChunk chunk = kept.view.chunk(request.first(), request.last(), SnapshotWriter.CHUNK_BYTES);
            tally.add(Tally.Count.CHUNK_SERVED);
            return new SnapshotMessage.Chunk(request.slot(), chunk);
        } catch (StoreException e) {
            if (e.kind() != StoreException.Kind.CLOSED) {
                throw e;
            }
            // This node has just taken a snapshot itself.
            return new SnapshotMessage.Gone(request.slot());
        } finally {
            synchronized (this) {
                kept.inUse = false;
                if (kept.expired) {
                    kept.view.close();
                }
            }
        }
    }

    /** The views go with the state. */
    @Override
    public void close() {
        routine.stop();
        routine.awaitEnd();
    }
}
