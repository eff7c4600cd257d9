package dev.afterglow.consensus.node.internal.genesis;

import dev.afterglow.consensus.core.internal.AttestationVerifier;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import dev.afterglow.consensus.node.internal.baseline.Baseline;
import dev.afterglow.consensus.node.internal.baseline.VoteKey;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.internal.hash.Winternitz;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.dqs.keys.KeySchedule;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.dqs.keys.Scheme;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All that defines a network.
 *
 * @param roster the first validator set; in version 1 it has no addresses
 * @param applicationSettings handed to the application when it sets up its first state
 * @param voteKeys each validator's, under a baseline; none under DQS, whose keys come in batches
 * @param firstState the hash of the contents of a snapshot file that the application's state begins as, or null
 */
public record Genesis(
        Roster roster,
        long scheduleSeed,
        Tuning tuning,
        ChainRules rules,
        String application,
        Map<String, String> applicationSettings,
        List<VoteKey> voteKeys,
        @Nullable Hash firstState) {
    /** The version of new networks. One of an older version runs on with the keys and bytes that it began with. */
    public static final int NEWEST_VERSION = 2;

    /** Rises whenever version 2 signs anything differently, so that an older home is refused and never signs anew. */
    private static final int VERSION_2_REVISION = 3;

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

        /** Returns the rules of a network with these settings, where nobody has asked for others. */
        public ChainRules usualRules(long genesisTimeMillis, int validators) {
            long epochSlots = scheme.baseline() == null ? ChainRules.DEFAULT_EPOCH_SLOTS : 0;
            return version == 1 ? ChainRules.VERSION_1 : ChainRules.usual(genesisTimeMillis, validators, epochSlots);
        }
    }

    public Genesis {
        applicationSettings = Collections.unmodifiableMap(new TreeMap<>(applicationSettings));
        boolean hasAddresses =
                roster.members().stream().anyMatch(member -> !member.address().isEmpty());
        if (tuning.version == 1 && (hasAddresses || !rules.equals(ChainRules.VERSION_1))) {
            throw new IllegalArgumentException("block time, checkpoints, epochs and addresses need genesis version 2");
        }
        if (tuning.version == 1 && firstState != null) {
            throw new IllegalArgumentException("a first state from a snapshot needs genesis version 2");
        }
        if (tuning.version > 1 && !rules.hasCheckpoints()) {
            throw new IllegalArgumentException("the slots between checkpoints must be at least 1");
        }
        voteKeys = List.copyOf(voteKeys);
        Baseline baseline = tuning.scheme.baseline();
        if (baseline != null && rules.hasEpochs()) {
            throw new IllegalArgumentException("under " + tuning.scheme + " a network has one endless epoch");
        }
        if (voteKeys.size() != (baseline == null ? 0 : roster.size())) {
            throw new IllegalArgumentException("under " + tuning.scheme
                    + (baseline == null ? " no validator has" : " each validator needs") + " a vote key");
        }
        if (baseline != null) {
            baseline.requireWellFormed(voteKeys);
        }
    }

    /** Makes a genesis whose application sets up its own first state. */
    public Genesis(
            Roster roster,
            long scheduleSeed,
            Tuning tuning,
            ChainRules rules,
            String application,
            Map<String, String> applicationSettings,
            List<VoteKey> voteKeys) {
        this(roster, scheduleSeed, tuning, rules, application, applicationSettings, voteKeys, null);
    }

    /** Makes the genesis of a DQS network with the usual rules, no addresses, and a time of zero. */
    public Genesis(
            ValidatorSet validators,
            List<PublicIdentity> identities,
            long scheduleSeed,
            Tuning tuning,
            String application,
            Map<String, String> applicationSettings) {
        this(
                withoutAddresses(validators, identities),
                scheduleSeed,
                tuning,
                tuning.usualRules(0, validators.size()),
                application,
                applicationSettings,
                List.of());
    }

    /** Makes such a genesis for any scheme, for one who holds every validator's secret. */
    public static Genesis of(
            ValidatorSet validators,
            List<Identity> identities,
            long scheduleSeed,
            Tuning tuning,
            String application,
            Map<String, String> applicationSettings) {
        Baseline baseline = tuning.scheme.baseline();
        return new Genesis(
                withoutAddresses(
                        validators,
                        identities.stream().map(Identity::publicIdentity).toList()),
                scheduleSeed,
                tuning,
                tuning.usualRules(0, validators.size()),
                application,
                applicationSettings,
                baseline == null
                        ? List.of()
                        : identities.stream().map(baseline::voteKeyOf).toList());
    }

    public Genesis withRules(ChainRules other) {
        return new Genesis(roster, scheduleSeed, tuning, other, application, applicationSettings, voteKeys, firstState);
    }

    public Genesis withRoster(Roster other) {
        return new Genesis(other, scheduleSeed, tuning, rules, application, applicationSettings, voteKeys, firstState);
    }

    public Genesis withFirstState(@Nullable Hash other) {
        return new Genesis(roster, scheduleSeed, tuning, rules, application, applicationSettings, voteKeys, other);
    }

    /** Returns the stakes of the first set. */
    public ValidatorSet validators() {
        return roster.stakes();
    }

    /** Returns the identities of the first set, in order of their numbers. */
    public List<PublicIdentity> identities() {
        return roster.identities();
    }

    public int version() {
        return tuning.version;
    }

    /** Hashes every field, so that no signature or store of one network passes in another. */
    public Hash networkId() {
        ByteWriter out = new ByteWriter().u8(version());
        if (version() > 1) {
            out.u8(VERSION_2_REVISION).hash(roster.hash());
            out.varint(rules.genesisTimeMillis()).varint(rules.clockToleranceMillis());
            out.varint(rules.checkpointSlots()).varint(rules.epochSlots());
        } else {
            out.list(
                    roster.members(),
                    (member, item) ->
                            item.varint(member.stake()).bytes(member.identity().encoded()));
        }
        out.bytes(ByteBuffer.allocate(Long.BYTES).putLong(scheduleSeed).array());
        out.sized(utf8(tuning.scheme.label())).varint(tuning.winternitz).varint(tuning.slotMillis);
        out.varint(tuning.deltaMillis).varint(tuning.batchSlots).varint(tuning.maxSlices);
        out.sized(utf8(application)).varint(applicationSettings.size());
        applicationSettings.forEach((name, value) -> out.sized(utf8(name)).sized(utf8(value)));
        voteKeys.forEach(key -> out.bytes(key.bytes()));
        if (firstState != null) {
            out.hash(firstState);
        }
        return Hash.of(utf8("afterglow genesis"), out.toBytes());
    }

    /** Returns what takes the place of the network's id in the keys of one run. Version 1 has one run, and no other id. */
    public Hash keyDomain(long epoch, Roster set) {
        return version() == 1 ? networkId() : set.epochId(networkId(), epoch);
    }

    /** Returns the seed of one run's leaders and relays. The first run's is genesis's, so that a measurement repeats. */
    public long scheduleSeed(long epoch, Roster set) {
        return epoch == 0 ? scheduleSeed : laterScheduleSeed(networkId(), epoch, set);
    }

    /** Returns that seed for a run after the first, which follows from the network's id and the set alone. */
    public static long laterScheduleSeed(Hash network, long epoch, Roster set) {
        return set.epochId(network, epoch).word0();
    }

    /** Returns the parameters of the first run. */
    public Parameters parameters() {
        return parameters(0, roster);
    }

    public Parameters parameters(long epoch, Roster set) {
        return new Parameters(
                set.stakes(),
                Block.genesis(networkId()).id(),
                scheduleSeed(epoch, set),
                Duration.ofMillis(tuning.slotMillis),
                Duration.ofMillis(tuning.deltaMillis),
                tuning.batchSlots,
                tuning.maxSlices,
                tuning.scheme.approvals(),
                version() > 1,
                rules,
                epoch);
    }

    /** Returns the schedule of the first run's key batches, which only DQS has. */
    public KeySchedule keySchedule() {
        return keySchedule(0, roster);
    }

    public KeySchedule keySchedule(long epoch, Roster set) {
        Schedule leaders = new Schedule(set.stakes(), scheduleSeed(epoch, set));
        return KeyLayout.schedule(
                        version(),
                        keyDomain(epoch, set),
                        tuning.scheme.keyScheme(),
                        tuning.winternitz,
                        tuning.batchSlots,
                        tuning.maxSlices)
                .assigned((validator, slot) -> slot > 0 && leaders.leader(slot) == validator)
                .build();
    }

    /** Returns a checker of one run's proofs. The caller must have a reason to trust the set. */
    public ProofChecker proofChecker(long epoch, Roster set) {
        return new ProofChecker(parameters(epoch, set), verifier(epoch, set));
    }

    public AttestationVerifier verifier(long epoch, Roster set) {
        Baseline baseline = tuning.scheme.baseline();
        return baseline == null
                ? new GenesisVerifier(keySchedule(epoch, set), set.identities())
                : baseline.verifier(networkId(), voteKeys);
    }

    private static Roster withoutAddresses(ValidatorSet stakes, List<PublicIdentity> identities) {
        if (identities.size() != stakes.size()) {
            throw new IllegalArgumentException("each validator needs an identity of its own");
        }
        return new Roster(IntStream.range(0, stakes.size())
                .mapToObj(number -> new Validator(identities.get(number), stakes.stakeOf(number), ""))
                .toList());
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
