package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Footprint;
import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The votes and approvals of one slot, at most one for each validator and key, and what is known of their signatures.
 * Each is verified at most once, which bounds the work that a peer can cause.
 */
final class SlotMessages {
    private static final byte UNCHECKED = 0;
    private static final byte VALID = 1;
    private static final byte FORGED = 2;

    private static final List<Kind> VOTES =
            Kind.ALL.stream().filter(Kind::isVote).toList();

    /** Where each kind's rows begin. Slices come last and have none, so their entry is the number of rows. */
    private static final int[] FIRST_ROW = Kind.ALL.stream()
            .mapToInt(kind -> Kind.ALL.subList(0, kind.ordinal()).stream()
                    .mapToInt(Kind::allowance)
                    .sum())
            .toArray();

    private final Context context;
    private final @Nullable Signed[] @Nullable [] rows = new Signed[FIRST_ROW[Kind.SLICE.ordinal()]][];
    private final byte[][] verdicts = new byte[rows.length][];
    private final BitSet conflictChecked = new BitSet();
    private long bytes;

    SlotMessages(Context context) {
        this.context = context;
    }

    /** Keeps a message, unless its key is taken or it is a second notar or skip vote. Reports evidence either way. */
    boolean add(Signed message) {
        Statement statement = message.statement();
        int signer = message.signer();
        Signed sameKey = get(signer, statement.kind(), statement.index());
        if ((sameKey != null && sameKey.statement().equals(statement)) || repeatsUnderAnotherIndex(message)) {
            context.drop(signer, Drop.DUPLICATE);
            return false;
        }
        if (statement.kind().isVote()) {
            checkForConflict(message);
        }
        if ((statement.kind() == Kind.NOTAR || statement.kind() == Kind.SKIP) && hasFirstVote(signer)) {
            context.drop(signer, Drop.CONFLICTING_VOTE);
            return false;
        }
        if (sameKey != null) {
            context.drop(signer, Drop.OVER_ALLOWANCE);
            return false;
        }
        put(message);
        return true;
    }

    @Nullable
    Signed get(int validator, Kind kind, int index) {
        @Nullable Signed[] row = rows[FIRST_ROW[kind.ordinal()] + index];
        return row == null ? null : row[validator];
    }

    /** Returns a validator's message of one of these kinds for this hash: a valid one if there is, never a forged one. */
    @Nullable
    Signed find(int validator, List<Kind> kinds, Hash hash) {
        Signed unchecked = null;
        for (int k = 0; k < kinds.size(); k++) {
            Kind kind = kinds.get(k);
            for (int index = 0; index < kind.allowance(); index++) {
                Signed message = get(validator, kind, index);
                Signed naming = message == null ? null : naming(message);
                if (message == null
                        || naming == null
                        || !naming.statement().hash().equals(hash)) {
                    continue;
                }
                if (verdict(message) == VALID && verdict(naming) == VALID) {
                    return message;
                }
                if (unchecked == null && verdict(message) != FORGED && verdict(naming) != FORGED) {
                    unchecked = message;
                }
            }
        }
        return unchecked;
    }

    /** Adds a message to a list, with the vote that it refers to, if any. */
    void addWithReferent(Signed message, Collection<Signed> to) {
        to.add(message);
        if (message.kind() == Kind.APPROVE_NOTAR_BY_REFERENCE) {
            to.add(Objects.requireNonNull(naming(message)));
        }
    }

    /** Tells whether a held message, and the vote that it refers to, have been found valid. */
    boolean isValid(Signed message) {
        Signed naming = naming(message);
        return verdict(message) == VALID && naming != null && verdict(naming) == VALID;
    }

    /** Tells whether counting a held message would take verifying a signature on a hash. */
    boolean isCostly(Signed message) {
        Signed naming = naming(message);
        return naming != null && naming.kind().namesHash() && verdict(naming) == UNCHECKED;
    }

