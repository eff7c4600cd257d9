package dev.afterglow.dqs.keys;

import static dev.afterglow.dqs.keys.KeyType.Subtree.ASSIGNED;
import static dev.afterglow.dqs.keys.KeyType.Subtree.GOOD_CASE;
import static dev.afterglow.dqs.keys.KeyType.Subtree.OTHER;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Two validators with two batches of four slots each, and a keyring that holds them all. */
final class Network {
    static final int VOTE = 0;
    static final int FINAL = 1;
    static final int FALLBACK = 2;
    static final int SKIP = 3;
    static final int SLICE = 4;
    static final List<KeyType> TYPES = List.of(
            KeyType.wots(1, GOOD_CASE),
            KeyType.preimage(GOOD_CASE),
            KeyType.wots(2, OTHER),
            KeyType.preimage(OTHER),
            KeyType.wots(3, ASSIGNED));
    static final List<Identity> IDENTITIES = List.of(Identity.fromSeed(filled(1)), Identity.fromSeed(filled(2)));
    static final List<PublicIdentity> PUBLIC =
            IDENTITIES.stream().map(Identity::publicIdentity).toList();

    final KeySchedule schedule;
    final List<Signer> signers = new ArrayList<>();
    final Keyring keyring;
    final CredentialVerifier verifier;

    Network(Scheme scheme) throws InterruptedException {
        this(settings(scheme, 7).build());
    }

    Network(KeySchedule schedule) throws InterruptedException {
        this.schedule = schedule;
        this.keyring = new Keyring(schedule, PUBLIC);
        this.verifier = new CredentialVerifier(schedule, PUBLIC);
        for (int validator = 0; validator < IDENTITIES.size(); validator++) {
            Signer signer = new Signer(schedule, validator, IDENTITIES.get(validator));
            signers.add(signer);
            assertThat(keyring.accept(signer.generate(0))).isEqualTo(Keyring.Outcome.NEW);
            assertThat(keyring.accept(signer.generate(1))).isEqualTo(Keyring.Outcome.NEW);
        }
    }

    /** Validator 0 is assigned the even slots, and validator 1 the odd ones. */
    static KeySchedule.Builder settings(Scheme scheme, int network) {
        return KeySchedule.builder(filled(network), TYPES, NonceForm.PUBLIC_COUNTER)
                .scheme(scheme)
                .winternitz(16)
                .slotsPerBatch(4)
                .assigned((validator, slot) -> slot % 2 == validator);
    }

    static byte[] filled(int value) {
        byte[] bytes = new byte[32];
        Arrays.fill(bytes, (byte) value);
        return bytes;
    }

    static byte[] flipped(byte[] bytes, int bit) {
        byte[] copy = bytes.clone();
        copy[bit / 8] ^= (byte) (1 << (bit % 8));
        return copy;
    }

    static byte[] messageFor(KeyId key) {
        return TYPES.get(key.type()).kind() == KeyType.Kind.PREIMAGE ? new byte[0] : filled(9);
    }

    SignedMessage sign(KeyId key) {
        byte[] message = messageFor(key);
        return new SignedMessage(key, message, signers.get(key.validator()).sign(key, message));
    }

    PortableSignature portable(SignedMessage signed) {
        return new PortableSignature(signed, keyring.credential(signed.key()).orElseThrow());
    }

    List<KeyId> allKeys() {
        List<KeyId> keys = new ArrayList<>();
        for (int validator = 0; validator < signers.size(); validator++) {
            for (long slot = 0; slot < 2L * schedule.slotsPerBatch(); slot++) {
                for (int type = 0; type < TYPES.size(); type++) {
                    for (int index = 0; schedule.contains(new KeyId(validator, slot, type, index)); index++) {
                        keys.add(new KeyId(validator, slot, type, index));
                    }
                }
            }
        }
        return keys;
    }
}
