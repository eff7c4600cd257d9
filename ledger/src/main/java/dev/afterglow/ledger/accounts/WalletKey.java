package dev.afterglow.ledger.accounts;

import java.security.SecureRandom;

/** The secret key of an account. Immutable and thread-safe. */
public final class WalletKey {
    private static final int SEED_BYTES = 32;
    private static final SecureRandom RANDOM = new SecureRandom();

    private final KeyScheme scheme;
    private final byte[] secret;
    private final KeyScheme.Pair pair;
    private final Address address;

    WalletKey(KeyScheme scheme, byte[] secret) {
        this.scheme = scheme;
        this.secret = secret;
        this.pair = scheme.expand(secret);
        this.address = Address.of(scheme, pair.publicKey());
    }

    /** Makes a new, random key. */
    public static WalletKey generate(KeyScheme scheme) {
        byte[] seed = new byte[SEED_BYTES];
        RANDOM.nextBytes(seed);
        return derive(scheme, seed);
    }

    /** Returns the same key for the same seed. The key is as secret as the seed, and no harder to guess. */
    public static WalletKey derive(KeyScheme scheme, byte[] seed) {
        return new WalletKey(scheme, scheme.deriveSecret(seed));
    }

    /**
     * Reads the content of a key file, as {@code afterglow keygen} writes it.
     *
     * @throws IllegalArgumentException that says what is wrong, and quotes none of the secret
     */
    public static WalletKey fromKeyFile(byte[] content) {
        return KeyFile.decode(content);
    }

    /** Returns the content of a key file. It is not encrypted, so keep others from reading it. */
    public byte[] toKeyFile() {
        return KeyFile.encode(this);
    }

    /** Returns the scheme that the key signs with. */
    public KeyScheme scheme() {
        return scheme;
    }

    /** Returns the account that the key signs for. */
    public Address address() {
        return address;
    }

    /** Returns a transaction that makes this transfer on the network with this 32-byte id. */
    public byte[] sign(byte[] network, Transfer transfer) {
        return Envelope.seal(this, network, transfer);
    }

    /** Returns a transaction that hands a payload to the application, on the network with this 32-byte id. */
    public byte[] sign(byte[] network, long nonce, byte[] payload) {
        return Envelope.seal(this, network, nonce, payload);
    }

    byte[] signDigest(byte[] digest) {
        return scheme.sign(pair.privateKey(), digest);
    }

    byte[] publicKey() {
        return pair.publicKey();
    }

    byte[] secret() {
        return secret;
    }

    @Override
    public String toString() {
        return scheme + " key of " + address;
    }
}