    /** Verifies, in one batch, those of these held messages that are not checked yet. */
    void verify(List<Signed> messages) {
        List<Signed> unchecked = new ArrayList<>(messages.size());
        for (Signed message : messages) {
            if (verdict(message) == UNCHECKED) {
                unchecked.add(message);
            }
        }
        if (unchecked.isEmpty()) {
            return;
        }
        boolean[] valid = context.keys.verify(unchecked);
        for (int i = 0; i < valid.length; i++) {
            Signed message = unchecked.get(i);
            verdicts[row(message)][message.signer()] = valid[i] ? VALID : FORGED;
            if (!valid[i]) {
                context.drop(message.signer(), Drop.BAD_SIGNATURE);
            }
        }
    }

    long bytes() {
        return bytes;
    }

    void collectSignedBy(int validator, List<Signed> to) {
        for (@Nullable Signed[] row : rows) {
            Signed message = row == null ? null : row[validator];
            if (message != null) {
                to.add(message);
            }
        }
    }

    /** Overwrites each validator's entry with a message of it from this slot, if there is one. */
    void copyOneOfEach(@Nullable Signed[] byValidator) {
        for (@Nullable Signed[] row : rows) {
            for (int validator = 0; row != null && validator < row.length; validator++) {
                if (row[validator] != null) {
                    byValidator[validator] = row[validator];
                }
            }
        }
    }

    /** A certificate names each voter once, so the sum of the verified votes must not hold one twice. */
    private boolean repeatsUnderAnotherIndex(Signed message) {
        if (message.kind() != Kind.NOTAR_FALLBACK || !context.parameters.sendsCertificates()) {
            return false;
        }
        return IntStream.range(0, message.kind().allowance())
                .mapToObj(index -> get(message.signer(), message.kind(), index))
                .anyMatch(earlier -> earlier != null
                        && earlier.statement().hash().equals(message.statement().hash()));
    }

    private boolean hasFirstVote(int validator) {
        return get(validator, Kind.NOTAR, 0) != null || get(validator, Kind.SKIP, 0) != null;
    }

    private void put(Signed message) {
        int number = row(message);
        @Nullable Signed[] row = rows[number];
        if (row == null) {
            row = new Signed[context.validators.size()];
            rows[number] = row;
            verdicts[number] = new byte[row.length];
        }
        row[message.signer()] = message;
        bytes += Footprint.of(message, row.length);
        if (message.signer() == context.self) {
            verdicts[number][context.self] = VALID;
        }
    }

    private void checkForConflict(Signed vote) {
        for (int k = 0; k < VOTES.size(); k++) {
            Kind kind = VOTES.get(k);
            for (int index = 0; index < kind.allowance(); index++) {
                Signed earlier = get(vote.signer(), kind, index);
                if (earlier != null && earlier.statement().conflictsWith(vote.statement())) {
                    reportOnce(earlier, vote);
                    return;
                }
            }
        }
    }

    private void reportOnce(Signed earlier, Signed vote) {
        if (vote.signer() == context.self) {
            throw new AssertionError("our own votes conflict: " + earlier + " and " + vote);
        }
        if (conflictChecked.get(vote.signer())) {
            return;
        }
        conflictChecked.set(vote.signer());
        verify(List.of(earlier));
        // Evidence must hold alone, which a vote that was verified in a sum may not.
        boolean holdsAlone = isValid(earlier)
                && (!context.keys.verifiesAsOne() || context.keys.verify(List.of(earlier))[0]);
        if (holdsAlone && context.keys.verify(List.of(vote))[0]) {
            context.emit(new Effect.StoreEvidence(
                    new Evidence(context.parameters.epoch(), context.keys.attest(earlier), context.keys.attest(vote))));
        }
    }

    /** The message that holds this one's hash: itself, or the notar vote that it refers to. */
    private @Nullable Signed naming(Signed message) {
        return message.kind() == Kind.APPROVE_NOTAR_BY_REFERENCE ? get(message.signer(), Kind.NOTAR, 0) : message;
    }

    private byte verdict(Signed message) {
        return verdicts[row(message)][message.signer()];
    }

    private static int row(Signed message) {
        return FIRST_ROW[message.kind().ordinal()] + message.statement().index();
    }
}
