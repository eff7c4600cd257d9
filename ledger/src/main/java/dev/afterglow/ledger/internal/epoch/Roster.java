package dev.afterglow.ledger.internal.epoch;

import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The validators of one epoch. A member's number is its place in the list. Immutable. */
public final class Roster {
    public static final int MOST_MEMBERS = 10_000;

    /** What {@link #numberOf} answers for an identity that is no member. */
    public static final int ABSENT = -1;

    private static final byte[] SET_TAG = "afterglow set".getBytes(StandardCharsets.US_ASCII);
    private static final byte[] EPOCH_TAG = "afterglow epoch".getBytes(StandardCharsets.US_ASCII);

    private final List<Validator> members;
    private final ValidatorSet stakes;
    private final Map<PublicIdentity, Integer> numbers = new HashMap<>();
    private final Hash hash;

    /** Throws {@link IllegalArgumentException} if the set is empty, too large, overflows, or repeats an identity. */
    public Roster(List<Validator> members) {
        if (members.size() > MOST_MEMBERS) {
            throw new IllegalArgumentException(
                    "a validator set has at most " + MOST_MEMBERS + " members, not " + members.size());
        }
        this.members = List.copyOf(members);
        this.stakes =
                ValidatorSet.of(members.stream().mapToLong(Validator::stake).toArray());
        for (Validator member : members) {
            if (numbers.putIfAbsent(member.identity(), numbers.size()) != null) {
                throw new IllegalArgumentException("the set holds the identity " + member.id() + " twice");
            }
        }
        ByteWriter out = new ByteWriter();
        write(out);
        this.hash = Hash.of(SET_TAG, out.toBytes());
    }

    public static Roster read(ByteReader in) {
        try {
            return new Roster(in.list(MOST_MEMBERS, Roster::readMember));
        } catch (IllegalArgumentException e) {
            throw new MalformedException(String.valueOf(e.getMessage()));
        }
    }

    /** Throws {@link IllegalArgumentException} if the bytes are whole but name no valid member. */
    public static Validator readMember(ByteReader in) {
        return new Validator(
                PublicIdentity.of(in.bytes(PublicIdentity.BYTES)),
                in.varint(),
                new String(in.sized(Validator.MAX_ADDRESS_LENGTH), StandardCharsets.US_ASCII));
    }

    public static void writeMember(Validator member, ByteWriter out) {
        out.bytes(member.identity().encoded())
                .varint(member.stake())
                .sized(member.address().getBytes(StandardCharsets.US_ASCII));
    }

    public void write(ByteWriter out) {
        out.list(members, Roster::writeMember);
    }

    public List<Validator> members() {
        return members;
    }

    public int size() {
        return members.size();
    }

    public ValidatorSet stakes() {
        return stakes;
    }

    public List<PublicIdentity> identities() {
        return members.stream().map(Validator::identity).toList();
    }

    /** Returns an identity's number in this set, or {@link #ABSENT}. */
    public int numberOf(PublicIdentity identity) {
        return numbers.getOrDefault(identity, ABSENT);
    }

    public Hash hash() {
        return hash;
    }

    /** Returns the id of an epoch that this set serves. It is the domain of that run's keys in a version 2 network. */
    public Hash epochId(Hash network, long epoch) {
        byte[] number = ByteBuffer.allocate(Long.BYTES).putLong(epoch).array();
        return Hash.of(EPOCH_TAG, network.toBytes(), number, hash.toBytes());
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Roster roster && hash.equals(roster.hash);
    }

    @Override
    public int hashCode() {
        return hash.hashCode();
    }

    @Override
    public String toString() {
        return "set " + hash.brief() + " of " + size();
    }
}
