package dev.afterglow.consensus.node.internal.baseline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.chain.Hash;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import supranational.blst.BLST_ERROR;
import supranational.blst.P1;
import supranational.blst.P1_Affine;
import supranational.blst.P2;
import supranational.blst.P2_Affine;
import supranational.blst.SecretKey;

class BlsTest {
    private static final String SIGNING = "BLS_SIG_BLS12381G1_XMD:SHA-256_SSWU_RO_POP_";
    private static final String POSSESSION = "BLS_POP_BLS12381G1_XMD:SHA-256_SSWU_RO_POP_";
    private static final Statement FINAL = new Statement(Kind.FINAL, 1, 0, Hash.ZERO);
    private static final List<Identity> IDENTITIES = IntStream.range(0, 4)
            .mapToObj(validator -> Identity.fromSeed(new Hash(validator, 0, 0, 0).toBytes()))
            .toList();
    private static final List<VoteKey> KEYS =
            IDENTITIES.stream().map(Baseline.BLS::voteKeyOf).toList();

    @Test
    void signaturesAreThoseOfTheStandardCiphersuite() {
        Bls.Secret secret = new Bls.Secret(new byte[32]);
        P2_Affine key = new P2_Affine(secret.publicKey());
        byte[] message = {1, 2, 3};

        assertThat(new P1_Affine(secret.sign(message)).core_verify(key, true, message, SIGNING))
                .isEqualTo(BLST_ERROR.BLST_SUCCESS);
        assertThat(new P1_Affine(secret.proofOfPossession()).core_verify(key, true, secret.publicKey(), POSSESSION))
                .isEqualTo(BLST_ERROR.BLST_SUCCESS);
    }

    @Test
    void aRogueKeyIsRefused() {
        SecretKey attacker = new SecretKey();
        attacker.keygen(new byte[32]);
        P2 others = new P2();
        KEYS.subList(0, 3).forEach(key -> others.add(new P2_Affine(votingPart(key))));
        P2 rogue = new P2(attacker).add(others.dup().neg());
        byte[] message = Baseline.messageOf(Hash.ZERO, FINAL);
        assertThat(sign(attacker, message, SIGNING)
                        .to_affine()
                        .core_verify(others.add(rogue).to_affine(), true, message, SIGNING))
                .as("with that key, one validator could sign for all")
                .isEqualTo(BLST_ERROR.BLST_SUCCESS);

        List<VoteKey> listed = withLast(
                rogue.compress(), sign(attacker, rogue.compress(), POSSESSION).compress());

        assertThatThrownBy(() -> Baseline.BLS.verifier(Hash.ZERO, listed))
                .hasMessageContaining("validator 3 has no valid proof of possession");
        assertThatThrownBy(() -> Baseline.BLS.keys(Hash.ZERO, listed, 0, IDENTITIES.get(0), 1))
                .hasMessageContaining("validator 3 has no valid proof of possession");
    }

    @Test
    void theKeyAtInfinityAndACopiedKeyAreRefused() {
        assertThatThrownBy(() -> Baseline.BLS.verifier(Hash.ZERO, withLast(new P2().compress(), new P1().compress())))
                .hasMessageContaining("validator 3 has no valid proof");
        byte[] proof = Arrays.copyOfRange(
                KEYS.get(1).bytes(), Bls.PUBLIC_KEY_BYTES, Bls.PUBLIC_KEY_BYTES + Bls.SIGNATURE_BYTES);
        assertThatThrownBy(() -> Baseline.BLS.requireWellFormed(withLast(votingPart(KEYS.get(1)), proof)))
                .hasMessage("validators 1 and 3 have the same vote key");
    }

    @Test
    void votesThatAreTrueOnlyInSumMakeACertificateButNoEvidence() {
        Keys keys = Baseline.BLS.keys(Hash.ZERO, KEYS, 3, IDENTITIES.get(3), 1);
        Signed raised = new Signed(
                0, FINAL, new P1(vote(0).signature()).add(P1.generator()).compress());
        Signed lowered = new Signed(
                1, FINAL, new P1(vote(1).signature()).add(P1.generator().neg()).compress());
        List<Signed> votes = List.of(raised, lowered, vote(2));

        assertThat(keys.verify(votes)).containsOnly(true);
        assertThat(keys.isSigned(SignedCertificate.of(Certificate.Type.FINAL, votes, keys)))
                .isTrue();
        assertThat(keys.findForged(votes.stream().map(keys::attest).toList())).isZero();
    }

    @Test
    void anyBytesMayStandForASignature() {
        Keys keys = Baseline.BLS.keys(Hash.ZERO, KEYS, 3, IDENTITIES.get(3), 1);
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < 200; i++) {
            byte[] noise = new byte[i % 2 == 0 ? Bls.SIGNATURE_BYTES : i / 2];
            random.nextBytes(noise);
            byte[] signature = i == 0 ? new P1().compress() : noise;

            assertThat(keys.verify(List.of(new Signed(0, FINAL, signature)))).containsExactly(false);
            assertThat(keys.verify(List.of(new Signed(0, Statement.windowEndingAt(4), signature))))
                    .containsExactly(false);
        }
    }

    @Test
    void aSignatureHoldsInOneNetworkOnly() {
        Keys elsewhere = Baseline.BLS.keys(new Hash(1, 0, 0, 0), KEYS, 3, IDENTITIES.get(3), 1);

        assertThat(elsewhere.verify(List.of(vote(0)))).containsExactly(false);
    }

    private static Signed vote(int voter) {
        return new Signed(
                voter,
                FINAL,
                Baseline.BLS.signer(Hash.ZERO, IDENTITIES.get(voter)).apply(FINAL));
    }

    private static P1 sign(SecretKey key, byte[] message, String domain) {
        return new P1().hash_to(message, domain).sign_with(key);
    }

    private static byte[] votingPart(VoteKey key) {
        return Arrays.copyOf(key.bytes(), Bls.PUBLIC_KEY_BYTES);
    }

    private static List<VoteKey> withLast(byte[] key, byte[] proof) {
        List<VoteKey> listed = new ArrayList<>(KEYS);
        listed.set(
                3,
                new VoteKey(ByteBuffer.wrap(KEYS.get(3).bytes().clone())
                        .put(key)
                        .put(proof)
                        .array()));
        return listed;
    }
}
