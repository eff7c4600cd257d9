package dev.afterglow.net.internal.scaffold;

import dev.afterglow.net.internal.common.TransportSeam;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The seam that links a node to {@link ScriptedPeers}, with keys chosen before it starts in place of handshakes. */
public final class PresetKeys implements TransportSeam {
    private final Map<Integer, LinkKeys> keys = new ConcurrentHashMap<>();

    public void add(int peer, byte[] nodeToPeerKey, byte[] peerToNodeKey) {
        keys.put(peer, new LinkKeys(nodeToPeerKey, peerToNodeKey));
    }

    @Override
    public @Nullable LinkKeys presetKeys(int peer) {
        return keys.get(peer);
    }
}
