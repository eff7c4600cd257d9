package dev.afterglow.dqs;

import dev.afterglow.dqs.Output.Reason;
import dev.afterglow.dqs.keys.CredentialVerifier;
import dev.afterglow.dqs.keys.KeyId;
import dev.afterglow.dqs.keys.KeySchedule;
import dev.afterglow.dqs.keys.NonceForm;
import dev.afterglow.dqs.keys.PortableSignature;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.dqs.keys.SignedMessage;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/** All that the participants of one protocol agree on, and all that is needed to check a {@link Proof}. Immutable. */
public final class Committee {
    private final ValidatorSet validators;
    private final List<PublicIdentity> identities;
    private final CertificateRule rule;
    private final Quorum quorum;
    private final KeySchedule schedule;
    private final int maxPayloadBytes;
    private final int window;

    private Committee(Builder builder) {
        this.validators = builder.validators;
        this.identities = builder.identities;
        this.rule = CertificateRule.of(validators, builder.f, builder.c);
        this.quorum = builder.quorum;
        this.schedule = builder.keys
                .apply(KeySchedule.builder(
                        builder.networkId, Messages.keyTypes(builder.votes, builder.approvals), builder.nonceForm))
                .build();
        this.maxPayloadBytes = builder.maxPayloadBytes;
        this.window = builder.window;
    }

    /**
     * Starts a committee with f = 1/3, c = 0 and a quorum of 2/3 of the stake.
     *
     * @param networkId 32 bytes that no other network, nor an earlier run of this one, has
     * @param identities one for each validator, in order of their numbers
     * @param nonceForm {@link NonceForm#SECRET}, unless the network began with the other
     */
    public static Builder builder(
            byte[] networkId, ValidatorSet validators, List<PublicIdentity> identities, NonceForm nonceForm) {
        return new Builder(networkId, validators, identities, nonceForm);
    }

    /**
     * Starts a committee with {@link NonceForm#PUBLIC_COUNTER}.
     *
     * @deprecated that form is the weaker one; name the form in {@link #builder(byte[], ValidatorSet, List, NonceForm)}
     */
    @Deprecated
    @SuppressWarnings("InlineMeSuggester")
    public static Builder builder(byte[] networkId, ValidatorSet validators, List<PublicIdentity> identities) {
        return builder(networkId, validators, identities, NonceForm.PUBLIC_COUNTER);
    }

    /** Returns the validators and their stakes. */
    public ValidatorSet validators() {
        return validators;
    }

    /** Returns the schedule of one-time keys. */
    public KeySchedule schedule() {
        return schedule;
    }

    /** Tells whether a proof shows the certificate that it claims. */
    public boolean verify(Proof proof) {
        return findFlaw(proof).isEmpty();
    }

    /** Returns why a proof is false, or nothing if it is true. */
    public Optional<Reason> findFlaw(Proof proof) {
        Set<KeyId> keys = new HashSet<>();
        SlotTallies tallies = new SlotTallies(this, proof.slot());
        for (PortableSignature signature : proof.signatures()) {
            if (!admits(signature.signed())) {
                return Optional.of(Reason.MALFORMED);
            }
            if (!keys.add(signature.signed().key())) {
                return Optional.of(Reason.KEY_USED);
            }
            tallies.add(signature.signed());
        }
        // Counting is cheap, so it goes first.
        tallies.countQuorums();
        if (tallies.certificate(proof.payload()).earned().compareTo(proof.strength()) < 0) {
            return Optional.of(Reason.TOO_LITTLE_STAKE);
        }
        for (boolean valid : new CredentialVerifier(schedule, identities).verifyAll(proof.signatures())) {
            if (!valid) {
                return Optional.of(Reason.BAD_SIGNATURE);
            }
        }
        return Optional.empty();
    }

    boolean admits(SignedMessage signed) {
        return validators.contains(signed.key().validator())
                && schedule.contains(signed.key())
                && signed.message().length <= maxPayloadBytes;
    }

    List<PublicIdentity> identities() {
        return identities;
    }

    CertificateRule rule() {
        return rule;
    }

    Quorum quorum() {
        return quorum;
    }

    int maxPayloadBytes() {
        return maxPayloadBytes;
    }

    int window() {
        return window;
    }

    /** Collects a committee's settings. A senseless one gets an {@link IllegalArgumentException}. */
    public static final class Builder {
        private final byte[] networkId;
        private final ValidatorSet validators;
        private final List<PublicIdentity> identities;
        private final NonceForm nonceForm;
        private Fraction f = new Fraction(1, 3);
        private Fraction c = new Fraction(0, 1);
        private Quorum quorum = Quorum.ofStake(new Fraction(2, 3));
        private int votes = 1;
        private int approvals = 1;
        private int maxPayloadBytes = 256;
        private int window = 256;
        private UnaryOperator<KeySchedule.Builder> keys = UnaryOperator.identity();

        private Builder(
                byte[] networkId, ValidatorSet validators, List<PublicIdentity> identities, NonceForm nonceForm) {
            if (identities.size() != validators.size()) {
                throw new IllegalArgumentException(
                        "there are " + validators.size() + " validators but " + identities.size() + " identities");
            }
            if (Set.copyOf(identities).size() != identities.size()) {
                throw new IllegalArgumentException("two validators have the same identity");
            }
            this.networkId = networkId.clone();
            this.validators = validators;
            this.nonceForm = nonceForm;
            this.identities = List.copyOf(identities);
        }

        /** Tolerates byzantine stake under {@code f} and crashed stake up to {@code c}, where 3f + 2c is at most 1. */
        public Builder faults(Fraction f, Fraction c) {
            this.f = f;
            this.c = c;
            return this;
        }

        /** Sets which certificates votes earn. */
        public Builder quorum(Quorum quorum) {
            this.quorum = quorum;
            return this;
        }

        /**
         * Sets how many votes and approvals a validator may sign in a slot; by default one of each. Approvals past the
         * allowance are withheld, so allow as many as a slot can have certificates.
         */
        public Builder allowance(int votes, int approvals) {
            this.votes = atLeastOne(votes, "the allowance of votes");
            this.approvals = atLeastOne(approvals, "the allowance of approvals");
            return this;
        }

        /** Sets the length of the longest payload; by default 256 bytes. */
        public Builder maxPayloadBytes(int bytes) {
            this.maxPayloadBytes = atLeastOne(bytes, "the longest payload");
            return this;
        }

        /** Sets how many slots a participant keeps open, from its lowest one up; by default 256. */
        public Builder window(int slots) {
            this.window = atLeastOne(slots, "the window");
            return this;
        }

        /** Changes the scheme, w or batch length, as in {@code keys(schedule -> schedule.slotsPerBatch(16))}. */
        public Builder keys(UnaryOperator<KeySchedule.Builder> settings) {
            this.keys = settings;
            return this;
        }

        /** Returns the committee. */
        public Committee build() {
            return new Committee(this);
        }

        private static int atLeastOne(int value, String name) {
            if (value < 1) {
                throw new IllegalArgumentException(name + " must be at least 1, not " + value);
            }
            return value;
        }
    }
}
