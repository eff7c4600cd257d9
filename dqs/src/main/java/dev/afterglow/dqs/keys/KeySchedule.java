package dev.afterglow.dqs.keys;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.afterglow.dqs.internal.hash.HashKernel;
import dev.afterglow.dqs.internal.hash.Kernels;
import dev.afterglow.dqs.internal.hash.TaggedHash;
import dev.afterglow.dqs.internal.hash.Winternitz;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * What all validators agree on about keys: which exist, how they sign, and how they are cut into batches. Batch k
 * covers the {@link #slotsPerBatch()} slots from {@link #firstSlotOf firstSlotOf(k)} on. Immutable, and cheap to
 * build: it generates no keys.
 */
public final class KeySchedule {
    /** The length of a network id. */
    public static final int NETWORK_ID_BYTES = 32;

    private final Scheme scheme;
    private final Winternitz winternitz;
    private final List<Winternitz> parametersByType;
    private final NonceForm nonceForm;
    private final Layout layout;
    private final SignatureScheme signatures;
    private final BatchFormat format;

    private KeySchedule(Builder builder) {
        this.scheme = builder.scheme;
        this.winternitz = builder.winternitz;
        this.parametersByType = builder.parametersByType();
        this.nonceForm = builder.nonceForm;
        this.layout = new Layout(builder.scheduleId(), builder.slotsPerBatch, builder.types, builder.assignment);
        this.signatures = switch (scheme) {
            case WOTS -> new HashScheme(layout, parametersByType, nonceForm, true, builder.kernel);
            case WOTS_FULL -> new HashScheme(layout, parametersByType, nonceForm, false, builder.kernel);
            case FALCON_512 -> new ManyTimeScheme(layout, ManyTimeScheme.FALCON_512);
            case ML_DSA_44 -> new ManyTimeScheme(layout, ManyTimeScheme.ML_DSA_44);
        };
        this.format = new BatchFormat(layout.scheduleId(), signatures);
    }

    /**
     * Starts a schedule with {@link Scheme#WOTS}, w = 256 and batches of 256 slots.
     *
     * @param networkId 32 bytes that no other network or protocol has, such as the hash of its genesis
     * @param types the types of message; a key's {@link KeyId#type()} is a position in this list
     * @param nonceForm {@link NonceForm#SECRET}, unless the network began with the other
     */
    public static Builder builder(byte[] networkId, List<KeyType> types, NonceForm nonceForm) {
        return new Builder(networkId, types, nonceForm);
    }

    /**
     * Starts a schedule with {@link NonceForm#PUBLIC_COUNTER}.
     *
     * @deprecated that form is the weaker one; name the form in {@link #builder(byte[], List, NonceForm)}
     */
    @Deprecated
    @SuppressWarnings("InlineMeSuggester")
    public static Builder builder(byte[] networkId, List<KeyType> types) {
        return builder(networkId, types, NonceForm.PUBLIC_COUNTER);
    }

    /** Returns the signature scheme. */
    public Scheme scheme() {
        return scheme;
    }

    /** Returns the Winternitz parameter w of the types that have none of their own. */
    public int winternitz() {
        return winternitz.w();
    }

    /** Returns the Winternitz parameter w of this type. */
    public int winternitz(int type) {
        return parametersByType.get(type).w();
    }

    /** Returns how signers choose their nonces. */
    public NonceForm nonceForm() {
        return nonceForm;
    }

    /** Returns the number of slots that a batch covers. */
    public int slotsPerBatch() {
        return layout.slotsPerBatch();
    }

    /** Returns the types of message. */
    public List<KeyType> types() {
        return layout.types();
    }

    /** Tells whether this key exists, given that its validator does. */
    public boolean contains(KeyId key) {
        return layout.contains(key);
    }

    /** Returns the index of the batch that covers a slot. */
    public long batchOf(long slot) {
        return Math.floorDiv(slot, slotsPerBatch());
    }

    /** Returns the first slot that a batch covers. */
    public long firstSlotOf(long batch) {
        return Math.multiplyExact(batch, slotsPerBatch());
    }

    /** Returns the exact length of every signature of this type, with its Merkle path if it carries one. */
    public int signatureBytes(int type) {
        return signatures.signatureBytes(Objects.checkIndex(type, types().size()));
    }

    /** Returns the exact length of {@link Credential#path()} for a key of this type. */
    public int credentialPathBytes(int type) {
        return signatures.credentialPathBytes(types().get(type));
    }

    /** Returns the exact length of {@link Credential#batchSignature()}. */
    public int batchSignatureBytes() {
        return format.batchSignatureBytes();
    }

    /** Returns the exact length of an encoded batch. */
    public int batchBytes() {
        return format.batchBytes();
    }

    Layout layout() {
        return layout;
    }

    SignatureScheme signatures() {
        return signatures;
    }

    BatchFormat format() {
        return format;
    }

    /** Tells whether the key exists, may sign this message, and has signatures of this length. */
    boolean isWellFormed(SignedMessage signed) {
        return layout.canSign(signed.key(), signed.message())
                && signed.signature().length == signatureBytes(signed.key().type());
    }

    /** Collects a schedule's settings. Each method throws {@link IllegalArgumentException} for a senseless one. */
    public static final class Builder {
        private final byte[] networkId;
        private final List<KeyType> types;
        private final NonceForm nonceForm;
        private final Map<Integer, Winternitz> ownParameters = new HashMap<>();
        private Supplier<HashKernel> kernel = Kernels::current;
        private Scheme scheme = Scheme.WOTS;
        private Winternitz winternitz = Winternitz.W256;
        private int slotsPerBatch = 256;
        private SlotAssignment assignment = (validator, slot) -> true;

        private Builder(byte[] networkId, List<KeyType> types, NonceForm nonceForm) {
            if (networkId.length != NETWORK_ID_BYTES) {
                throw new IllegalArgumentException(
                        "a network id has " + NETWORK_ID_BYTES + " bytes, not " + networkId.length);
            }
            this.networkId = networkId.clone();
            this.types = List.copyOf(types);
            this.nonceForm = Objects.requireNonNull(nonceForm);
        }

        /** Sets the signature scheme. */
        public Builder scheme(Scheme scheme) {
            this.scheme = scheme;
            return this;
        }

        /** Sets w to 16, 32, 64, 128 or 256. A larger one gives shorter and slower signatures. */
        public Builder winternitz(int w) {
            this.winternitz = Winternitz.of(w);
            return this;
        }

        /** Gives one type a w of its own. A small one makes its keys cheaper, and their signatures longer. */
        public Builder winternitz(int type, int w) {
            if (type < 0 || type >= types.size()) {
                throw new IllegalArgumentException("there is no type " + type + " among " + types.size());
            }
            ownParameters.put(type, Winternitz.of(w));
            return this;
        }

        /** Sets the number of slots that a batch covers. */
        public Builder slotsPerBatch(int slots) {
            if (slots < 1) {
                throw new IllegalArgumentException("a batch covers at least one slot, not " + slots);
            }
            this.slotsPerBatch = slots;
            return this;
        }

        /** Sets where {@link KeyType.Subtree#ASSIGNED} keys exist. By default that is in every slot. */
        public Builder assigned(SlotAssignment assignment) {
            this.assignment = assignment;
            return this;
        }

        /** Returns the schedule. */
        public KeySchedule build() {
            return new KeySchedule(this);
        }

        Builder kernel(HashKernel kernel) {
            this.kernel = () -> kernel;
            return this;
        }

        private List<Winternitz> parametersByType() {
            return IntStream.range(0, types.size())
                    .mapToObj(type -> ownParameters.getOrDefault(type, winternitz))
                    .toList();
        }

        /** Covers every setting, or a secret revealed as a preimage under one could be a WOTS key under another. */
        private byte[] scheduleId() {
            byte[] label = scheme.label().getBytes(US_ASCII);
            ByteBuffer settings = ByteBuffer.allocate(1 + label.length + 8 + 6 * types.size());
            settings.put((byte) label.length).put(label).putInt(winternitz.w()).putInt(slotsPerBatch);
            for (KeyType type : types) {
                settings.putInt(type.keysPerSlot());
                settings.put((byte) type.kind().ordinal())
                        .put((byte) type.subtree().ordinal());
            }
            byte[] first = TaggedHash.SCHEDULE.of(32, networkId, settings.array());
            List<Winternitz> byType = parametersByType();
            // What the first release could express keeps that release's id, and so its keys.
            if (nonceForm == NonceForm.PUBLIC_COUNTER && byType.stream().allMatch(winternitz::equals)) {
                return first;
            }
            ByteBuffer added =
                    ByteBuffer.allocate(1 + Integer.BYTES * byType.size()).put((byte) nonceForm.ordinal());
            byType.forEach(parameters -> added.putInt(parameters.w()));
            return TaggedHash.SCHEDULE_2.of(32, first, added.array());
        }
    }
}
