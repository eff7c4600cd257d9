package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.testnet.internal.adversary.Tactic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Counts what trials have exercised: how often, and in how many seeds. */
public final class Coverage {
    /** One thing that can happen. */
    public record Row(String group, String name, long times, long seeds) {}

    /** What the checks came to decide. A check that never applies shows nothing. */
    enum Judged {
        SPREAD_IN_TIME,
        CORRECT_LEADER_FINALIZED,
        TRANSACTION_LANDED,
        TRANSACTION_REPLACED,
        TRANSACTION_DROPPED_BEHIND_A_GAP,
        TRANSACTION_SENT_AGAIN,
        TRANSACTION_MISPLACED_BY_FAULTY_LEADER,
        EVIDENCE_STORED
    }

    enum Group {
        SIGNED(Kind.class),
        WEAK_CERTIFICATE(Certificate.Type.class),
        STRONG_CERTIFICATE(Certificate.Type.class),
        FINALIZED(Finality.class),
        RULE(Rule.class),
        DROPPED(Drop.class),
        FAULT(Mishap.class),
        BOUNDARY(Boundary.class),
        BYZANTINE(Tactic.class),
        JUDGED(Judged.class);

        private final Class<? extends Enum<?>> type;
        private final int size;

        Group(Class<? extends Enum<?>> type) {
            this.type = type;
            this.size = type.getEnumConstants().length;
        }
    }

    // By the ordinals of the group and of the thing.
    private final long[][] times = zeros();
    private final long[][] seeds = zeros();

    Coverage() {}

    /** Lists everything that could have happened, also what never did. */
    List<Row> rows(boolean sendsCertificates) {
        List<Row> rows = new ArrayList<>();
        for (Group group : Group.values()) {
            for (Enum<?> what : group.type.getEnumConstants()) {
                if (isPossible(what, sendsCertificates)) {
                    rows.add(new Row(
                            words(group),
                            words(what),
                            times[group.ordinal()][what.ordinal()],
                            seeds[group.ordinal()][what.ordinal()]));
                }
            }
        }
        return rows;
    }

    /** Counts within one trial. */
    void count(Group group, Enum<?> what) {
        times[group.ordinal()][what.ordinal()]++;
        seeds[group.ordinal()][what.ordinal()] = 1;
    }

    void add(Coverage other) {
        for (int group = 0; group < times.length; group++) {
            for (int what = 0; what < times[group].length; what++) {
                times[group][what] += other.times[group][what];
                seeds[group][what] += other.seeds[group][what];
            }
        }
    }

    static String words(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }

    private static boolean isPossible(Enum<?> what, boolean sendsCertificates) {
        if (what instanceof Tactic tactic) {
            return tactic.applies(sendsCertificates);
        }
        boolean isApproval = what instanceof Kind kind && !kind.isVote() && kind != Kind.SLICE;
        boolean needsEpochs = what instanceof Boundary
                || what == Rule.HANDOVER_FETCHED
                || what == Rule.ENTERED_BY_ROOT
                || what == Drop.OTHER_EPOCH
                || what == Mishap.VERSION_1;
        if (isApproval
                || needsEpochs
                || what == Rule.WEAK_FROM_APPROVALS
                || what == Rule.ROOT_BY_DESCENDANT
                || what == Drop.BAD_KEY_BATCH
                || what == Mishap.TWO_KEY_BATCHES) {
            return !sendsCertificates;
        }
        // To withhold is a violation, not a path to exercise; and no network here is large enough for such a proof.
        return what != Rule.WITHHELD_OVER_ALLOWANCE && what != Rule.ROOT_PROOF_TOO_LARGE;
    }

    private static long[][] zeros() {
        return Arrays.stream(Group.values()).map(group -> new long[group.size]).toArray(long[][]::new);
    }
}
