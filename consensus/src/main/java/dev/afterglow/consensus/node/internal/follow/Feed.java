package dev.afterglow.consensus.node.internal.follow;

import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.node.internal.driver.PeerFrames;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.Proofs;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.Links;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Serves the committed chain to those who follow this node. It has no thread, clock or socket.
 *
 * <p>Each link has one request at a time, and gets nothing while it has yet to read what it was sent. Peers come before
 * guests, and within each kind the links take turns.
 */
final class Feed {

    /** The blocks in the replies to all followers together, which is half of the guests' memory. */
    private static final long BYTES_OF_ALL = 16 << 20;

    private static final long LEAST_REPLY_BYTES = 128 << 10;
    private static final long MOST_REPLY_BYTES = 2 << 20;
    /** So much may be waiting for a link that is reading, such as a checkpoint's signatures. */
    private static final long MOST_UNREAD_BYTES = 64 << 10;

    private record Answer(FollowMessage.Request request, long tip, byte[] frame) {}

    private final ChainStore chain;
    private final PeerFrames port;
    private final IntToLongFunction unreadBytes;
    /** By link: what each watcher was last told. */
    private final Map<Integer, FollowMessage.@Nullable Held> watchers = new HashMap<>();
    /** By link, in the order of their turns. */
    private final Map<Integer, FollowMessage.Request> waiting = new LinkedHashMap<>();
    /** Followers that keep up all ask for the same, and share one frame. */
    private @Nullable Answer latest;

    Feed(ChainStore chain, PeerFrames port, IntToLongFunction unreadBytes) {
        this.unreadBytes = unreadBytes;
        this.chain = chain;
        this.port = port;
    }

    void onWatch(int link, boolean on) {
        if (on) {
            watchers.put(link, null);
        } else {
            onLinkDown(link);
        }
    }

    void onRequest(int link, FollowMessage.Request request) {
        waiting.put(link, request);
    }

    void onLinkDown(int link) {
        watchers.remove(link);
        waiting.remove(link);
    }

    boolean isIdle() {
        return watchers.isEmpty() && waiting.isEmpty();
    }

    /** Tells the watchers that have yet to hear it how far the chain reaches. */
    void announce() {
        FollowMessage.Held held =
                new FollowMessage.Held(chain.firstSlot(), chain.tip().slot());
        byte[] frame = held.encode();
        for (Map.Entry<Integer, FollowMessage.@Nullable Held> watcher : watchers.entrySet()) {
            if (!held.equals(watcher.getValue()) && isReading(watcher.getKey()) && port.send(watcher.getKey(), frame)) {
                watcher.setValue(held);
            }
        }
    }

    /** Answers one request. Returns the length of the reply, or 0 if none can be sent now. */
    int answerNext() {
        Optional<Integer> next = waiting.keySet().stream()
                .filter(this::isReading)
                .min(Comparator.comparing(link -> !Links.isPeer(link)));
        if (next.isEmpty()) {
            return 0;
        }
        int link = next.get();
        FollowMessage.Request request = Objects.requireNonNull(waiting.remove(link));
        byte[] frame = frameFor(request);
        if (port.send(link, frame)) {
            return frame.length;
        }
        waiting.put(link, request);
        return 0;
    }

    private boolean isReading(int link) {
        return unreadBytes.applyAsLong(link) <= MOST_UNREAD_BYTES;
    }

    private byte[] frameFor(FollowMessage.Request request) {
        long tip = chain.tip().slot();
        if (latest == null || latest.tip != tip || !latest.request.equals(request)) {
            byte[] frame = reply(request, tip).encode();
            latest = new Answer(
                    request, tip, frame.length <= Transport.MAX_FRAME ? frame : FollowMessage.Reply.NOTHING.encode());
        }
        return latest.frame;
    }

    private FollowMessage.Reply reply(FollowMessage.Request request, long tip) {
        if (request instanceof FollowMessage.BlockRequest wanted) {
            return new FollowMessage.Reply(
                    null, wanted.block().slot() > tip ? List.of() : blocks(wanted.block(), request));
        }
        long next = request.aboveSlot() + 1;
        Proofs.Finality stored =
                (next < chain.firstSlot() || next > tip) ? null : chain.proofs().finalityAtOrAfter(next);
        if (stored == null) {
            return FollowMessage.Reply.NOTHING;
        }
        FinalityProof proof = ByteReader.parse(stored.proof(), FinalityProof::read);
        return new FollowMessage.Reply(proof, blocks(proof.block(), request));
    }

    private List<Block> blocks(BlockId newest, FollowMessage.Request request) {
        long share = BYTES_OF_ALL / Math.max(1, watchers.size());
        long bytes = Math.max(LEAST_REPLY_BYTES, Math.min(MOST_REPLY_BYTES, share));
        return chain.ancestors(newest, request.aboveSlot(), FollowMessage.MOST_BLOCKS, bytes);
    }
}
