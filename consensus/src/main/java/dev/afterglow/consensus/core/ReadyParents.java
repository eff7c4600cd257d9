package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** Derives ParentReady(s, b): strong NotarFallback for b, and strong Skip for every slot between b and s. */
final class ReadyParents {
    private final NavigableMap<Long, List<BlockId>> certified = new TreeMap<>();
    private final NavigableSet<Long> skipped = new TreeSet<>();
    private final NavigableMap<Long, List<BlockId>> ready = new TreeMap<>();

    /** Takes a strong certificate, and returns what became ready through it, the highest parents first. */
    List<Effect.ParentReady> add(Certificate certificate) {
        long slot = certificate.slot();
        List<BlockId> parents = new ArrayList<>();
        if (certificate.type() == Certificate.Type.NOTAR_FALLBACK) {
            certified.computeIfAbsent(slot, absent -> new ArrayList<>()).add(certificate.block());
            parents.add(certificate.block());
        } else if (certificate.type() == Certificate.Type.SKIP) {
            skipped.add(slot);
            for (long above = slot; skipped.contains(above); above--) {
                parents.addAll(certified.getOrDefault(above - 1, List.of()));
            }
        }
        List<Effect.ParentReady> news = new ArrayList<>();
        for (long next = slot + 1; !parents.isEmpty(); next++) {
            if (Window.startsAt(next)) {
                for (BlockId parent : parents) {
                    ready.computeIfAbsent(next, absent -> new ArrayList<>()).add(parent);
                    news.add(new Effect.ParentReady(next, parent));
                }
            }
            if (!skipped.contains(next)) {
                break;
            }
        }
        return news;
    }

    /** Begins a run on a block of the run before, as if that were certified and the rest of its window skipped. */
    List<Effect.ParentReady> beginAfter(BlockId last) {
        for (long slot = last.slot() + 1; slot <= Window.lastSlot(last.slot()); slot++) {
            skipped.add(slot);
        }
        return add(Certificate.of(Certificate.Type.NOTAR_FALLBACK, last));
    }

    List<BlockId> of(long firstSlot) {
        return ready.getOrDefault(firstSlot, List.of());
    }

    void pruneBelow(long slot) {
        certified.headMap(slot).clear();
        skipped.headSet(slot).clear();
        ready.headMap(slot, true).clear();
    }
}
