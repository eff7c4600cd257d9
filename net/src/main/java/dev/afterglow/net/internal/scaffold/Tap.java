package dev.afterglow.net.internal.scaffold;

import dev.afterglow.net.internal.common.TrafficClass;
import dev.afterglow.net.internal.common.TransportSeam;

/** The seam that lets a test see all that a node sends. */
@FunctionalInterface
public interface Tap extends TransportSeam {
    @Override
    void onSend(int peer, TrafficClass traffic, byte[] message);
}
