package dev.afterglow.consensus.node.internal.http;

/** What all connections of one server share. */
record ServerState(
        Endpoints endpoints,
        OriginGuard guard,
        RateLimiter rates,
        ClientMemory memory,
        Seats seats,
        SlowLane slowLane) {}
