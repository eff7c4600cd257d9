package dev.afterglow.consensus.core.internal.message;

import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;

/**
 * A certificate that travels whole, as in Alpenglow as published. It may not have been verified yet.
 *
 * <pre>type(1) slot [hash(32)] voters [fallback voters] signature</pre>
 *
 * The last three each begin with their length. Validator v is bit {@code v % 8} of byte {@code v / 8}.
 *
 * @param hash the block that the votes name, also for FastFinal; {@link Hash#ZERO} for Skip and Final
 * @param voters who cast the type's {@linkplain Certificate.Type#vote vote}; never changed
 * @param fallbackVoters who cast its fallback vote, if it has one; never changed
 * @param signature stands for the signatures of all those votes
 */
public record SignedCertificate(
        Certificate.Type type, long slot, Hash hash, BitSet voters, BitSet fallbackVoters, byte[] signature)
        implements Datagram {
    private static final List<Certificate.Type> TYPES = List.of(Certificate.Type.values());
    private static final int MAX_SIGNATURE_BYTES = 8 << 20;

    /** The validators who signed one statement. */
    public record Part(Statement statement, BitSet signers) {}

    /** Joins verified votes of the type's kinds, all for one block or slot. */
    public static SignedCertificate of(Certificate.Type type, List<Signed> votes, Keys keys) {
        List<Signed> ordered = new ArrayList<>(votes);
        ordered.sort(Comparator.comparing(Signed::kind).thenComparingInt(Signed::signer));
        BitSet voters = new BitSet();
        BitSet fallbackVoters = new BitSet();
        ordered.forEach(vote -> (vote.kind() == type.vote() ? voters : fallbackVoters).set(vote.signer()));
        Statement any = ordered.get(0).statement();
        return new SignedCertificate(type, any.slot(), any.hash(), voters, fallbackVoters, keys.aggregate(ordered));
    }

    public static SignedCertificate read(ByteReader in) {
        Certificate.Type type = TYPES.get(in.count(TYPES.size() - 1));
        return new SignedCertificate(
                type,
                in.slot(),
                type.vote().namesHash() ? in.hash() : Hash.ZERO,
                readSigners(in),
                type.fallbackVote() == null ? new BitSet() : readSigners(in),
                in.sized(MAX_SIGNATURE_BYTES));
    }

    public void write(ByteWriter out) {
        out.u8(type.ordinal()).varint(slot);
        if (type.vote().namesHash()) {
            out.hash(hash);
        }
        out.sized(voters.toByteArray());
        if (type.fallbackVote() != null) {
            out.sized(fallbackVoters.toByteArray());
        }
        out.sized(signature);
    }

    public BlockId block() {
        return new BlockId(slot, hash);
    }

    public Certificate name() {
        return Certificate.of(type, block());
    }

    /** Returns the certificates that this one includes, and itself last: FastFinal has Notar's votes, and Notar NF's. */
    public List<Certificate> proves() {
        Certificate fallback = Certificate.of(Certificate.Type.NOTAR_FALLBACK, block());
        return switch (type) {
            case FAST_FINAL -> List.of(Certificate.of(Certificate.Type.NOTAR, block()), fallback, name());
            case NOTAR -> List.of(fallback, name());
            case NOTAR_FALLBACK, SKIP, FINAL -> List.of(name());
        };
    }

    /** Returns what the signature claims, in the order in which it joins the votes. No part is without signers. */
    public List<Part> parts() {
        List<Part> parts = new ArrayList<>();
        parts.add(new Part(new Statement(type.vote(), slot, 0, hash), voters));
        Kind fallback = type.fallbackVote();
        if (fallback != null) {
            parts.add(new Part(new Statement(fallback, slot, 0, hash), fallbackVoters));
        }
        parts.removeIf(part -> part.signers().isEmpty());
        return parts;
    }

    /** Returns how many votes it joins. */
    public int votes() {
        return voters.cardinality() + fallbackVoters.cardinality();
    }

    /** Returns those who count toward it. A validator that is in both parts counts once. */
    public BitSet signers() {
        BitSet all = new BitSet();
        parts().forEach(part -> all.or(part.signers()));
        return all;
    }

    @Override
    public String toString() {
        return "certificate " + name() + " by " + signers();
    }

    private static BitSet readSigners(ByteReader in) {
        byte[] bits = in.sized(Signed.MAX_VALIDATORS / Byte.SIZE);
        if (bits.length > 0 && bits[bits.length - 1] == 0) {
            throw new MalformedException("a padded set of signers");
        }
        return BitSet.valueOf(bits);
    }
}
