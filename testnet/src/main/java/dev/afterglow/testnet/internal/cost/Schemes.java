package dev.afterglow.testnet.internal.cost;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.node.internal.baseline.Bls;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.genesis.KeyLayout;
import dev.afterglow.consensus.node.internal.genesis.VoteScheme;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.dqs.keys.KeySchedule;
import dev.afterglow.dqs.keys.Scheme;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Every scheme that can be compared. The figures of those that no node runs are quoted, most from the DQS paper. */
public final class Schemes {
    /** DQS, then certificates that travel whole. In each group, those that a node runs come first. */
    public static final List<String> NAMES = List.of(
            "wots",
            "wots-full",
            "falcon-512",
            "ml-dsa-44",
            "slh-dsa-128",
            "xmss",
            "sqisign",
            "hawk-512",
            "bls",
            "naive-falcon",
            "falcon-lazer",
            "lemur",
            "lean-multisig",
            "lean-multisig-makers");

    /** The defaults of a genesis. */
    public static final int BATCH_SLOTS = Genesis.Tuning.DEFAULT.batchSlots();

    public static final int MAX_SLICES = Genesis.Tuning.DEFAULT.maxSlices();

    private static final int ONE_TIME_KEY_BYTES = 24;

    private static final Signature FALCON = new Signature(666, Measured.FALCON);
    private static final Signature LEAN_VOTE = new Signature(1_500, Timing.UNKNOWN);

    private Schemes() {}

    /** Returns the scheme of this name; w matters only to the two that use WOTS-TS. */
    public static SchemeModel named(String name, int winternitz) {
        if (Integer.bitCount(winternitz) != 1 || winternitz < 16 || winternitz > 256) {
            throw new InputException("--winternitz must be 16, 32, 64, 128 or 256, not " + winternitz);
        }
        return switch (name) {
            case "wots" -> implemented(Scheme.WOTS, winternitz);
            case "wots-full" -> implemented(Scheme.WOTS_FULL, winternitz);
            case "falcon-512" -> implemented(Scheme.FALCON_512, winternitz);
            case "ml-dsa-44" -> implemented(Scheme.ML_DSA_44, winternitz);
            case "slh-dsa-128" -> dqs(name, new Signature(7_856, Timing.ofCycles(4_682_570_992.0, 4_764_084)));
            case "xmss" -> dqs(name, new Signature(1_732, Measured.XMSS));
            case "sqisign" -> dqs(name, new Signature(148, Timing.unbatched(0, 4_650)));
            case "hawk-512" -> dqs(name, new Signature(555, Timing.ofCycles(85_372, 148_224)));
            case "bls" ->
                aggregated(
                        name,
                        new Signature(Bls.SIGNATURE_BYTES, Measured.BLS),
                        new Signature(64, Measured.ED25519),
                        new Aggregate(Bls.SIGNATURE_BYTES, 0, 0, Measured.BLS.verify(), Measured.BLS_PER_SIGNER, true));
            case "naive-falcon" ->
                aggregated(
                        name,
                        FALCON,
                        FALCON,
                        new Aggregate(0, FALCON.bytes(), 0, 0, FALCON.timing().verify(), false));
            case "falcon-lazer" ->
                aggregated(name, FALCON, FALCON, new Aggregate(70_000, 0, 500_000, 250_000, 0, false));
            case "lemur" ->
                aggregated(
                        name,
                        new Signature(78_000, Timing.UNKNOWN),
                        FALCON,
                        new Aggregate(185_000, 0, 1_000_000, 15_000, 0, false));
            case "lean-multisig" ->
                aggregated(name, LEAN_VOTE, FALCON, new Aggregate(400_000, 0, 2_500_000, 30_000, 0, false));
            // As its makers report it, for 1,400 signatures.
            case "lean-multisig-makers" ->
                aggregated(name, LEAN_VOTE, FALCON, new Aggregate(360 << 10, 0, 1_150_000, 7_400, 0, false));
            default ->
                throw new InputException("unknown scheme '" + name + "'; choose from " + String.join(", ", NAMES));
        };
    }

    private static SchemeModel implemented(Scheme scheme, int winternitz) {
        KeySchedule schedule = KeyLayout.schedule(
                        Genesis.NEWEST_VERSION, Hash.ZERO, scheme, winternitz, BATCH_SLOTS, MAX_SLICES)
                .build();
        boolean oneTime = VoteScheme.of(scheme).isHashBased();
        Timing manyTime = scheme == Scheme.ML_DSA_44 ? Measured.ML_DSA_44 : Measured.FALCON;

        Map<Kind, Signature> signatures = new EnumMap<>(Kind.class);
        double generate = 0;
        for (Kind kind : Kind.ALL) {
            Timing full = oneTime ? Measured.wots(schedule.winternitz(kind.ordinal())) : manyTime;
            boolean preimage = scheme == Scheme.WOTS && !kind.namesHash();
            signatures.put(
                    kind, new Signature(schedule.signatureBytes(kind.ordinal()), preimage ? Measured.PREIMAGE : full));
            if (oneTime && !preimage && kind != Kind.SLICE) {
                // Making a key walks its chains whole; verifying walks half of them.
                generate += BATCH_SLOTS * schedule.types().get(kind.ordinal()).keysPerSlot() * 2 * full.further();
            }
        }
        SchemeModel.KeyBatches keys =
                new SchemeModel.KeyBatches(schedule.batchBytes(), oneTime ? ONE_TIME_KEY_BYTES : 0, generate);
        return new SchemeModel(scheme.label(), true, KeyLayout.approvals(scheme), signatures, keys, null);
    }

    private static SchemeModel dqs(String name, Signature signature) {
        return new SchemeModel(
                name,
                false,
                Parameters.Approvals.NAMED,
                byKind(signature, signature),
                SchemeModel.KeyBatches.NONE,
                null);
    }

    private static SchemeModel aggregated(String name, Signature vote, Signature slice, Aggregate aggregate) {
        return new SchemeModel(
                name,
                VoteScheme.named(name).isPresent(),
                Parameters.Approvals.NONE,
                byKind(vote, slice),
                SchemeModel.KeyBatches.NONE,
                aggregate);
    }

    private static Map<Kind, Signature> byKind(Signature vote, Signature slice) {
        Map<Kind, Signature> signatures = new EnumMap<>(Kind.class);
        Kind.ALL.forEach(kind -> signatures.put(kind, kind == Kind.SLICE ? slice : vote));
        return signatures;
    }
}
