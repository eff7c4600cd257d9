package dev.afterglow.consensus.node.internal.follow;

import dev.afterglow.consensus.node.internal.driver.FrameOwner;
import dev.afterglow.consensus.node.internal.driver.Room;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.TransportListener;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.IntConsumer;

/**
 * Hears the links to guests and sources, on their own thread. Following's frames go straight to it. Links, and the frames
 * of other rooms, go on to the consensus thread, where rooms expect them. The core and the mempool's frames are for peers.
 */
final class GuestDoor implements TransportListener {
    private static final int FIRST_OPEN_TAG = 67;
    /** Past this much on its way to the consensus thread, the guests' thread waits. */
    private static final int MOST_WAITING_KIB = 4 << 10;

    private static final int FRAME_KIB = 16;
    private static final int WAIT_MILLIS = 100;

    private final Room rooms;
    private final Map<Integer, FrameOwner> direct;
    private final Transport transport;
    private final IntConsumer onMalformed;
    private final Consumer<Throwable> onFailure;
    private final Semaphore waitingKib = new Semaphore(MOST_WAITING_KIB);

    private volatile Map<Integer, FrameOwner> owners = Map.of();

    GuestDoor(
            Room rooms,
            Map<Integer, FrameOwner> direct,
            Transport transport,
            IntConsumer onMalformed,
            Consumer<Throwable> onFailure) {
        this.rooms = rooms;
        this.direct = direct;
        this.transport = transport;
        this.onMalformed = onMalformed;
        this.onFailure = onFailure;
    }

    /** Must come after all rooms were added, and before any link is up. */
    void open() {
        owners = Map.copyOf(rooms.frames());
    }

    @Override
    public void onConnected(int link) {
        onConsensusThread(FRAME_KIB, () -> rooms.onLinkUp(link));
    }

    @Override
    public void onDisconnected(int link) {
        onConsensusThread(FRAME_KIB, () -> rooms.onLinkDown(link));
    }

    @Override
    public boolean admitsFrame(int link, int length, byte[] head) {
        int tag = head[0] & 0xff;
        FrameOwner owner = owners.get(tag);
        return tag >= FIRST_OPEN_TAG && owner != null && owner.admits(link, length);
    }

    @Override
    public void onFrame(int link, byte[] frame) {
        int tag = frame[0] & 0xff;
        Runnable delivery = () -> {
            try {
                Objects.requireNonNull(owners.get(tag)).onFrame(link, frame);
            } catch (MalformedException e) {
                onMalformed.accept(link);
            }
        };
        if (direct.containsKey(tag)) {
            delivery.run();
        } else {
            onConsensusThread(Math.min(MOST_WAITING_KIB, FRAME_KIB + frame.length / 1024), delivery);
        }
    }

    @Override
    public void onMessage(int link, byte[] message) {
        throw new AssertionError("link " + link + " has no datagrams");
    }

    @Override
    public void onFailure(Throwable cause) {
        onFailure.accept(cause);
    }

    private void onConsensusThread(int kib, Runnable task) {
        try {
            while (!waitingKib.tryAcquire(kib, WAIT_MILLIS, TimeUnit.MILLISECONDS)) {
                if (transport.eventLoop().isShuttingDown()) {
                    return;
                }
            }
            transport.eventLoop().execute(() -> {
                try {
                    task.run();
                } catch (RuntimeException | Error e) {
                    onFailure.accept(e);
                } finally {
                    waitingKib.release(kib);
                }
            });
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (RejectedExecutionException closing) {
            waitingKib.release(kib);
        }
    }
}
