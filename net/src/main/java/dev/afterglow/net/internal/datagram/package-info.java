/**
 * Authenticated datagrams, reliable or not. {@code Datagrams} owns the UDP socket and drives one {@code DatagramLink}
 * a peer, which has no I/O of its own.
 */
@NullMarked
package dev.afterglow.net.internal.datagram;

import org.jspecify.annotations.NullMarked;
