package dev.afterglow.net.internal.datagram;

/** Accepts each packet number once, and none that is more than 255 behind the highest. */
final class ReplayWindow {
    private final BitRing seen = new BitRing();
    private long highest = -1;

    /** The packet number nearest to the highest that ends in these 24 bits. The tag covers all 64. */
    long expand(long lowBits) {
        return highest + ((lowBits - highest) << 40 >> 40);
    }

    /** Call only for authentic datagrams. */
    boolean accept(long packet) {
        if (packet > highest) {
            for (long skipped = Math.max(highest + 1, packet - BitRing.SIZE); skipped < packet; skipped++)
                seen.clear(skipped);
            highest = packet;
        } else if (highest - packet >= BitRing.SIZE || seen.get(packet)) {
            return false;
        }
        seen.set(packet);
        return true;
    }
}
