package dev.afterglow.consensus.node.internal.proof;

import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Which set serves which epoch, as far as proven checkpoints have told. It begins with genesis or with one trusted
 * checkpoint, and takes a set to serve on until a checkpoint names another. Not thread-safe.
 *
 * <p>Invariant: every hash here is that of the first set, or is named by a checkpoint that a set already here has proven.
 * A pending set is only state, so it never gets in.
 */
public final class Trust {
    private final Hash network;
    private final ChainRules rules;
    private final Share needed;
    private final NavigableMap<Long, Hash> setFromEpoch = new TreeMap<>();
    private long fixedThrough;
    private @Nullable Checkpoint newest;

    private Trust(Hash network, ChainRules rules, Share needed) {
        this.network = network;
        this.rules = rules;
        this.needed = needed;
    }

    /** Trusts the genesis set, which serves the first two runs, and asks for more than 40% of a set's stake. */
    public static Trust of(Genesis genesis) {
        return of(genesis, Share.CONVINCING);
    }

    public static Trust of(Genesis genesis, Share needed) {
        Trust trust = new Trust(genesis.networkId(), genesis.rules(), needed);
        trust.setFromEpoch.put(0L, genesis.roster().hash());
        trust.fixedThrough = 1;
        return trust;
    }

    /** Trusts the sets that this checkpoint names, and none before them. Genesis gives only the id and the rules. */
    public static Trust from(Genesis genesis, Checkpoint trusted, Share needed) throws InvalidProofException {
        Trust trust = new Trust(genesis.networkId(), genesis.rules(), needed);
        trust.checkBody(trusted);
        trust.learn(trusted);
        return trust;
    }

    /** Returns the hash of the set that is taken to serve an epoch, or null if trust begins later. */
    public @Nullable Hash setOf(long epoch) {
        Map.Entry<Long, Hash> entry = setFromEpoch.floorEntry(epoch);
        return entry == null ? null : entry.getValue();
    }

    /** Returns the highest epoch whose set a checkpoint has fixed. For later ones {@link #setOf} only presumes. */
    public long fixedThrough() {
        return fixedThrough;
    }

    /** Checks that this set is the one trusted for this epoch. */
    public void checkSet(long epoch, Roster set) throws InvalidProofException {
        Hash trusted = setOf(epoch);
        if (trusted == null) {
            throw new InvalidProofException("wrong epoch: it is from epoch " + epoch
                    + ", but trust begins at a checkpoint of epoch " + setFromEpoch.firstKey());
        }
        if (!trusted.equals(set.hash())) {
            throw new InvalidProofException("wrong set: genesis and the links give epoch " + epoch + " the set "
                    + trusted.brief() + ", not " + set.hash().brief());
        }
    }

    /** Checks a checkpoint with every signature on it, and from then on trusts the sets that it names. */
    public void accept(SignedCheckpoint signed, Roster signers) throws InvalidProofException {
        checkAllButSignatures(signed, signers);
        signed.checkSignatures(signers);
        learn(signed.body());
    }

    /** Checks the network, the set, the signers and their stake, which costs next to nothing. */
    public void checkAllButSignatures(SignedCheckpoint signed, Roster signers) throws InvalidProofException {
        Checkpoint body = signed.body();
        checkBody(body);
        if (!body.signingSet().equals(signers.hash())) {
            throw new InvalidProofException("wrong set: the checkpoint of slot " + body.slot() + " names the set "
                    + body.signingSet().brief() + ", but its validators hash to "
                    + signers.hash().brief());
        }
        checkSet(body.epoch(), signers);
        checkNotRetired(body.epoch(), body.slot());
        if (newest != null && body.slot() == newest.slot() && !body.equals(newest)) {
            throw new InvalidProofException("wrong hash: another checkpoint is proven for slot " + body.slot());
        }
        BitSet seen = new BitSet();
        for (Endorsement endorsement : signed.signatures()) {
            int signer = endorsement.signer();
            if (signer >= signers.size()) {
                throw new InvalidProofException("wrong signer: epoch " + body.epoch() + " has no validator " + signer);
            }
            if (seen.get(signer)) {
                throw new InvalidProofException("wrong signer: validator " + signer + " is repeated");
            }
            seen.set(signer);
        }
        long stake = signed.stakeIn(signers);
        if (stake < needed.leastStakeOf(signers)) {
            throw new InvalidProofException(String.format(
                    Locale.ROOT,
                    "too little stake: the signers of the checkpoint of slot %d hold %.1f%%, and it takes %s",
                    body.slot(),
                    100.0 * stake / signers.stakes().totalStake(),
                    needed));
        }
    }

