package dev.afterglow.tools.fuzz;

import static dev.afterglow.tools.fuzz.Oracles.require;

import dev.afterglow.dqs.keys.Credential;
import dev.afterglow.dqs.keys.CredentialVerifier;
import dev.afterglow.dqs.keys.KeyId;
import dev.afterglow.dqs.keys.KeySchedule;
import dev.afterglow.dqs.keys.KeyType;
import dev.afterglow.dqs.keys.Keyring;
import dev.afterglow.dqs.keys.NonceForm;
import dev.afterglow.dqs.keys.PortableSignature;
import dev.afterglow.dqs.keys.Scheme;
import dev.afterglow.dqs.keys.SignedMessage;
import dev.afterglow.dqs.keys.Signer;
import dev.afterglow.tools.fuzz.Steps.Step;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Key batches, and signatures with their credentials, in the scheme that the first step chooses. One step is a batch.
 * Five are a key's name, a message, a signature, a path and a batch signature. Nothing changed may verify.
 */
final class KeyTarget implements FuzzTarget {
    private static final List<KeyType> TYPES = List.of(
            KeyType.wots(2, KeyType.Subtree.GOOD_CASE),
            KeyType.preimage(KeyType.Subtree.GOOD_CASE),
            KeyType.wots(1, KeyType.Subtree.OTHER),
            KeyType.preimage(KeyType.Subtree.OTHER),
            KeyType.wots(1, KeyType.Subtree.ASSIGNED));
    private static final int KEY_ID_BYTES = 3 * Integer.BYTES + Long.BYTES;
    private static final int PARTS = 5;

    private record Issued(KeySchedule schedule, byte[] batch, Keyring keyring, List<byte[]> signatures) {}

    private final List<Issued> schemes = new ArrayList<>();

    KeyTarget() throws InterruptedException {
        for (Scheme scheme : Scheme.values()) {
            KeySchedule schedule = KeySchedule.builder(new byte[32], TYPES, NonceForm.PUBLIC_COUNTER)
                    .scheme(scheme)
                    .winternitz(16)
                    .slotsPerBatch(2)
                    .assigned((validator, slot) -> slot % 2 == validator)
                    .build();
            Signer signer = new Signer(schedule, 1, RealKeys.IDENTITIES.get(1));
            Issued issued =
                    new Issued(schedule, signer.generate(1), new Keyring(schedule, RealKeys.PUBLIC), new ArrayList<>());
            issued.keyring.accept(issued.batch);
            for (int type = 0; type < TYPES.size(); type++) {
                KeyId key = new KeyId(1, 3, type, 0);
                byte[] message = new byte[TYPES.get(type).kind() == KeyType.Kind.PREIMAGE ? 0 : 4];
                issued.signatures.add(encode(
                        scheme.ordinal(),
                        new SignedMessage(key, message, signer.sign(key, message)),
                        issued.keyring.credential(key).orElseThrow()));
            }
            schemes.add(issued);
        }
    }

    @Override
    public List<byte[]> seeds() {
        List<byte[]> seeds = new ArrayList<>();
        for (int scheme = 0; scheme < schemes.size(); scheme++) {
            seeds.add(new Step(scheme, schemes.get(scheme).batch).toBytes());
            seeds.addAll(schemes.get(scheme).signatures);
        }
        return seeds;
    }

    @Override
    public boolean run(byte[] input) {
        List<Step> steps = Steps.split(input);
        int scheme = steps.get(0).choice() % schemes.size();
        return steps.size() < PARTS ? isBatch(schemes.get(scheme), steps.get(0).body()) : isSignature(scheme, steps);
    }

    @Override
    public long fixedAllocation() {
        return 4 << 20;
    }

    private static boolean isBatch(Issued issued, byte[] batch) {
        Keyring.Outcome again = issued.keyring.accept(batch);
        require(again != Keyring.Outcome.NEW && again != Keyring.Outcome.SECOND_BATCH, "no other batch was signed");
        boolean taken = new Keyring(issued.schedule, RealKeys.PUBLIC).accept(batch) == Keyring.Outcome.NEW;
        require(taken == Arrays.equals(batch, issued.batch), "just the unchanged batch is taken");
        return taken;
    }

    private boolean isSignature(int scheme, List<Step> steps) {
        Issued issued = schemes.get(scheme);
        ByteBuffer name = ByteBuffer.wrap(Arrays.copyOf(steps.get(0).body(), KEY_ID_BYTES));
        KeyId key = new KeyId(name.getInt(), name.getLong(), name.getInt(), name.getInt());
        SignedMessage signed =
                new SignedMessage(key, steps.get(1).body(), steps.get(2).body());
        Credential credential = new Credential(steps.get(3).body(), steps.get(4).body());
        boolean portable = new CredentialVerifier(issued.schedule, RealKeys.PUBLIC)
                .verify(new PortableSignature(signed, credential));
        require(portable == wasIssued(scheme, signed, credential), "just an unchanged credential verifies");
        boolean given = issued.keyring
                .credential(key)
                .filter(own -> wasIssued(scheme, signed, own))
                .isPresent();
        require(issued.keyring.verify(signed) == given, "just an unchanged signature verifies");
        return portable;
    }

    private boolean wasIssued(int scheme, SignedMessage signed, Credential credential) {
        byte[] encoded = encode(scheme, signed, credential);
        return schemes.get(scheme).signatures.stream().anyMatch(issued -> Arrays.equals(issued, encoded));
    }

    private static byte[] encode(int scheme, SignedMessage signed, Credential credential) {
        KeyId key = signed.key();
        ByteBuffer name = ByteBuffer.allocate(KEY_ID_BYTES);
        name.putInt(key.validator()).putLong(key.slot()).putInt(key.type()).putInt(key.index());
        return Steps.join(Stream.of(
                        name.array(),
                        signed.message(),
                        signed.signature(),
                        credential.path(),
                        credential.batchSignature())
                .map(part -> new Step(scheme, part))
                .toList());
    }
}
