package dev.afterglow.net.internal.common;

/** Why something was thrown away. */
public enum TransportDrop {
    /** A datagram longer than any that we send. */
    OVERSIZED,
    /** A datagram too short for a header and a tag. */
    TRUNCATED,
    /** A datagram or hello of an unknown wire version. */
    VERSION,
    /** A datagram from a number that is no peer's, or whose link has no keys. */
    UNKNOWN_SENDER,
    /** A datagram whose tag is wrong: forged, damaged, or made for an earlier connection. */
    BAD_MAC,
    /** A datagram seen before, or too old to tell. */
    REPLAYED,
    /** An authentic datagram, frame or hello that breaks the format. */
    MALFORMED,
    /** A datagram or connection beyond its sender's rate. */
    RATE_LIMITED,
    /** A reliable message that was delivered before. */
    DUPLICATE,
    /** An outgoing message pushed out of a full queue, or a frame refused by one. */
    QUEUE_FULL,
    /** An outgoing message or frame for a peer that is not connected. */
    NOT_CONNECTED,
    /** A datagram that the operating system would not send. */
    SEND_FAILED,
    /** A datagram that the link shim lost on purpose. */
    SHIM_LOSS,
    /** A connection whose TLS handshake failed or took too long. */
    HANDSHAKE_FAILED,
    /** A connection closed because too many were unauthenticated. */
    TOO_MANY_HANDSHAKES,
    /** A connection from a member that runs another network. */
    WRONG_NETWORK,
    /** A connection given up because the peer fell silent. */
    SILENT,
    /** An incoming frame that was passed over, since its first bytes showed it to be unwanted or too long. */
    FRAME_REFUSED,
    /** An outgoing frame longer than any that a stream carries. */
    FRAME_TOO_LONG,
    /** A peer that lost its connection and queues because the memory for all peers had run out. */
    OVER_BUDGET,
    /** A look-up of a peer's host name that found nothing. */
    UNKNOWN_HOST,
    /** A connection from an identity that is not a peer, or not yet. */
    NOT_A_PEER,
    /** A guest that was turned away, or gave way to one from a less busy address, since all seats were taken. */
    NO_SEAT,
    /** A guest that lost its seat because it did not read what it was sent. */
    NOT_READING
}
