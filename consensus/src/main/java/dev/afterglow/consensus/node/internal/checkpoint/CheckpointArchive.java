package dev.afterglow.consensus.node.internal.checkpoint;

import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.proof.Claim;
import dev.afterglow.consensus.node.internal.proof.DoubleSigning;
import dev.afterglow.consensus.node.internal.proof.Link;
import dev.afterglow.consensus.node.internal.proof.LinkedCheckpoint;
import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import dev.afterglow.consensus.node.internal.proof.Trust;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.ledger.internal.store.CheckpointLog;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The proven checkpoints and links in a chain store, and the sets that they fix. It needs no running node. Thread-safe.
 *
 * <p>Invariant: whatever is stored has been verified, and is not verified again when it is read.
 */
public final class CheckpointArchive {
    private static final int CACHED_SETS = 8;

    private final Genesis genesis;
    private final CheckpointLog log;
    private final Trust trust;
    private final NavigableMap<Long, Hash> newSetBySlot = new TreeMap<>();
    private final Map<Hash, Long> linkSlotBySet = new HashMap<>();
    private final NavigableSet<Long> afterGap = new TreeSet<>();
    private final Map<Hash, Roster> recentSets = new LinkedHashMap<>();
    private volatile @Nullable SignedCheckpoint latest;
    private volatile long settledSlot;

    /** A store may have one archive at a time. A running node's is {@link Checkpoints#archive}. */
    public CheckpointArchive(Genesis genesis, CheckpointLog log) {
        this.genesis = genesis;
        this.log = log;
        this.trust = Trust.of(genesis);
        log.forEachLink(Link::read, this::index);
        SignedCheckpoint stored = log.from(log.latestSlot(), SignedCheckpoint::read);
        if (stored != null) {
            trust.learn(stored.body());
        }
        latest = stored;
        settledSlot = log.settledSlot();
    }

    /** Returns the slot of the {@link #latest}, or 0 if there is none. */
    public long latestSlot() {
        SignedCheckpoint newest = latest;
        return newest == null ? 0 : newest.slot();
    }

    /** Returns the evidence of two signatures for one slot, by epoch and validator. */
    public List<DoubleSigning> evidence() {
        return log.evidence(DoubleSigning::read);
    }

    /** Stores evidence; returns false if there already is some against that validator in that epoch. */
    boolean put(DoubleSigning evidence) {
        return log.putEvidence(
                evidence.epoch(), evidence.validator(), ByteWriter.encode(evidence, DoubleSigning::write));
    }

    /** Returns the slot up to which every link that this node has executed is proven and synced. */
    long settledSlot() {
        return settledSlot;
    }

    void settle(long slot) {
        if (slot > settledSlot) {
            log.settle(slot);
            settledSlot = slot;
        }
    }

    /** Returns the proven checkpoint with the highest slot, which may be ahead of this node's execution. */
    public @Nullable SignedCheckpoint latest() {
        return latest;
    }

    /** Returns the first checkpoint at or after a slot whose signatures are held. */
    public synchronized @Nullable SignedCheckpoint provenFrom(long slot) {
        SignedCheckpoint newest = latest;
        if (newest == null || slot >= newest.slot()) {
            return newest != null && slot == newest.slot() ? newest : null;
        }
        SignedCheckpoint kept = Objects.requireNonNullElse(log.from(slot, SignedCheckpoint::read), newest);
        Long linkSlot = newSetBySlot.ceilingKey(slot);
        return linkSlot != null && linkSlot < kept.slot() ? link(linkSlot).signed() : kept;
    }

    /** Returns the checkpoint of exactly this slot with the links up to it, or null while any of that is not proven. */
    public synchronized @Nullable LinkedCheckpoint linked(long slot) {
        SignedCheckpoint signed = provenFrom(slot);
        if (signed == null || signed.slot() != slot) {
            return null;
        }
        List<Long> slots = linkSlots(0, slot);
        List<Hash> sets = signed.body().sets();
        return sets.get(sets.size() - 1).equals(reachedBy(slots))
                ? new LinkedCheckpoint(slots.stream().map(this::link).toList(), signed)
                : null;
    }

    /** Stores a checkpoint and its links, once they are seen to hold. Returns the sets that it fixes. */
    public List<Roster> adopt(LinkedCheckpoint linked) throws InvalidProofException {
        List<Roster> sets = linked.check(genesis);
        linked.links().forEach(this::put);
        SignedCheckpoint signed = linked.signed();
        if (Link.isLink(signed.body())) {
            put(new Link(signed, sets.get(2)));
        } else {
            put(signed);
        }
        return sets;
    }

    /**
     * Checks a checkpoint against the links that are held, and stores nothing. Returns the sets that it fixes.
     *
     * @throws InvalidProofException also for a true one, while a link that it needs has not been fetched
     */
    public List<Roster> check(SignedCheckpoint signed) throws InvalidProofException {
        List<Roster> sets = setsOf(signed.body());
        if (sets == null) {
            throw new InvalidProofException(
                    "wrong set: no link leads to one that the checkpoint of slot " + signed.slot() + " names");
        }
        verify(signed, sets.get(0));
        return sets;
    }

    /** Returns the sets that a checkpoint names, or null if no link leads to one of them. */
    @Nullable
    List<Roster> setsOf(Checkpoint checkpoint) {
        List<Roster> sets = checkpoint.sets().stream()
                .map(this::set)
                .filter(Objects::nonNull)
                .toList();
        return sets.size() == checkpoint.sets().size() ? sets : null;
    }

