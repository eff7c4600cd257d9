/**
 * Authenticated datagrams and streams between peers, who may change. It knows only bytes; {@code docs/wire.md}
 * gives the formats.
 *
 * <p>{@link dev.afterglow.net.internal.Transport} is the entry, and joins the rooms beneath it. {@code stream} uses
 * {@code tls} for its connections and hands their keys to {@code datagram}; all three rest on {@code common}. Everything
 * runs on the node's one event loop, except TLS handshakes and name look-ups.
 */
@NullMarked
package dev.afterglow.net.internal;

import org.jspecify.annotations.NullMarked;
