package example;

import dev.afterglow.dqs.Committee;
import dev.afterglow.dqs.Fraction;
import dev.afterglow.dqs.Output;
import dev.afterglow.dqs.Participant;
import dev.afterglow.dqs.Payload;
import dev.afterglow.dqs.Proof;
import dev.afterglow.dqs.Quorum;
import dev.afterglow.dqs.Strength;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.dqs.keys.NonceForm;
import dev.afterglow.dqs.keys.PublicIdentity;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.stream.Stream;

/** Bracha's reliable broadcast: everyone echoes the sender's vote, and delivers on a strong certificate. */
public final class ReliableBroadcast {
    private static final int SENDER = 0;
    private static final long SLOT = 0;

    /** Stands in for the network: every message goes to every node. */
    private static final Queue<byte[]> NETWORK = new ArrayDeque<>();

    public static void main(String[] args) throws InterruptedException {
        List<Identity> secrets = Stream.generate(Identity::random).limit(4).toList();
        List<PublicIdentity> identities =
                secrets.stream().map(Identity::publicIdentity).toList();
        byte[] networkId = new byte[32]; // In earnest, a hash of the protocol's name and its genesis.
        Committee committee = Committee.builder(networkId, ValidatorSet.equal(4), identities, NonceForm.SECRET)
                .faults(new Fraction(1, 3), new Fraction(0, 1))
                .quorum(Quorum.ofStake(new Fraction(2, 3)))
                .keys(schedule -> schedule.slotsPerBatch(16))
                .build();

        // The fourth validator is faulty, and says nothing.
        List<Participant> nodes = secrets.stream()
                .limit(3)
                .map(secret -> new Participant(committee, secret))
                .toList();
        for (Participant node : nodes) {
            NETWORK.add(node.generateKeys(0));
        }

        Payload hello = Payload.of("hello");
        handle(nodes.get(SENDER), nodes.get(SENDER).vote(SLOT, hello));
        for (byte[] message = NETWORK.poll(); message != null; message = NETWORK.poll()) {
            for (Participant node : nodes) {
                handle(node, node.receive(message));
            }
        }

        // Anyone who knows the committee can check the delivery.
        byte[] encoded =
                nodes.get(1).proof(SLOT, hello, Strength.STRONG).orElseThrow().encode();
        Proof proof = Proof.decode(encoded);
        System.out.println("proof by " + proof.signers() + " is valid: " + committee.verify(proof));
    }

    private static void handle(Participant node, List<Output> outputs) {
        for (Output output : outputs) {
            if (output instanceof Output.Broadcast broadcast) {
                NETWORK.add(broadcast.message());
            } else if (output instanceof Output.Vote vote && vote.validator() == SENDER && node.canVote(vote.slot())) {
                handle(node, node.vote(vote.slot(), vote.payload()));
            } else if (output instanceof Output.Certificate certificate && certificate.strength() == Strength.STRONG) {
                System.out.println("node " + node.validator() + " delivers "
                        + certificate.payload().text());
            }
        }
    }
}
