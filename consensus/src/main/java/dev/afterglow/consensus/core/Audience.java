package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Membership;
import dev.afterglow.consensus.core.internal.Parameters;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Whom some effects concern: the members of one run by their numbers in it, or any peers by their links. Immutable. */
public final class Audience {
    private final long epoch;
    private final @Nullable Parameters run;
    private final int self;
    private final int[] linksByValidator;
    private final Map<Integer, Integer> validatorsByLink = new HashMap<>();
    private final List<Integer> links;

    private Audience(long epoch, @Nullable Parameters run, int self, int[] linksByValidator) {
        this.epoch = epoch;
        this.run = run;
        this.self = self;
        this.linksByValidator = linksByValidator;
        List<Integer> byStake = new ArrayList<>();
        for (int rank = 0; run != null && rank < linksByValidator.length; rank++) {
            int validator = run.validators().atRank(rank);
            if (validator != self && linksByValidator[validator] != Membership.NONE) {
                validatorsByLink.put(linksByValidator[validator], validator);
                byStake.add(linksByValidator[validator]);
            }
        }
        this.links = List.copyOf(byStake);
    }

    /** Returns the members of a run, among whom this node has a number or {@link Membership#NONE}. */
    public static Audience ofRun(Parameters run, int self, IntUnaryOperator linkOf) {
        int[] links = new int[run.validators().size()];
        Arrays.setAll(links, validator -> validator == self ? Membership.NONE : linkOf.applyAsInt(validator));
        return new Audience(run.epoch(), run, self, links);
    }

    /** Returns any peers, by their links. */
    public static Audience ofLinks(long epoch) {
        return new Audience(epoch, null, Membership.NONE, new int[0]);
    }

    /** Returns the epoch that messages name, and that journal entries, floors and keys belong to. */
    public long epoch() {
        return epoch;
    }

    /** Returns the run's parameters, or null if peers are named by their links. Nothing is broadcast then. */
    public @Nullable Parameters run() {
        return run;
    }

    /** Returns this node's number in the run, or {@link Membership#NONE}. */
    public int self() {
        return self;
    }

    /** Returns the link to a peer that an effect names, or {@link Membership#NONE} if there is none. */
    public int linkOf(int peer) {
        return run == null ? peer : linksByValidator[peer];
    }

    /** Returns the number of the member behind a link, or {@link Membership#NONE}. */
    public int validatorOf(int link) {
        return validatorsByLink.getOrDefault(link, Membership.NONE);
    }

    /** Returns the links to all other members, in order of stake. */
    public List<Integer> links() {
        return links;
    }
}
