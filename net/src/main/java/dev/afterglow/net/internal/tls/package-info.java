/** Post-quantum TLS engines whose two ends prove their identities. It knows no sockets. */
@NullMarked
package dev.afterglow.net.internal.tls;

import org.jspecify.annotations.NullMarked;
