package dev.afterglow.ledger.internal.accounts;

import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** The payload in which the authority of {@link Accounts} changes the validators. A member is named by {@link Validator#id}. */
public sealed interface SetChange {
    /** Throws {@link RefusedException} if the payload is no change. */
    static SetChange parse(byte[] payload) {
        try {
            return ByteReader.parse(payload, SetChange::read);
        } catch (MalformedException | IllegalArgumentException e) {
            throw new RefusedException("unreadable: not a change of the validators (" + e.getMessage() + ")");
        }
    }

    private static SetChange read(ByteReader in) {
        int kind = in.u8();
        return switch (kind) {
            case Add.KIND -> new Add(Roster.readMember(in));
            case Remove.KIND -> new Remove(in.hash());
            case Restake.KIND -> new Restake(in.hash(), in.varint());
            case Replace.KIND ->
                new Replace(
                        in.hash(),
                        PublicIdentity.of(in.bytes(PublicIdentity.BYTES)),
                        new String(in.sized(Validator.MAX_ADDRESS_LENGTH), StandardCharsets.US_ASCII));
            default -> throw new MalformedException("kind " + kind + " is unknown");
        };
    }

    byte[] toBytes();

    /** Names the kind of change in its event. */
    String verb();

    /** Changes the list, and returns the member that came, went or changed. Throws {@link RefusedException}. */
    Validator applyTo(List<Validator> members);

    private static int placeOf(Hash id, List<Validator> members) {
        int place = members.stream().map(Validator::id).toList().indexOf(id.toString());
        if (place < 0) throw new RefusedException("no such validator: " + id + " is not in the set");
        return place;
    }

    private static void requireNew(Validator member, List<Validator> members) {
        if (members.stream().anyMatch(other -> other.identity().equals(member.identity()))) {
            throw new RefusedException("already a validator: " + member.id() + " is in the set");
        }
    }

    record Add(Validator member) implements SetChange {
        private static final int KIND = 1;

        @Override
        public String verb() {
            return "add";
        }

        @Override
        public byte[] toBytes() {
            ByteWriter out = new ByteWriter().u8(KIND);
            Roster.writeMember(member, out);
            return out.toBytes();
        }

        @Override
        public Validator applyTo(List<Validator> members) {
            requireNew(member, members);
            members.add(member);
            return member;
        }
    }

    record Remove(Hash id) implements SetChange {
        private static final int KIND = 2;

        @Override
        public String verb() {
            return "remove";
        }

        @Override
        public byte[] toBytes() {
            return new ByteWriter().u8(KIND).hash(id).toBytes();
        }

        @Override
        public Validator applyTo(List<Validator> members) {
            if (members.size() == 1 && placeOf(id, members) == 0) {
                throw new RefusedException("the last validator cannot be removed; replace it, or add another first");
            }
            return members.remove(placeOf(id, members));
        }
    }

    record Restake(Hash id, long stake) implements SetChange {
        private static final int KIND = 3;

        @Override
        public String verb() {
            return "stake";
        }

        public Restake {
            if (stake < 1) throw new IllegalArgumentException("a validator's stake must be at least 1, not " + stake);
        }

        @Override
        public byte[] toBytes() {
            return new ByteWriter().u8(KIND).hash(id).varint(stake).toBytes();
        }

        @Override
        public Validator applyTo(List<Validator> members) {
            int place = placeOf(id, members);
            members.set(place, members.get(place).withStake(stake));
            return members.get(place);
        }
    }

    /** The new identity takes over the old one's place and stake. */
    record Replace(Hash id, PublicIdentity identity, String address) implements SetChange {
        private static final int KIND = 4;

        @Override
        public String verb() {
            return "replace";
        }

        public Replace {
            Validator unused = new Validator(identity, 1, address);
        }

        @Override
        public byte[] toBytes() {
            return new ByteWriter()
                    .u8(KIND)
                    .hash(id)
                    .bytes(identity.encoded())
                    .sized(address.getBytes(StandardCharsets.US_ASCII))
                    .toBytes();
        }

        @Override
        public Validator applyTo(List<Validator> members) {
            int place = placeOf(id, members);
            Validator successor = new Validator(identity, members.get(place).stake(), address);
            requireNew(successor, members);
            members.set(place, successor);
            return successor;
        }
    }
}
