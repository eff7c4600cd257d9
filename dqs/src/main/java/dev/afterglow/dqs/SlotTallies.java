package dev.afterglow.dqs;

import static dev.afterglow.dqs.Messages.APPROVAL;
import static dev.afterglow.dqs.Messages.APPROVAL_BY_REFERENCE;
import static dev.afterglow.dqs.Messages.VOTE;

import dev.afterglow.dqs.internal.certificate.CertificateMachine;
import dev.afterglow.dqs.keys.KeyId;
import dev.afterglow.dqs.keys.SignedMessage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * The votes and approvals of one slot, and their stake. It holds one message a key, so the schedule bounds it. Live
 * certificates and proofs are both counted here, and so cannot disagree.
 */
final class SlotTallies implements Votes {
    private final Committee committee;
    private final long slot;
    private final Map<KeyId, SignedMessage> messages = new LinkedHashMap<>();
    private final Map<Payload, Support> votes = new TreeMap<>();
    private final Map<Payload, Support> approvals = new TreeMap<>();
    private final Map<Payload, CertificateMachine> certificates = new TreeMap<>();

    SlotTallies(Committee committee, long slot) {
        this.committee = committee;
        this.slot = slot;
    }

    /** Counts a message whose key is not yet taken; returns the payload, if any, whose approvals it added to. */
    Optional<Payload> add(SignedMessage signed) {
        KeyId key = signed.key();
        messages.put(key, signed);
        if (key.type() == APPROVAL) {
            return Optional.of(count(approvals, List.of(signed)));
        }
        if (key.type() == VOTE) {
            count(votes, List.of(signed));
        }
        // An approval by reference and its vote may come in either order.
        SignedMessage vote = messages.get(Messages.sibling(key, VOTE));
        SignedMessage reference = messages.get(Messages.sibling(key, APPROVAL_BY_REFERENCE));
        return vote == null || reference == null
                ? Optional.empty()
                : Optional.of(count(approvals, List.of(vote, reference)));
    }

    Optional<SignedMessage> messageUnder(KeyId key) {
        return Optional.ofNullable(messages.get(key));
    }

    Optional<KeyId> unusedKey(int validator, int type) {
        return IntStream.range(0, committee.schedule().types().get(type).keysPerSlot())
                .mapToObj(index -> new KeyId(validator, slot, type, index))
                .filter(key -> !messages.containsKey(key))
                .findFirst();
    }

    Optional<SignedMessage> voteOf(int validator, Payload payload) {
        return supportIn(votes, payload).of(validator).stream().findFirst();
    }

    boolean hasApproved(int validator, Payload payload) {
        return supportIn(approvals, payload).stake.contains(validator);
    }

    /** Tells each certificate whose quorum the votes now meet, and returns their payloads. */
    Set<Payload> countQuorums() {
        Set<Payload> certified = Set.copyOf(certified());
        certified.forEach(payload -> certificate(payload).onQuorum());
        return certified;
    }

    /** Returns a payload's certificate, which it keeps from now on. */
    CertificateMachine certificate(Payload payload) {
        return certificates.computeIfAbsent(
                payload,
                absent -> new CertificateMachine(
                        committee.rule(), approvals.computeIfAbsent(payload, none -> new Support()).stake));
    }

    Strength strengthOf(Payload payload) {
        CertificateMachine certificate = certificates.get(payload);
        return certificate == null ? Strength.NONE : certificate.strength();
    }

    /** Returns few messages that give the payload this strength, if those here do. */
    Optional<List<SignedMessage>> evidence(Payload payload, Strength strength) {
        CertificateRule rule = committee.rule();
        long needed = strength == Strength.STRONG ? rule.strongStake() : rule.weakStake();
        Support approved = supportIn(approvals, payload);
        if (approved.stake.stake() >= needed) {
            return Optional.of(approved.heaviest(needed));
        }
        if (strength == Strength.STRONG || !certified().contains(payload)) {
            return Optional.empty();
        }
        List<SignedMessage> direct = supportIn(votes, payload).heaviest(Long.MAX_VALUE);
        SlotTallies trial = new SlotTallies(committee, slot);
        direct.forEach(trial::add);
        return Optional.of(
                trial.certified().contains(payload)
                        ? direct
                        : messages.values().stream()
                                .filter(signed -> signed.key().type() == VOTE)
                                .toList());
    }

    @Override
    public ValidatorSet validators() {
        return committee.validators();
    }

    @Override
    public Set<Payload> payloads() {
        return Collections.unmodifiableSet(votes.keySet());
    }

    @Override
    public boolean hasVoted(int validator, Payload payload) {
        return supportIn(votes, payload).stake.contains(validator);
    }

    @Override
    public long stakeFor(Payload payload) {
        return supportIn(votes, payload).stake.stake();
    }

    @Override
    public long stakeForAny(Predicate<Payload> matches) {
        StakeTally tally = new StakeTally(validators());
        votes.forEach((payload, support) -> {
            if (matches.test(payload)) {
                support.messages.keySet().forEach(tally::add);
            }
        });
        return tally.stake();
    }

    private Set<Payload> certified() {
        return committee.quorum().certified(this);
    }

    /** Takes one validator's messages, of which the first names the payload. */
    private Payload count(Map<Payload, Support> supports, List<SignedMessage> signed) {
        Payload payload = Payload.of(signed.get(0).message());
        int validator = signed.get(0).key().validator();
        Support support = supports.computeIfAbsent(payload, absent -> new Support());
        if (support.stake.add(validator)) {
            support.messages.put(validator, signed);
        }
        return payload;
    }

    private Support supportIn(Map<Payload, Support> supports, Payload payload) {
        Support support = supports.get(payload);
        return support != null ? support : new Support();
    }

    /** Who stands behind one payload, and by which messages. */
    private final class Support {
        final StakeTally stake = new StakeTally(validators());
        final Map<Integer, List<SignedMessage>> messages = new TreeMap<>(Comparator.comparingInt(validators()::rankOf));

        List<SignedMessage> of(int validator) {
            return messages.getOrDefault(validator, List.of());
        }

        List<SignedMessage> heaviest(long enough) {
            List<SignedMessage> chosen = new ArrayList<>();
            StakeTally tally = new StakeTally(validators());
            messages.forEach((validator, signed) -> {
                if (tally.stake() < enough) {
                    tally.add(validator);
                    chosen.addAll(signed);
                }
            });
            return chosen;
        }
    }
}
