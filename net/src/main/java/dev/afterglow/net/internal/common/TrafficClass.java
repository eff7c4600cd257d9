package dev.afterglow.net.internal.common;

/** The classes by which bytes are sent and counted. */
public enum TrafficClass {
    /** Messages sent until acknowledged, with their share of headers, their acknowledgements and retransmissions. */
    RELIABLE,
    /** Messages sent once, with their share of headers. */
    UNRELIABLE,
    /** Datagrams that only open a link or show that an idle one lives. */
    KEEP_ALIVE,
    /** Frames with their length prefixes, without TLS's own bytes. */
    STREAM
}
