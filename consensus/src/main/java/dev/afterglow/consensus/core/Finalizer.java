package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.dqs.Strength;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds the finalized blocks from the root on, and the highest of them that may become the root. */
final class Finalizer {
    private final Context context;
    private final Pool pool;
    private final CertificateExchange certificates;
    private final HeldBlocks blocks;
    private final Consumer<FinalityProof> onProven;
    private final NavigableMap<Long, BlockId> notarized = new TreeMap<>();
    private final NavigableMap<Long, BlockId> finalized = new TreeMap<>();

    /** For the blocks that were finalized by certificates of their own. */
    private final NavigableMap<Long, FinalityProof> proofs = new TreeMap<>();

    Finalizer(
            Context context,
            Pool pool,
            CertificateExchange certificates,
            HeldBlocks blocks,
            Consumer<FinalityProof> onProven) {
        this.context = context;
        this.pool = pool;
        this.certificates = certificates;
        this.blocks = blocks;
        this.onProven = onProven;
    }

    void onWeakCertificate(Certificate certificate) {
        if (certificate.type() == Certificate.Type.NOTAR) {
            requireSame(
                    notarized.putIfAbsent(certificate.slot(), certificate.block()), certificate.block(), "notarized");
        }
        BlockId block = notarized.get(certificate.slot());
        if (block == null || proofs.containsKey(block.slot())) {
            return;
        }
        boolean fast = pool.holds(Strength.WEAK, Certificate.Type.FAST_FINAL, block);
        if (fast || pool.holds(Strength.WEAK, Certificate.Type.FINAL, block)) {
            accept(finalityProof(block, fast), fast ? Finality.FAST : Finality.SLOW);
        }
    }

    /** Takes a proof without headers that is known to hold. */
    void accept(FinalityProof proof, Finality finality) {
        if (proofs.putIfAbsent(proof.block().slot(), proof) == null) {
            mark(proof.block(), finality);
            markAncestors(proof.block());
            onProven.accept(proof);
        }
    }

    void onBlock(BlockId block) {
        if (block.equals(finalized.get(block.slot()))) {
            markAncestors(block);
        }
    }

    /** Returns the root proof of the highest finalized block above the root that holds strong NotarFallback, if any. */
    @Nullable
    FinalityProof nextRoot() {
        for (BlockId block :
                finalized.tailMap(context.root().slot(), false).descendingMap().values()) {
            if (pool.holds(Strength.STRONG, Certificate.Type.NOTAR_FALLBACK, block)) {
                return rootProof(block);
            }
        }
        return null;
    }

    void pruneBelow(long slot) {
        notarized.headMap(slot).clear();
        finalized.headMap(slot).clear();
        proofs.headMap(slot).clear();
    }

    private FinalityProof finalityProof(BlockId block, boolean fast) {
        Certificate notar = Certificate.of(Certificate.Type.NOTAR, block);
        Certificate closing = Certificate.of(fast ? Certificate.Type.FAST_FINAL : Certificate.Type.FINAL, block);
        if (context.parameters.sendsCertificates()) {
            List<Certificate> needed = fast ? List.of(closing) : List.of(notar, closing);
            return new FinalityProof(
                    context.parameters.epoch(),
                    block,
                    null,
                    List.of(),
                    List.of(),
                    needed.stream().map(certificates::obtain).toList());
        }
        Set<Signed> messages = new LinkedHashSet<>();
        pool.state(notar).proveWeak(messages);
        pool.state(closing).proveWeak(messages);
        return new FinalityProof(
                context.parameters.epoch(),
                block,
                null,
                List.of(),
                messages.stream().map(context.keys::attest).toList(),
                List.of());
    }

    private FinalityProof rootProof(BlockId block) {
        FinalityProof finality =
                Objects.requireNonNull(proofs.ceilingEntry(block.slot())).getValue();
        if (context.parameters.sendsCertificates()) {
            // Every certificate is strong, so the root is the highest block with certificates of its own.
            return finality;
        }
        List<BlockHeader> headers = new ArrayList<>();
        BlockId descendant = finality.block();
        while (!descendant.equals(block)) {
            BlockHeader header = Objects.requireNonNull(blocks.header(descendant));
            headers.add(header);
            descendant = header.parent();
        }
        if (!headers.isEmpty()) {
            context.fired(Rule.ROOT_BY_DESCENDANT, block.slot());
        }
        Certificate strong = Certificate.of(Certificate.Type.NOTAR_FALLBACK, block);
        Set<Signed> approvals = new LinkedHashSet<>();
        pool.state(strong).proveStrong(approvals);
        // By signer and kind: a finality proof that came from a peer holds other copies of the same messages.
        Map<Integer, Attested> messages = new LinkedHashMap<>();
        finality.messages().forEach(attested -> messages.put(identify(attested.message(), block), attested));
        approvals.forEach(
                message -> messages.computeIfAbsent(identify(message, block), absent -> context.keys.attest(message)));
        return new FinalityProof(
                context.parameters.epoch(), block, null, headers, List.copyOf(messages.values()), List.of());
    }

    private static int identify(Signed message, BlockId root) {
        int key = message.signer() * Kind.ALL.size() + message.kind().ordinal();
        return message.slot() == root.slot() ? key : ~key;
    }

    private void markAncestors(BlockId block) {
        BlockHeader header = blocks.header(block);
        while (header != null
                && header.parent().slot() >= context.lowestSlot()
                && mark(header.parent(), Finality.ANCESTOR)) {
            header = blocks.header(header.parent());
        }
    }

    private boolean mark(BlockId block, Finality finality) {
        BlockId known = finalized.putIfAbsent(block.slot(), block);
        requireSame(known, block, "finalized");
        if (known == null && block.slot() > 0 && !mayBeVoid(block)) {
            context.emit(new Effect.Finalized(block, finality));
        }
        return known == null;
    }

    private boolean mayBeVoid(BlockId block) {
        if (block.slot() <= context.parameters.endSlot()) {
            return false;
        }
        BlockHeader header = blocks.header(block);
        return header == null || context.parameters.rules().isVoid(header);
    }

    private static void requireSame(@Nullable BlockId known, BlockId block, String what) {
        if (known != null && !known.equals(block)) {
            throw new SafetyViolation("both " + known + " and " + block + " are " + what);
        }
    }
}
