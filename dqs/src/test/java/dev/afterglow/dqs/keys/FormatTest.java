package dev.afterglow.dqs.keys;

import static dev.afterglow.dqs.internal.signature.ReferenceWots.tagged;
import static dev.afterglow.dqs.keys.KeyType.Subtree.ASSIGNED;
import static dev.afterglow.dqs.keys.KeyType.Subtree.GOOD_CASE;
import static dev.afterglow.dqs.keys.KeyType.Subtree.OTHER;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.afterglow.dqs.Committee;
import dev.afterglow.dqs.Output;
import dev.afterglow.dqs.Participant;
import dev.afterglow.dqs.Payload;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.internal.signature.ReferenceWots;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@SuppressWarnings("deprecation")
class FormatTest {
    /** A change here means that stored batches and proofs no longer verify, or that a restart signs other bytes. */
    @ParameterizedTest
    @CsvSource({
        "WOTS, 16, 669776294cc3637b3baaa88ba32709ba72edf07f2cf1d898c437a14aa779dda3",
        "WOTS, 256, f5eb7c6d91da51a899af160f0f1d201a1b0b9d399900abfa0a36603574876158",
        "WOTS_FULL, 32, a20b791ba11d98996a8ceba96ed7b4e0a3d82e730438bd389e89fb1505994aee",
        "FALCON_512, 256, e8e5a01942c1f2f0b200266e3e66f40d3e3cbc192165b320e0fa29e520f88999"
    })
    void versionOneStaysTheSame(Scheme scheme, int w, String sha256) throws Exception {
        Network network = new Network(Network.settings(scheme, 7).winternitz(w).build());
        MessageDigest digest = MessageDigest.getInstance("SHA-256");
        digest.update(Network.PUBLIC.get(1).encoded());
        digest.update(network.signers.get(1).generate(1));
        for (int type = 0; type < Network.TYPES.size(); type++) {
            PortableSignature signature = network.portable(network.sign(new KeyId(1, 5, type, 0)));
            digest.update(signature.signed().signature());
            digest.update(signature.credential().path());
            digest.update(signature.credential().batchSignature());
        }
        assertThat(HexFormat.of().formatHex(digest.digest())).isEqualTo(sha256);
    }

    /** The digest was made by the first release. */
    @Test
    void aCommitteeThatNamesNoNonceFormKeepsItsBytes() throws Exception {
        Identity identity = Identity.fromSeed(new byte[32]);
        Committee committee = Committee.builder(new byte[32], ValidatorSet.equal(1), List.of(identity.publicIdentity()))
                .keys(keys -> keys.slotsPerBatch(1))
                .build();
        Participant participant = new Participant(committee, identity);
        MessageDigest digest = MessageDigest.getInstance("SHA-256");
        digest.update(participant.generateKeys(0));
        for (Output output : participant.vote(0, Payload.of("hello"))) {
            if (output instanceof Output.Broadcast broadcast) digest.update(broadcast.message());
        }
        assertThat(HexFormat.of().formatHex(digest.digest()))
                .isEqualTo("07a6f7671f653be56f98d6968681090df21a569ab049bc178e60296e0c7e1551");
    }

    @Test
    void keysAndBatchesAreAsTheManualSays() throws Exception {
        byte[] networkId = Network.filled(7);
        byte[] seed = Network.filled(1);
        List<KeyType> types = List.of(KeyType.wots(1, GOOD_CASE), KeyType.preimage(GOOD_CASE));
        Signer signer = new Signer(
                KeySchedule.builder(networkId, types).slotsPerBatch(1).build(), 3, Identity.fromSeed(seed));

        ByteBuffer settings = ByteBuffer.allocate(25).put((byte) 4).put("wots".getBytes(US_ASCII));
        settings.putInt(256)
                .putInt(1)
                .putInt(1)
                .put(new byte[] {0, 0})
                .putInt(1)
                .put(new byte[] {1, 0});
        byte[] schedule = tagged(1, 32, networkId, settings.array());
        byte[] voteDomain = tagged(
                2, 24, schedule, ByteBuffer.allocate(20).putInt(3).putLong(9).array());
        byte[] finalDomain = tagged(
                2,
                24,
                schedule,
                ByteBuffer.allocate(20).putInt(3).putLong(9).putInt(1).array());
        byte[] voteSecret = tagged(3, 24, seed, voteDomain);
        byte[] finalSecret = tagged(3, 24, seed, finalDomain);
        ReferenceWots wots = new ReferenceWots(256, 24, 3060);
        byte[] left = wots.publicKey(voteDomain, voteSecret);
        byte[] right = ReferenceWots.value(finalDomain, finalSecret, 0, 0);
        byte[] tree = tagged(
                6, 24, schedule, ByteBuffer.allocate(13).putInt(3).putLong(9).array());
        byte[] root = tagged(7, 24, tree, new byte[] {1, 0, 0, 0, 0}, left, right);
        byte[] head = ByteBuffer.allocate(85)
                .put((byte) 1)
                .putInt(3)
                .putLong(9)
                .put(root)
                .array();

        byte[] batch = signer.generate(9);
        assertThat(batch).hasSize(85 + 3309 + 48).startsWith(head);
        assertThat(batch).endsWith(ByteBuffer.allocate(48).put(left).put(right).array());
        assertThat(Network.PUBLIC
                        .get(0)
                        .signedBatch(tagged(8, 32, schedule, head), Arrays.copyOfRange(batch, 85, 85 + 3309)))
                .isTrue();
        assertThat(signer.sign(new KeyId(3, 9, 0, 0), seed)).isEqualTo(wots.sign(voteDomain, voteSecret, seed));
        assertThat(signer.sign(new KeyId(3, 9, 1, 0), new byte[0])).isEqualTo(finalSecret);
    }

    @ParameterizedTest
    @CsvSource({
        "WOTS, 592, 24, 880, 312, 928, 34114",
        "WOTS_FULL, 592, 592, 880, 880, 928, 34114",
        "FALCON_512, 666, 666, 666, 666, 666, 4219"
    })
    void sizesAreKnownWithoutKeys(Scheme scheme, int vote, int last, int other, int skip, int slice, int batch) {
        List<KeyType> types = List.of(
                KeyType.wots(1, GOOD_CASE),
                new KeyType(4, KeyType.Kind.PREIMAGE, GOOD_CASE),
                KeyType.wots(11, OTHER),
                new KeyType(3, KeyType.Kind.PREIMAGE, OTHER),
                KeyType.wots(64, ASSIGNED));
        KeySchedule schedule =
                KeySchedule.builder(new byte[32], types).scheme(scheme).build();

        assertThat(IntStream.range(0, 5).map(schedule::signatureBytes)).containsExactly(vote, last, other, skip, slice);
        assertThat(schedule.batchBytes()).isEqualTo(batch);
    }

    @Test
    void senselessSettingsAreRefused() {
        KeySchedule.Builder builder = Network.settings(Scheme.WOTS, 7);
        assertThatIllegalArgumentException().isThrownBy(() -> builder.winternitz(100));
        assertThatIllegalArgumentException().isThrownBy(() -> builder.slotsPerBatch(0));
        assertThatIllegalArgumentException().isThrownBy(builder.slotsPerBatch(Integer.MAX_VALUE)::build);
        assertThatIllegalArgumentException().isThrownBy(() -> KeySchedule.builder(new byte[31], Network.TYPES));
        assertThatIllegalArgumentException().isThrownBy(() -> Identity.fromSeed(new byte[16]));
    }
}
