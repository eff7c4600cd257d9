package dev.afterglow.ledger;

import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.internal.chain.Hash;
import java.nio.charset.StandardCharsets;

/**
 * A member of a validator set. The constructor throws {@link IllegalArgumentException} for a senseless one.
 *
 * @param identity its long-term key, which is what makes it the same validator from one epoch to the next
 * @param stake the weight of its votes, at least 1
 * @param address where peers reach it, as {@code host:port}; empty if each peer's settings must say so
 */
public record Validator(PublicIdentity identity, long stake, String address) {
    /** The most characters in an address. */
    public static final int MAX_ADDRESS_LENGTH = 261;

    private static final byte[] ID_TAG = "afterglow validator".getBytes(StandardCharsets.US_ASCII);
    private static final String HOST = "[A-Za-z0-9_.-]+|\\[[0-9A-Fa-f:.]+]";
    private static final int LAST_PORT = 65_535;

    /** Checks the stake and the form of the address. */
    public Validator {
        if (stake < 1) {
            throw new IllegalArgumentException("a validator's stake must be at least 1, not " + stake);
        }
        if (address.length() > MAX_ADDRESS_LENGTH) {
            throw new IllegalArgumentException(
                    "a validator's address has at most " + MAX_ADDRESS_LENGTH + " characters");
        }
        if (!address.isEmpty() && !isHostAndPort(address)) {
            throw new IllegalArgumentException("a validator's address must be host:port, not '" + address + "'");
        }
    }

    /** Returns the hash of the identity in 64 hex digits, which names this validator in every epoch. */
    public String id() {
        return Hash.of(ID_TAG, identity.encoded()).toString();
    }

    /** Returns the same validator with another stake. */
    public Validator withStake(long newStake) {
        return new Validator(identity, newStake, address);
    }

    @Override
    public String toString() {
        return "validator " + id().substring(0, 8) + " with stake " + stake;
    }

    private static boolean isHostAndPort(String address) {
        int colon = address.lastIndexOf(':');
        String port = address.substring(colon + 1);
        return colon > 0
                && address.substring(0, colon).matches(HOST)
                && port.matches("[1-9][0-9]{0,4}")
                && Integer.parseInt(port) <= LAST_PORT;
    }
}
