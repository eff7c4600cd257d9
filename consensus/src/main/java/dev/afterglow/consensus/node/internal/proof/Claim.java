package dev.afterglow.consensus.node.internal.proof;

import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.List;

/** What a proof in JSON says, read but not checked. */
public sealed interface Claim {
    Hash network();

    /**
     * A block is final.
     *
     * @param headers the block's own, then its descendants' up to the one that is certified
     * @param certificates in place of the messages, where certificates travel whole
     */
    record Final(
            Hash network,
            BlockId block,
            List<BlockHeader> headers,
            List<Attested> messages,
            List<SignedCertificate> certificates)
            implements Claim {}

    /** A validator cast conflicting votes in a slot. */
    record Misbehaviour(Hash network, int validator, long slot, Evidence evidence) implements Claim {}
}
