package dev.afterglow.dqs;

import static dev.afterglow.dqs.Messages.APPROVAL;
import static dev.afterglow.dqs.Messages.APPROVAL_BY_REFERENCE;
import static dev.afterglow.dqs.Messages.VOTE;

import dev.afterglow.dqs.internal.certificate.CertificateMachine;
import dev.afterglow.dqs.keys.KeyId;
import dev.afterglow.dqs.keys.Keyring;
import dev.afterglow.dqs.keys.PortableSignature;
import dev.afterglow.dqs.keys.SignedMessage;
import dev.afterglow.dqs.keys.Signer;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;

/** The DQS protocol in one slot at one validator. It is given verified messages only. */
final class OpenSlot {
    private final Committee committee;
    private final long slot;
    private final Signer signer;
    private final SlotTallies tallies;

    private final Map<Payload, Proof> adopted = new TreeMap<>();
    /** Payloads whose certificates may have risen since {@link #settle}. */
    private final NavigableSet<Payload> unsettled = new TreeSet<>();

    OpenSlot(Committee committee, long slot, Signer signer) {
        this.committee = committee;
        this.slot = slot;
        this.signer = signer;
        this.tallies = new SlotTallies(committee, slot);
    }

    Optional<SignedMessage> messageUnder(KeyId key) {
        return tallies.messageUnder(key);
    }

    Strength strengthOf(Payload payload) {
        return tallies.strengthOf(payload);
    }

    boolean canVote() {
        return tallies.unusedKey(signer.validator(), VOTE).isPresent();
    }

    void vote(Payload payload, List<Output> out) {
        if (!tallies.hasVoted(signer.validator(), payload)) {
            KeyId key = tallies.unusedKey(signer.validator(), VOTE)
                    .orElseThrow(() -> new IllegalStateException("all votes allowed in slot " + slot + " are cast"));
            send(key, payload.bytes(), out);
        }
    }

    /** Counts a message under an unused key, and signs nothing. */
    void count(SignedMessage signed, List<Output> out) {
        tallies.add(signed).ifPresent(unsettled::add);
        if (signed.key().type() == VOTE) {
            out.add(new Output.Vote(signed.key().validator(), slot, Payload.of(signed.message())));
            unsettled.addAll(tallies.countQuorums());
        }
    }

    /** Takes over a verified proof's certificate. Its messages stay apart: they may rest on other batches than ours. */
    void adopt(Proof proof, List<Output> out) {
        if (proof.strength().compareTo(strengthOf(proof.payload())) > 0) {
            adopted.put(proof.payload(), proof);
            tallies.certificate(proof.payload()).onProven(proof.strength());
            unsettled.add(proof.payload());
        }
    }

    /** Raises every certificate as far as the messages allow, our own approvals among them. */
    void settle(List<Output> out) {
        for (Payload payload = unsettled.pollFirst(); payload != null; payload = unsettled.pollFirst()) {
            raise(payload, out);
        }
    }

    Optional<Proof> proof(Payload payload, Strength strength, Keyring keyring) {
        return tallies.evidence(payload, strength)
                .map(messages -> messages.stream()
                        .map(signed -> new PortableSignature(
                                signed, keyring.credential(signed.key()).orElseThrow()))
                        .toList())
                .or(() -> Optional.ofNullable(adopted.get(payload))
                        .filter(proof -> proof.strength().compareTo(strength) >= 0)
                        .map(Proof::signatures))
                .map(signatures -> new Proof(slot, payload, strength, signatures));
    }

    private void raise(Payload payload, List<Output> out) {
        CertificateMachine certificate = tallies.certificate(payload);
        for (Strength reached = certificate.rise(); reached != null; reached = certificate.rise()) {
            if (reached == Strength.WEAK) {
                approve(payload, out);
            }
            out.add(new Output.Certificate(slot, payload, reached));
        }
    }

    private void approve(Payload payload, List<Output> out) {
        int self = signer.validator();
        if (tallies.hasApproved(self, payload)) {
            return;
        }
        Optional<SignedMessage> vote = tallies.voteOf(self, payload);
        if (vote.isPresent()) {
            send(Messages.sibling(vote.get().key(), APPROVAL_BY_REFERENCE), new byte[0], out);
        } else if (payload.bytes().length <= committee.maxPayloadBytes()) {
            tallies.unusedKey(self, APPROVAL).ifPresent(key -> send(key, payload.bytes(), out));
        } else {
            throw new IllegalStateException("the quorum certified a payload longer than the committee allows");
        }
    }

    private void send(KeyId key, byte[] message, List<Output> out) {
        SignedMessage signed = new SignedMessage(key, message, signer.sign(key, message));
        out.add(new Output.Broadcast(Messages.encode(signed)));
        count(signed, out);
    }
}
