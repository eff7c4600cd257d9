/**
 * What the rooms of the transport share: its settings, listener, counters, clock and sockets. It depends on none of
 * them.
 */
@NullMarked
package dev.afterglow.net.internal.common;

import org.jspecify.annotations.NullMarked;
