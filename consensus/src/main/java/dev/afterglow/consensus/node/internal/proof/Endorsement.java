package dev.afterglow.consensus.node.internal.proof;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.function.Function;
import org.bouncycastle.crypto.CipherParameters;
import org.bouncycastle.crypto.CryptoException;
import org.bouncycastle.crypto.params.MLDSAParameters;
import org.bouncycastle.crypto.params.MLDSAPrivateKeyParameters;
import org.bouncycastle.crypto.params.MLDSAPublicKeyParameters;
import org.bouncycastle.crypto.params.ParametersWithContext;
import org.bouncycastle.crypto.signers.MLDSASigner;

/**
 * One member's signature on a checkpoint, which may not have been verified yet.
 *
 * @param signer its number in the set of the checkpoint's epoch
 * @param signature ML-DSA-65 over the checkpoint's hash, under a context string that nothing else uses
 */
public record Endorsement(int signer, byte[] signature) {
    public static final int SIGNATURE_BYTES = 3309;

    private static final byte[] CONTEXT = "afterglow checkpoint".getBytes(US_ASCII);

    public Endorsement {
        if (signature.length != SIGNATURE_BYTES) {
            throw new MalformedException(
                    "a checkpoint's signature has " + SIGNATURE_BYTES + " bytes, not " + signature.length);
        }
    }

    /** Returns what signs with this identity. It is deterministic, so a signature made again has the same bytes. */
    public static Function<Checkpoint, byte[]> signerOf(Identity identity) {
        CipherParameters key = new ParametersWithContext(
                new MLDSAPrivateKeyParameters(MLDSAParameters.ml_dsa_65, identity.mlDsaSeed()), CONTEXT);
        return checkpoint -> {
            MLDSASigner signer = new MLDSASigner();
            signer.init(true, key);
            signer.update(checkpoint.hash().toBytes(), 0, Hash.BYTES);
            try {
                return signer.generateSignature();
            } catch (CryptoException e) {
                throw new IllegalStateException("ML-DSA signing failed", e);
            }
        };
    }

    public static Endorsement read(ByteReader in) {
        return new Endorsement(in.count(Roster.MOST_MEMBERS - 1), in.bytes(SIGNATURE_BYTES));
    }

    public void write(ByteWriter out) {
        out.varint(signer).bytes(signature);
    }

    /** Tells whether the set has such a member, and it made this signature on the checkpoint. */
    public boolean holds(Checkpoint checkpoint, Roster set) {
        if (signer >= set.size()) {
            return false;
        }
        byte[] key = set.members().get(signer).identity().encoded();
        try {
            MLDSASigner verifier = new MLDSASigner();
            verifier.init(
                    false,
                    new ParametersWithContext(new MLDSAPublicKeyParameters(MLDSAParameters.ml_dsa_65, key), CONTEXT));
            verifier.update(checkpoint.hash().toBytes(), 0, Hash.BYTES);
            return verifier.verifySignature(signature);
        } catch (RuntimeException malformed) {
            // Bouncy Castle does not promise which exception a malformed signature gets.
            return false;
        }
    }
}
