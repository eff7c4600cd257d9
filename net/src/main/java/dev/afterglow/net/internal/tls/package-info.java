/** Post-quantum TLS engines whose two ends are pinned to the members' keys. It knows no sockets. */
@NullMarked
package dev.afterglow.net.internal.tls;

import org.jspecify.annotations.NullMarked;
