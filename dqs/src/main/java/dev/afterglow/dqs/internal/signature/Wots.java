package dev.afterglow.dqs.internal.signature;

import static dev.afterglow.dqs.internal.hash.Chains.VALUE_BYTES;
import static dev.afterglow.dqs.internal.hash.Winternitz.FREE_NONCE_BYTES;
import static dev.afterglow.dqs.internal.hash.Winternitz.NONCE_BYTES;

import dev.afterglow.dqs.internal.hash.Chains;
import dev.afterglow.dqs.internal.hash.DigestKernel;
import dev.afterglow.dqs.internal.hash.HashKernel;
import dev.afterglow.dqs.internal.hash.TaggedHash;
import dev.afterglow.dqs.internal.hash.Winternitz;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * WOTS-TS: Winternitz one-time signatures whose digits have a fixed sum, in place of a checksum.
 *
 * <p>Step 0 of each chain takes the key's secret, and step d gives the value that signs digit d. The public key is
 * the hash of all chains' last values. A signature is {@code nonce[16]}, then {@code value[24]} for each chain.
 *
 * @param secretNonce whether the nonce's first 12 bytes follow from the secret and the message, or are zeros. Verifying
 *     is the same for both, but no key may ever sign under both: it would show two sets of digits.
 */
public record Wots(Winternitz parameters, boolean secretNonce, HashKernel kernel) {
    /** The length of a public key. */
    public static final int PUBLIC_KEY_BYTES = 24;

    /**
     * A signature to check.
     *
     * @param signature at least a signature's length; bytes after that are ignored
     */
    public record Signed(byte[] domain, byte[] message, byte[] signature) {}

    /** A key with every value of its chains, so that signing only grinds. As secret as the key. */
    public record Prepared(OneTimeKey key, Chains chains) {}

    /** Returns the public keys of these keys, whose chains are walked together. */
    public List<byte[]> publicKeys(List<OneTimeKey> keys) {
        Chains chains = new Chains(keys.size() * parameters.chains());
        keys.forEach(key -> addWholeChains(chains, key));
        kernel.walk(chains);
        List<byte[]> publicKeys = new ArrayList<>(keys.size());
        for (int i = 0; i < keys.size(); i++) {
            publicKeys.add(publicKey(keys.get(i).domain(), chains, i * parameters.chains()));
        }
        return publicKeys;
    }

    /** Does all the work of signing that does not depend on the message. */
    public Prepared prepare(OneTimeKey key) {
        Chains chains = new Chains(parameters.chains(), parameters.w());
        addWholeChains(chains, key);
        kernel.walk(chains);
        return new Prepared(key, chains);
    }

    /** Signs a message. The same message gives the same bytes; a second one gives the key away. */
    public byte[] sign(OneTimeKey key, byte[] message) {
        byte[] signature = new byte[parameters.signatureBytes()];
        byte[] hash = grindInto(signature, key, message);
        Chains chains = new Chains(parameters.chains());
        for (int chain = 0; chain < parameters.chains(); chain++) {
            chains.add(key.domain(), chain, 0, parameters.digit(hash, chain) + 1, key.secret(), 0);
        }
        kernel.walk(chains);
        chains.copyEnds(0, parameters.chains(), signature, NONCE_BYTES);
        return signature;
    }

    /** Gives the same signature as the key that was prepared. */
    public byte[] sign(Prepared prepared, byte[] message) {
        byte[] signature = new byte[parameters.signatureBytes()];
        byte[] hash = grindInto(signature, prepared.key(), message);
        for (int chain = 0; chain < parameters.chains(); chain++) {
            prepared.chains().copyTraced(chain, parameters.digit(hash, chain), signature, valueOffset(chain));
        }
        return signature;
    }

    /**
     * Returns, for each signature, the one public key under which it is valid, or null if its digits miss the target
     * sum. The chains of all are walked together.
     */
    public List<byte @Nullable []> recoverPublicKeys(List<Signed> signatures) {
        Chains chains = new Chains(signatures.size() * parameters.chains());
        int[] firstChains = new int[signatures.size()];
        for (int i = 0; i < firstChains.length; i++) {
            int first = chains.size();
            firstChains[i] = addRestOfChains(chains, signatures.get(i)) ? first : -1;
        }
        kernel.walk(chains);
        List<byte @Nullable []> publicKeys = new ArrayList<>(firstChains.length);
        for (int i = 0; i < firstChains.length; i++) {
            publicKeys.add(
                    firstChains[i] < 0 ? null : publicKey(signatures.get(i).domain(), chains, firstChains[i]));
        }
        return publicKeys;
    }

    private boolean addRestOfChains(Chains chains, Signed signed) {
        byte[] hash = DigestKernel.tryNonce(digest(signed.domain(), signed.message()), signed.signature());
        // Without this check, anyone could walk a signature's chains on to a message with larger digits.
        if (!parameters.hitsTarget(hash)) {
            return false;
        }
        for (int chain = 0; chain < parameters.chains(); chain++) {
            int next = parameters.digit(hash, chain) + 1;
            chains.add(signed.domain(), chain, next, parameters.w() - next, signed.signature(), valueOffset(chain));
        }
        return true;
    }

    private void addWholeChains(Chains chains, OneTimeKey key) {
        for (int chain = 0; chain < parameters.chains(); chain++) {
            chains.add(key.domain(), chain, 0, parameters.w(), key.secret(), 0);
        }
    }

    /** Writes the nonce, and returns the hash that holds the digits. */
    private byte[] grindInto(byte[] signature, OneTimeKey key, byte[] message) {
        byte[] digest = digest(key.domain(), message);
        byte[] free =
                secretNonce ? TaggedHash.NONCE.of(FREE_NONCE_BYTES, key.secret(), digest) : new byte[FREE_NONCE_BYTES];
        byte[] prefix = ByteBuffer.allocate(HashKernel.PREFIX_BYTES)
                .put(digest)
                .put(free)
                .array();
        ByteBuffer.wrap(signature).put(free).putInt(kernel.grind(prefix, parameters));
        return DigestKernel.tryNonce(digest, signature);
    }

    private byte[] publicKey(byte[] domain, Chains chains, int firstChain) {
        byte[] ends = new byte[parameters.chains() * VALUE_BYTES];
        chains.copyEnds(firstChain, parameters.chains(), ends, 0);
        return TaggedHash.PUBLIC_KEY.of(PUBLIC_KEY_BYTES, domain, ends);
    }

    private static byte[] digest(byte[] domain, byte[] message) {
        return TaggedHash.MESSAGE.of(Winternitz.DIGEST_BYTES, domain, message);
    }

    private static int valueOffset(int chain) {
        return NONCE_BYTES + chain * VALUE_BYTES;
    }
}
