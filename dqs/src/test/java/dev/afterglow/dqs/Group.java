package dev.afterglow.dqs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.dqs.keys.KeyId;
import dev.afterglow.dqs.keys.NonceForm;
import dev.afterglow.dqs.keys.SignedMessage;
import dev.afterglow.dqs.keys.Signer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Participants that hold each other's first batch of keys. */
final class Group {
    static final Payload A = Payload.of("a");
    static final Payload B = Payload.of("b");
    private static final List<Identity> IDENTITIES = IntStream.range(0, 10)
            .mapToObj(Group::filled)
            .map(Identity::fromSeed)
            .toList();

    final Committee committee;
    private final List<Participant> nodes = new ArrayList<>();
    private final List<byte[]> keys = new ArrayList<>();
    private final Map<Map.Entry<Integer, Payload>, Signer> signers = new HashMap<>();

    Group(Committee.Builder settings) throws InterruptedException {
        committee = settings.build();
        for (int validator = 0; validator < committee.validators().size(); validator++) {
            nodes.add(new Participant(committee, IDENTITIES.get(validator)));
            keys.add(nodes.get(validator).generateKeys(0));
        }
        nodes.forEach(this::handKeys);
    }

    static Committee.Builder settings(int network, long... stakes) {
        return Committee.builder(
                        filled(network),
                        ValidatorSet.of(stakes),
                        IDENTITIES.stream()
                                .limit(stakes.length)
                                .map(Identity::publicIdentity)
                                .toList(),
                        NonceForm.PUBLIC_COUNTER)
                .keys(schedule -> schedule.winternitz(16).slotsPerBatch(2));
    }

    static List<byte[]> broadcasts(List<Output> outputs) {
        return only(Output.Broadcast.class, outputs).stream()
                .map(Output.Broadcast::message)
                .toList();
    }

    static <T> List<T> only(Class<T> kind, List<Output> outputs) {
        return outputs.stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    Participant node(int validator) {
        return nodes.get(validator);
    }

    /** The same validator with nothing but its own keys. */
    Participant restarted(int validator) throws InterruptedException {
        Participant node = new Participant(committee, IDENTITIES.get(validator));
        node.generateKeys(0);
        return node;
    }

    void handKeys(Participant node) {
        keys.forEach(batch -> assertThat(node.receive(batch)).isEmpty());
    }

    byte[] signed(int validator, int type, int index, Payload payload) {
        return signed(new KeyId(validator, 0, type, index), payload);
    }

    /** Signs apart from the participant, and with one signer for each payload, so that a key can sign several. */
    byte[] signed(KeyId key, Payload payload) {
        byte[] message = key.type() == Messages.APPROVAL_BY_REFERENCE ? new byte[0] : payload.bytes();
        Signer signer = signers.computeIfAbsent(
                Map.entry(key.validator(), payload),
                absent -> new Signer(committee.schedule(), key.validator(), IDENTITIES.get(key.validator())));
        return Messages.encode(new SignedMessage(key, message, signer.sign(key, message)));
    }

    private static byte[] filled(int value) {
        byte[] bytes = new byte[32];
        Arrays.fill(bytes, (byte) value);
        return bytes;
    }
}