    /**
     * Follows links in order, each signed by the genesis set or by one that an earlier link brought.
     *
     * @return the sets met on the way, by hash
     */
    public Map<Hash, Roster> follow(Roster genesisSet, List<Link> links) throws InvalidProofException {
        Map<Hash, Roster> sets = new HashMap<>(Map.of(genesisSet.hash(), genesisSet));
        for (Link link : links) {
            Roster signers = sets.get(link.signed().body().signingSet());
            if (signers == null) {
                throw new InvalidProofException(
                        "wrong set: no link leads to the set that signed the link of slot " + link.slot());
            }
            accept(link.signed(), signers);
            sets.put(link.newSet().hash(), link.newSet());
        }
        return sets;
    }

    /** Follows links that each come with their signers. Those from before trust begins add nothing, and are passed over. */
    public void follow(List<Claim.Witnessed> links) throws InvalidProofException {
        for (Claim.Witnessed link : links) {
            if (setOf(link.signed().body().epoch()) != null) {
                accept(link.signed(), link.signers());
            }
        }
    }

    /** Trusts the sets that a checkpoint names. The caller knows it to be true, as from its own store. */
    public void learn(Checkpoint proven) {
        fixSetsOf(proven);
        if (newest == null || proven.slot() >= newest.slot()) {
            newest = proven;
        } else {
            // An old link must not unsay what is known of the present, as it would while the links after it are
            // missing.
            fixSetsOf(newest);
        }
    }

    private void fixSetsOf(Checkpoint proven) {
        List<Hash> sets = proven.sets();
        long next = proven.endsEpoch() ? rules.epochAfter(proven.slot()) : proven.epoch() + 1;
        fix(proven.epoch(), sets.get(0));
        fix(next, sets.get(1));
        if (proven.endsEpoch()) {
            // Whatever the number of the run after the next turns out to be, it is at least this.
            fix(next + 1, sets.get(2));
        }
    }

    private void fix(long epoch, Hash set) {
        if (!set.equals(setOf(epoch))) {
            setFromEpoch.put(epoch, set);
        }
        fixedThrough = Math.max(fixedThrough, epoch);
    }

    /** Checks that an epoch may speak of a slot. Else an old set could claim that its run has ended only now. */
    void checkNotRetired(long epoch, long slot) throws InvalidProofException {
        if (newest != null
                && slot > newest.slot()
                && epoch < (newest.endsEpoch() ? rules.epochAfter(newest.slot()) : newest.epoch())) {
            throw new InvalidProofException("wrong epoch: it is about slot " + slot + ", but epoch " + epoch
                    + " had ended by slot " + newest.slot());
        }
    }

    private void checkBody(Checkpoint body) throws InvalidProofException {
        if (!rules.hasCheckpoints()) {
            throw new InvalidProofException("wrong network: one of genesis version 1 has no checkpoints");
        }
        if (!body.network().equals(network)) {
            throw new InvalidProofException(
                    "wrong network: it is for " + body.network() + ", but this genesis is that of " + network);
        }
        if (body.endsEpoch() != (body.slot() >= rules.endSlot(body.epoch()))) {
            throw new InvalidProofException("wrong sets: the checkpoint of slot " + body.slot() + " in epoch "
                    + body.epoch() + " names " + body.sets().size() + ", but just an epoch's last block names three");
        }
    }
}
