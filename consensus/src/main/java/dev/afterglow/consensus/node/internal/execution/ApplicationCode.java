package dev.afterglow.consensus.node.internal.execution;

import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.consensus.node.internal.driver.PeerFrames;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.ChainStore;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import org.jspecify.annotations.Nullable;

/**
 * Which jar this node executes, beside the one of its last start and those of its peers. Another jar is no fault, since
 * it may give the same results, but it is the first thing to know if it does not. Thread-safe.
 *
 * <p>In a version 2 network each end of a new link sends {@code 66(1) hash(32)}.
 */
public final class ApplicationCode {
    public static final int TAG = Wire.FIRST_NODE_TAG + 2;

    private final Hash own;
    private final boolean changed;
    private final PeerFrames peers;
    private final Set<Integer> others = new ConcurrentSkipListSet<>();

    /** Records the jar in the chain store. Without a jar, the application is on the class path and its hash is zero. */
    public ApplicationCode(@Nullable Path jar, ChainStore chain, PeerFrames peers) {
        this.own = jar == null ? Hash.ZERO : hashOf(jar);
        this.peers = peers;
        Hash before = chain.executed().swapCode(own);
        this.changed = before != null && !before.equals(own);
    }

    private static Hash hashOf(Path jar) {
        try {
            return Hash.of(Files.readAllBytes(jar));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public boolean changedSinceLastStart() {
        return changed;
    }

    /** Returns the linked validators that say they run another jar, in order. */
    public List<Integer> peersWithAnother() {
        return List.copyOf(others);
    }

    public void onFrame(int peer, byte[] frame) {
        Hash theirs = ByteReader.parse(frame, in -> {
            in.u8();
            return in.hash();
        });
        if (!theirs.equals(own)) {
            others.add(peer);
        }
    }

    void onLinkUp(int peer) {
        peers.send(peer, new ByteWriter().u8(TAG).hash(own).toBytes());
    }

    void onLinkDown(int peer) {
        others.remove(peer);
    }
}
