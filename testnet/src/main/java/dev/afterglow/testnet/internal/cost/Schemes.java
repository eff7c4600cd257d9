package dev.afterglow.testnet.internal.cost;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.genesis.KeyLayout;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.dqs.keys.KeySchedule;
import dev.afterglow.dqs.keys.Scheme;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Every scheme that can be compared. The sizes of the modelled ones are from the DQS paper's tables. */
public final class Schemes {
    /** Those that a node runs, then DQS over other signatures, then broadcast certificates. */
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
            "lean-multisig");

    /** The defaults of a genesis. */
    public static final int BATCH_SLOTS = Genesis.Tuning.DEFAULT.batchSlots();

    public static final int MAX_SLICES = Genesis.Tuning.DEFAULT.maxSlices();

    private static final int ONE_TIME_KEY_BYTES = 24;

    /** The paper has a thousand of these verified in 40 ms. */
    private static final Signature FALCON =
            new Signature(666, Timing.unbatched(Timing.ofCycles(1_009_764, 0).sign(), 40));

    /** A leader under BLS signs its slices with this. */
    private static final Signature ED25519 = new Signature(64, Timing.ofCycles(42_000, 130_000));

    /** The middle of the paper's 0.3 to 0.5 ms, and its 1 ms to add up a thousand signatures. */
    private static final Signature BLS = new Signature(48, new Timing(0, 400, 1));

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
            case "ml-dsa-44" -> dqs(name, new Signature(2_420, Timing.ofCycles(333_013, 118_412)));
            case "slh-dsa-128" -> dqs(name, new Signature(7_856, Timing.ofCycles(4_682_570_992.0, 4_764_084)));
            case "xmss" -> dqs(name, new Signature(1_732, Measured.XMSS));
            case "sqisign" -> dqs(name, new Signature(148, Timing.unbatched(0, 4_650)));
            case "hawk-512" -> dqs(name, new Signature(555, Timing.ofCycles(85_372, 148_224)));
            case "bls" ->
                aggregated(
                        name,
                        BLS,
                        ED25519,
                        new Aggregate(BLS.bytes(), 0, 0, BLS.timing().verify(), 0, true));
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
                aggregated(
                        name,
                        new Signature(1_500, Timing.UNKNOWN),
                        FALCON,
                        new Aggregate(400_000, 0, 2_500_000, 30_000, 0, false));
            default ->
                throw new InputException("unknown scheme '" + name + "'; choose from " + String.join(", ", NAMES));
        };
    }

    private static SchemeModel implemented(Scheme scheme, int winternitz) {
        KeySchedule schedule = KeyLayout.schedule(
                        Genesis.NEWEST_VERSION, Hash.ZERO, scheme, winternitz, BATCH_SLOTS, MAX_SLICES)
                .build();
        boolean oneTime = scheme != Scheme.FALCON_512;

        Map<Kind, Signature> signatures = new EnumMap<>(Kind.class);
        double generate = 0;
        for (Kind kind : Kind.ALL) {
            Timing full = oneTime ? Measured.wots(schedule.winternitz(kind.ordinal())) : Measured.FALCON;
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
                name, false, Parameters.Approvals.NONE, byKind(vote, slice), SchemeModel.KeyBatches.NONE, aggregate);
    }

    private static Map<Kind, Signature> byKind(Signature vote, Signature slice) {
        Map<Kind, Signature> signatures = new EnumMap<>(Kind.class);
        Kind.ALL.forEach(kind -> signatures.put(kind, kind == Kind.SLICE ? slice : vote));
        return signatures;
    }
}
