package dev.afterglow.consensus.node.internal.http;

import java.util.concurrent.atomic.AtomicLong;

/**
 * What all connections of one server share.
 *
 * @param unsentBytes the replies that clients have yet to read
 */
record ServerState(Endpoints endpoints, OriginGuard guard, RateLimiter rates, AtomicLong unsentBytes) {
    static final int MAX_BODY_BYTES = 1 << 20;
}
