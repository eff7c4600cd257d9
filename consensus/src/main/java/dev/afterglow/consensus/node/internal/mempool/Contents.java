package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.Set;

/** What a block holds, as far as a leader that builds on it must know. */
record Contents(BlockId id, BlockId parent, Set<Hash> ids, Set<Origin> origins) {}
