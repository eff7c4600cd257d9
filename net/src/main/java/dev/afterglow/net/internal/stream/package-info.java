/** One TLS connection a peer: dialling, accepting, the hello that supplies the datagram keys, and frames. */
@NullMarked
package dev.afterglow.net.internal.stream;

import org.jspecify.annotations.NullMarked;