    /** Checks a link against those before it, and stores nothing. Returns the sets that it fixes. */
    List<Roster> check(Link link) throws InvalidProofException {
        List<Hash> named = link.signed().body().sets();
        Roster signers = set(named.get(0));
        Roster next = set(named.get(1));
        if (signers == null || next == null || !named.get(1).equals(newestSetBefore(link.slot()))) {
            throw new InvalidProofException("wrong set: a link before that of slot " + link.slot() + " is missing");
        }
        verify(link.signed(), signers);
        return List.of(signers, next, link.newSet());
    }

    private void verify(SignedCheckpoint signed, Roster signers) throws InvalidProofException {
        synchronized (this) {
            trust.checkAllButSignatures(signed, signers);
        }
        signed.checkSignatures(signers);
    }

    /** Returns the slots of the links in a range, in order. It stops short of a link that follows a missing one. */
    public synchronized List<Long> linkSlots(long afterSlot, long throughSlot) {
        List<Long> slots = new ArrayList<>();
        for (long slot : newSetBySlot.tailMap(afterSlot, false).keySet()) {
            if (slot > throughSlot || afterGap.contains(slot)) {
                break;
            }
            slots.add(slot);
        }
        return slots;
    }

    /** Returns the slots of the links that lead to an epoch's set, or null while one of them is not proven. */
    public synchronized @Nullable List<Long> linkSlotsTo(long epoch, Hash set) {
        // A link serves from the run after the one that begins at its slot.
        List<Long> slots = linkSlots(0, epoch * genesis.rules().epochSlots() - 1);
        return set.equals(reachedBy(slots)) ? slots : null;
    }

    private Hash reachedBy(List<Long> linkSlots) {
        return newestSetBefore(linkSlots.isEmpty() ? 0 : linkSlots.get(linkSlots.size() - 1) + 1);
    }

    /** Returns a link with the set that signed it. */
    public Claim.Witnessed witnessedLink(long slot) {
        SignedCheckpoint signed = link(slot).signed();
        return new Claim.Witnessed(
                signed, Objects.requireNonNull(set(signed.body().signingSet()), "earlier links are held"));
    }

    /** Reads a link that is held. */
    public Link link(long slot) {
        return Objects.requireNonNull(log.link(slot, Link::read), "links are kept for good");
    }

    /** Returns the set with this hash, if it is that of genesis or of a link. */
    public synchronized @Nullable Roster set(Hash hash) {
        if (hash.equals(genesis.roster().hash())) {
            return genesis.roster();
        }
        Long slot = linkSlotBySet.get(hash);
        if (slot == null) {
            return null;
        }
        if (recentSets.size() >= CACHED_SETS && !recentSets.containsKey(hash)) {
            recentSets.remove(recentSets.keySet().iterator().next());
        }
        return recentSets.computeIfAbsent(hash, absent -> link(slot).newSet());
    }

    /** Returns an epoch's set, once genesis or a proven checkpoint has fixed it. It is never a pending set. */
    public synchronized @Nullable Roster fixedSet(long epoch) {
        Hash hash = epoch <= trust.fixedThrough() ? trust.setOf(epoch) : null;
        return hash == null ? null : set(hash);
    }

    /** Returns the slot of the last link that an unbroken chain of them reaches from genesis, or 0. */
    synchronized long linkedThrough() {
        Long last = newSetBySlot.lowerKey(afterGap.isEmpty() ? Long.MAX_VALUE : afterGap.first());
        return last == null ? 0 : last;
    }

    /** Returns the slot of the next link after this one, or null if none is held or one between them is missing. */
    synchronized @Nullable Long nextLinkSlot(long afterSlot) {
        Long next = newSetBySlot.higherKey(afterSlot);
        return next == null || afterGap.contains(next) ? null : next;
    }

    synchronized boolean hasLink(long slot) {
        return newSetBySlot.containsKey(slot);
    }

    /** Stores a checkpoint that is known to be proven. */
    synchronized void put(SignedCheckpoint proven) {
        log.put(proven.slot(), ByteWriter.encode(proven, SignedCheckpoint::write));
        trust.learn(proven.body());
        SignedCheckpoint newest = latest;
        if (newest == null || proven.slot() >= newest.slot()) {
            latest = proven;
        }
    }

    /** Stores a link that is known to be proven, and returns once it is synced. */
    void put(Link proven) {
        log.putLink(proven.slot(), ByteWriter.encode(proven, Link::write));
        synchronized (this) {
            index(proven);
            put(proven.signed());
        }
    }

    private void index(Link link) {
        long slot = link.slot();
        newSetBySlot.put(slot, link.newSet().hash());
        linkSlotBySet.putIfAbsent(link.newSet().hash(), slot);
        trust.learn(link.signed().body());
        noteGapBefore(link);
        Long next = newSetBySlot.higherKey(slot);
        if (next != null) {
            noteGapBefore(link(next));
        }
    }

    /** Own execution can prove links out of order. Each names the set that the one before it brought. */
    private void noteGapBefore(Link link) {
        if (link.signed().body().sets().get(1).equals(newestSetBefore(link.slot()))) {
            afterGap.remove(link.slot());
        } else {
            afterGap.add(link.slot());
        }
    }

    private synchronized Hash newestSetBefore(long slot) {
        Map.Entry<Long, Hash> before = newSetBySlot.lowerEntry(slot);
        return before == null ? genesis.roster().hash() : before.getValue();
    }
}
