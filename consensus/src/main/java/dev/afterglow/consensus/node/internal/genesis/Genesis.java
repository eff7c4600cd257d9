package dev.afterglow.consensus.node.internal.genesis;

import dev.afterglow.consensus.core.internal.AttestationVerifier;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import dev.afterglow.consensus.node.internal.baseline.Baseline;
import dev.afterglow.consensus.node.internal.baseline.VoteKey;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.internal.hash.Winternitz;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.dqs.keys.KeySchedule;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.dqs.keys.Scheme;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * All that defines a network. Addresses are not part of it, so validators can move.
 *
 * @param identities each validator's long-term key, in order of their numbers
 * @param applicationSettings handed to the application when it sets up its first state
 * @param voteKeys each validator's, under a baseline; none under DQS, whose keys come in batches
 */
public record Genesis(
        ValidatorSet validators,
        List<PublicIdentity> identities,
        long scheduleSeed,
        Tuning tuning,
        String application,
        Map<String, String> applicationSettings,
        List<VoteKey> voteKeys) {
    /** The version of new networks. One of an older version runs on with the keys and bytes that it began with. */
    public static final int NEWEST_VERSION = 2;

    /** Rises whenever version 2 signs anything differently, so that an older home is refused and never signs anew. */
    private static final int VERSION_2_REVISION = 2;

    /**
     * The protocol's settings. The constructor throws {@link IllegalArgumentException} for senseless ones.
     *
     * @param version of genesis, from 1 to {@link #NEWEST_VERSION}
     * @param deltaMillis the bound on message delay that the timers assume
     * @param batchSlots the slots that one key batch covers
     * @param maxSlices the most slices in a block, each of up to 28 KiB
     */
    public record Tuning(
            int version,
            VoteScheme scheme,
            int winternitz,
            int slotMillis,
            int deltaMillis,
            int batchSlots,
            int maxSlices) {
        public static final Tuning DEFAULT = new Tuning(Scheme.WOTS, 256, 400, 250, 256, 64);

        public Tuning {
            requireWithin("the genesis version", version, 1, NEWEST_VERSION);
            requireWithin("the slot time in ms", slotMillis, 1, 60_000);
            requireWithin("delta in ms", deltaMillis, 1, 60_000);
            requireWithin("the slots in a key batch", batchSlots, 4, 4096);
            requireWithin("the slices in a block", maxSlices, 1, 256);
            if (version < scheme.leastGenesisVersion()) {
                throw new IllegalArgumentException(scheme + " needs genesis version " + scheme.leastGenesisVersion());
            }
            if (scheme.leastGenesisVersion() == 1) {
                // A node of version 1 cannot send a vote on the stream, and under these schemes none needs to.
                KeyLayout.requireFitInDatagram(scheme.keyScheme(), winternitz, batchSlots);
            } else {
                Winternitz.of(winternitz);
            }
        }

        /** Makes the settings of a DQS network of the newest version. */
        public Tuning(Scheme scheme, int winternitz, int slotMillis, int deltaMillis, int batchSlots, int maxSlices) {
            this(NEWEST_VERSION, VoteScheme.of(scheme), winternitz, slotMillis, deltaMillis, batchSlots, maxSlices);
        }
    }

    public Genesis {
        identities = List.copyOf(identities);
        applicationSettings = Collections.unmodifiableMap(new TreeMap<>(applicationSettings));
        requireWithin("the number of validators", validators.size(), 1, Signed.MAX_VALIDATORS);
        if (identities.size() != validators.size() || new HashSet<>(identities).size() != identities.size()) {
            throw new IllegalArgumentException("each validator needs an identity of its own");
        }
        voteKeys = List.copyOf(voteKeys);
        Baseline baseline = tuning.scheme.baseline();
        if (voteKeys.size() != (baseline == null ? 0 : validators.size())) {
            throw new IllegalArgumentException("under " + tuning.scheme
                    + (baseline == null ? " no validator has" : " each validator needs") + " a vote key");
        }
        if (baseline != null) {
            baseline.requireWellFormed(voteKeys);
        }
    }

    /** Makes the genesis of a DQS network. */
    public Genesis(
            ValidatorSet validators,
            List<PublicIdentity> identities,
            long scheduleSeed,
            Tuning tuning,
            String application,
            Map<String, String> applicationSettings) {
        this(validators, identities, scheduleSeed, tuning, application, applicationSettings, List.of());
    }

    /** Makes the genesis of any scheme, for one who holds every validator's secret. */
    public static Genesis of(
            ValidatorSet validators,
            List<Identity> identities,
            long scheduleSeed,
            Tuning tuning,
            String application,
            Map<String, String> applicationSettings) {
        Baseline baseline = tuning.scheme.baseline();
        return new Genesis(
                validators,
                identities.stream().map(Identity::publicIdentity).toList(),
                scheduleSeed,
                tuning,
                application,
                applicationSettings,
                baseline == null
                        ? List.of()
                        : identities.stream().map(baseline::voteKeyOf).toList());
    }

    public int version() {
        return tuning.version;
    }

    /** Hashes every field, so that no signature or store of one network passes in another. */
    public Hash networkId() {
        ByteWriter out = new ByteWriter().u8(version());
        if (version() > 1) {
            out.u8(VERSION_2_REVISION);
        }
        out.varint(validators.size());
        for (int validator = 0; validator < validators.size(); validator++) {
            out.varint(validators.stakeOf(validator))
                    .bytes(identities.get(validator).encoded());
        }
        out.bytes(ByteBuffer.allocate(Long.BYTES).putLong(scheduleSeed).array());
        out.sized(utf8(tuning.scheme.label())).varint(tuning.winternitz).varint(tuning.slotMillis);
        out.varint(tuning.deltaMillis).varint(tuning.batchSlots).varint(tuning.maxSlices);
        out.sized(utf8(application)).varint(applicationSettings.size());
        applicationSettings.forEach((name, value) -> out.sized(utf8(name)).sized(utf8(value)));
        voteKeys.forEach(key -> out.bytes(key.bytes()));
        return Hash.of(utf8("afterglow genesis"), out.toBytes());
    }

    public Parameters parameters() {
        return new Parameters(
                validators,
                Block.genesis(networkId()).id(),
                scheduleSeed,
                Duration.ofMillis(tuning.slotMillis),
                Duration.ofMillis(tuning.deltaMillis),
                tuning.batchSlots,
                tuning.maxSlices,
                tuning.scheme.approvals(),
                version() > 1);
    }

    /** Returns the schedule of the key batches, which only DQS has. */
    public KeySchedule keySchedule() {
        Schedule leaders = new Schedule(validators, scheduleSeed);
        return KeyLayout.schedule(
                        version(),
                        networkId(),
                        tuning.scheme.keyScheme(),
                        tuning.winternitz,
                        tuning.batchSlots,
                        tuning.maxSlices)
                .assigned((validator, slot) -> slot > 0 && leaders.leader(slot) == validator)
                .build();
    }

    /** Returns a checker that needs nothing but this genesis. */
    public ProofChecker proofChecker() {
        return new ProofChecker(parameters(), verifier());
    }

    /** Returns what checks this network's signatures. Under BLS, making it checks every proof of possession. */
    public AttestationVerifier verifier() {
        Baseline baseline = tuning.scheme.baseline();
        return baseline == null
                ? new GenesisVerifier(keySchedule(), identities)
                : baseline.verifier(networkId(), voteKeys);
    }

    private static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    private static void requireWithin(String what, int value, int least, int most) {
        if (value < least || value > most) {
            throw new IllegalArgumentException(what + " must be from " + least + " to " + most + ", not " + value);
        }
    }
}
