package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.testnet.internal.adversary.Tactic;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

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
        BYZANTINE(Tactic.class),
        JUDGED(Judged.class);

        private final Class<? extends Enum<?>> type;

        Group(Class<? extends Enum<?>> type) {
            this.type = type;
        }
    }

    private final Map<Group, Map<Enum<?>, long[]>> counts = new EnumMap<>(Group.class);

    Coverage() {
        for (Group group : Group.values()) {
            counts.put(group, new HashMap<>());
        }
    }

    /** Lists everything that could have happened, also what never did. */
    List<Row> rows(boolean sendsCertificates) {
        List<Row> rows = new ArrayList<>();
        for (Group group : Group.values()) {
            for (Enum<?> what : group.type.getEnumConstants()) {
                if (isPossible(what, sendsCertificates)) {
                    long[] cell = cell(group, what);
                    rows.add(new Row(words(group), words(what), cell[0], cell[1]));
                }
            }
        }
        return rows;
    }

    /** Counts within one trial. */
    void count(Group group, Enum<?> what) {
        long[] cell = cell(group, what);
        cell[0]++;
        cell[1] = 1;
    }

    void add(Coverage other) {
        other.counts.forEach((group, cells) -> cells.forEach((what, more) -> {
            long[] cell = cell(group, what);
            cell[0] += more[0];
            cell[1] += more[1];
        }));
    }

    static String words(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }

    private static boolean isPossible(Enum<?> what, boolean sendsCertificates) {
        if (what instanceof Tactic tactic) {
            return tactic.applies(sendsCertificates);
        }
        boolean isApproval = what instanceof Kind kind && !kind.isVote() && kind != Kind.SLICE;
        if (isApproval
                || what == Rule.WEAK_FROM_APPROVALS
                || what == Rule.ROOT_BY_DESCENDANT
                || what == Drop.BAD_KEY_BATCH
                || what == Mishap.TWO_KEY_BATCHES) {
            return !sendsCertificates;
        }
        // To withhold is a violation, not a path to exercise; and no network here is large enough for such a proof.
        return what != Rule.WITHHELD_OVER_ALLOWANCE && what != Rule.ROOT_PROOF_TOO_LARGE;
    }

    private long[] cell(Group group, Enum<?> what) {
        return Objects.requireNonNull(counts.get(group)).computeIfAbsent(what, absent -> new long[2]);
    }
}
