package dev.afterglow.tools.fuzz;

import static dev.afterglow.tools.fuzz.Oracles.require;

import dev.afterglow.dqs.Committee;
import dev.afterglow.dqs.Output;
import dev.afterglow.dqs.Participant;
import dev.afterglow.dqs.Payload;
import dev.afterglow.dqs.Proof;
import dev.afterglow.dqs.Strength;
import dev.afterglow.dqs.keys.NonceForm;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The same bytes as a message and as a proof of the stand-alone DQS. Nothing counts but what was signed. */
final class DqsTarget implements FuzzTarget {
    private static final Payload PAYLOAD = Payload.of("block");

    private final Committee committee = Committee.builder(
                    new byte[32], RealKeys.VALIDATORS, RealKeys.PUBLIC, NonceForm.PUBLIC_COUNTER)
            .keys(schedule -> schedule.winternitz(16).slotsPerBatch(1))
            .build();
    private final List<byte[]> messages = new ArrayList<>();
    private final List<Proof> proofs = new ArrayList<>();
    private final byte[] senderKeys;
    private Participant receiver;

    DqsTarget() throws InterruptedException {
        Participant sender = new Participant(committee, RealKeys.IDENTITIES.get(0));
        senderKeys = sender.generateKeys(0);
        for (Output output : sender.vote(0, PAYLOAD)) {
            if (output instanceof Output.Broadcast broadcast) messages.add(broadcast.message());
        }
        for (Strength strength : List.of(Strength.WEAK, Strength.STRONG)) {
            proofs.add(sender.proof(0, PAYLOAD, strength).orElseThrow());
        }
        receiver = newReceiver();
    }

    @Override
    public List<byte[]> seeds() {
        List<byte[]> seeds = new ArrayList<>(messages);
        seeds.add(senderKeys);
        proofs.forEach(proof -> seeds.add(proof.encode()));
        return seeds;
    }

    @Override
    public boolean run(byte[] input) throws InterruptedException {
        return isProof(input) || isMessage(input);
    }

    @Override
    public long fixedAllocation() {
        return 16 << 20;
    }

    private boolean isMessage(byte[] input) throws InterruptedException {
        if (receiver.receive(input).stream().anyMatch(Output.Rejected.class::isInstance)) return false;
        // Keys that are held already are not checked again.
        if (input[1] == senderKeys[1]) return true;
        // A receiver takes long to make, so it is replaced only once it has counted something.
        receiver = newReceiver();
        require(messages.stream().anyMatch(sent -> Arrays.equals(sent, input)), "a changed message does not count");
        return true;
    }

    private boolean isProof(byte[] input) {
        Proof proof;
        try {
            proof = Proof.decode(input);
        } catch (IllegalArgumentException e) {
            return false;
        }
        require(Arrays.equals(Proof.decode(proof.encode()).encode(), proof.encode()), "we read what we write");
        if (!committee.verify(proof)) return false;
        require(proof.slot() == 0 && proof.payload().equals(PAYLOAD), "only a true certificate is proven");
        List<ByteBuffer> given = proofs.stream().flatMap(DqsTarget::signatures).toList();
        require(signatures(proof).allMatch(given::contains), "a changed signature does not verify");
        return true;
    }

    private Participant newReceiver() throws InterruptedException {
        Participant fresh = new Participant(committee, RealKeys.IDENTITIES.get(1));
        fresh.generateKeys(0);
        require(fresh.receive(senderKeys).isEmpty(), "true keys are taken");
        return fresh;
    }

    private static Stream<ByteBuffer> signatures(Proof proof) {
        return proof.signatures().stream()
                .map(one -> ByteBuffer.wrap(new Proof(0, PAYLOAD, Strength.WEAK, List.of(one)).encode()));
    }
}
