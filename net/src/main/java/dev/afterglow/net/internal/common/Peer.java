package dev.afterglow.net.internal.common;

/**
 * A member of the network.
 *
 * @param publicKey its raw ML-DSA-65 public key, 1,952 bytes
 * @param host an IP address, or a name that is resolved anew for each connection
 * @param port its UDP and TCP port
 */
public record Peer(byte[] publicKey, String host, int port) {
    public Peer {
        if (port < 0 || port > 0xffff) throw new IllegalArgumentException("no such port: " + port);
    }
}
