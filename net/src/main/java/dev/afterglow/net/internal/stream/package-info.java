/** One TLS connection for each peer, guest and source: dialling, accepting, the hello, and frames. */
@NullMarked
package dev.afterglow.net.internal.stream;

import org.jspecify.annotations.NullMarked;
