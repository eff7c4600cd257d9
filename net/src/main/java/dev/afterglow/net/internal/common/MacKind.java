package dev.afterglow.net.internal.common;

/** How datagrams are tagged. All members of a network use the same, so the network id must imply it. */
public enum MacKind {
    /**
     * SHA-256 over key, packet number, length and datagram, for version 1 networks. The leading length and the
     * truncated tag each rule out length extension.
     */
    PREFIX_SHA_256,
    /** HMAC-SHA-256 (RFC 2104) over packet number and datagram. */
    HMAC_SHA_256
}
