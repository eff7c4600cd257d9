package dev.afterglow.ledger.accounts;

import dev.afterglow.ledger.internal.chain.Hash;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;

/** Names an account: 24 bytes of the hash of a scheme and a public key. As text: "ag", then those and a checksum in hex. */
public final class Address {
    /** The length of {@link #bytes}. */
    public static final int BYTES = 24;

    private static final String PREFIX = "ag";
    private static final int LENGTH = PREFIX.length() + 2 * (BYTES + Checksummed.BYTES);
    private static final byte[] TAG = "address".getBytes(StandardCharsets.US_ASCII);

    private static final byte[] KEYLESS_TAG = "keyless address".getBytes(StandardCharsets.US_ASCII);

    private final byte[] bytes;

    Address(byte[] bytes) {
        this.bytes = bytes;
    }

    static Address of(KeyScheme scheme, byte[] publicKey) {
        return new Address(Arrays.copyOf(
                Hash.of(TAG, new byte[] {scheme.code()}, publicKey).toBytes(), BYTES));
    }

    /** Returns the address of this name that no key can sign for. An application holds funds in such accounts. */
    public static Address keyless(String name) {
        return new Address(Arrays.copyOf(
                Hash.of(KEYLESS_TAG, name.getBytes(StandardCharsets.UTF_8)).toBytes(), BYTES));
    }

    /** Reads an address in either case; throws {@link IllegalArgumentException} that says what is wrong. */
    public static Address parse(String text) {
        String trimmed = text.strip();
        if (trimmed.length() != LENGTH || !trimmed.regionMatches(true, 0, PREFIX, 0, PREFIX.length())) {
            throw malformed();
        }
        byte[] wrapped;
        try {
            wrapped = HexFormat.of().parseHex(trimmed, PREFIX.length(), LENGTH);
        } catch (IllegalArgumentException e) {
            throw malformed();
        }
        byte[] bytes = Checksummed.unwrap(wrapped);
        if (bytes == null) {
            throw new IllegalArgumentException("the address " + trimmed + " fails its checksum; look for a typo");
        }
        return new Address(bytes);
    }

    private static IllegalArgumentException malformed() {
        return new IllegalArgumentException(
                "an address is '" + PREFIX + "' followed by " + (LENGTH - PREFIX.length()) + " hex digits");
    }

    /** Returns the 24 bytes, which are also the {@link Account}'s key in the state. */
    public byte[] bytes() {
        return bytes.clone();
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Address address && Arrays.equals(bytes, address.bytes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bytes);
    }

    @Override
    public String toString() {
        return PREFIX + HexFormat.of().formatHex(Checksummed.wrap(bytes));
    }
}
