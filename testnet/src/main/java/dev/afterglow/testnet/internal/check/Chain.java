package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The one chain that all correct nodes must finalize. */
final class Chain {
    private final Log log;
    private final Map<BlockId, BlockHeader> headers;
    private final Map<BlockId, Host> finalizedBy = new LinkedHashMap<>();

    /** Blocks that were finalized by their own certificates. No certificate may lead around one. */
    private final NavigableMap<Long, BlockId> pinned = new TreeMap<>();

    private final Set<Certificate> certificates = new LinkedHashSet<>();
    private BlockId highest = TrialPlan.GENESIS;

    Chain(Map<BlockId, BlockHeader> headers, Log log) {
        this.headers = headers;
        this.log = log;
    }

    void onFinalized(Host host, BlockId block, boolean byOwnCertificates) {
        if (finalizedBy.putIfAbsent(block, host) == null) {
            if (block.slot() > highest.slot() ? bypasses(block, highest) : bypasses(highest, block)) {
                log.violated(
                        Property.AGREEMENT,
                        host + " finalized " + block + " and " + finalizedBy.get(highest) + " finalized " + highest
                                + ", which lie on different chains");
            }
            if (block.slot() > highest.slot()) {
                highest = block;
            }
        }
        if (byOwnCertificates && pinned.putIfAbsent(block.slot(), block) == null) {
            certificates.forEach(certificate -> compare(certificate, block));
        }
    }

    void onCertificate(Certificate certificate) {
        boolean leadsOn =
                certificate.type() == Certificate.Type.NOTAR_FALLBACK || certificate.type() == Certificate.Type.SKIP;
        if (leadsOn && certificates.add(certificate)) {
            Map.Entry<Long, BlockId> below = pinned.floorEntry(certificate.slot());
            if (below != null) {
                compare(certificate, below.getValue());
            }
        }
    }

    boolean contains(BlockId block) {
        return block.equals(ancestor(highest, block.slot()));
    }

    private void compare(Certificate certificate, BlockId finalized) {
        boolean contradicts = certificate.type() == Certificate.Type.SKIP
                ? certificate.slot() == finalized.slot()
                : certificate.slot() >= finalized.slot() && bypasses(certificate.block(), finalized);
        if (contradicts) {
            log.violated(Property.CERTIFIED_CHAIN, certificate + " contradicts the finalized block " + finalized);
        }
    }

    /** A block that no host has stored has no known ancestors. Its certificate then fails another check. */
    private boolean bypasses(BlockId block, BlockId lower) {
        BlockId ancestor = ancestor(block, lower.slot());
        return ancestor != null && !ancestor.equals(lower);
    }

    /** Returns the highest of a block and its ancestors that is at or below this slot. */
    @Nullable
    BlockId ancestor(BlockId block, long slot) {
        BlockId next = block;
        while (next != null && next.slot() > slot) {
            BlockHeader header = headers.get(next);
            next = header == null ? null : header.parent();
        }
        return next;
    }
}
