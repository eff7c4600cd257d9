package dev.afterglow.consensus.node.internal.proof;

import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.ledger.Offence;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.Arrays;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Evidence without its set and links, small enough for a transaction. The state knows every past set, so an application
 * needs neither. The bytes are {@code 1 0 two-votes} or {@code 1 1 two-checkpoints}.
 */
public final class CompactEvidence {
    private static final int VERSION = 1;
    private static final int VOTES = 0;
    private static final int CHECKPOINTS = 1;

    private CompactEvidence() {}

    public static byte[] of(Evidence votes) {
        ByteWriter out = new ByteWriter().u8(VERSION).u8(VOTES);
        votes.write(out);
        return out.toBytes();
    }

    public static byte[] of(DoubleSigning checkpoints) {
        ByteWriter out = new ByteWriter().u8(VERSION).u8(CHECKPOINTS);
        checkpoints.write(out);
        return out.toBytes();
    }

    /**
     * Returns what these bytes prove. The answer depends on nothing but the arguments, as execution requires.
     *
     * @param sets gives an epoch's set, or null for an epoch that has not begun
     * @throws RefusedException if they prove nothing
     */
    public static Offence check(Genesis genesis, byte[] compact, LongFunction<@Nullable Roster> sets) {
        try {
            ByteReader in = new ByteReader(compact);
            int version = in.u8();
            if (version != VERSION) {
                throw new MalformedException("its version is " + version + ", and this release knows " + VERSION);
            }
            if (in.count(CHECKPOINTS) == CHECKPOINTS) {
                DoubleSigning evidence = ByteReader.parse(in.rest(), DoubleSigning::read);
                Roster set = require(sets, evidence.epoch());
                evidence.check(genesis.networkId(), set);
                return new Offence(set.members().get(evidence.validator()), evidence.epoch(), evidence.slot());
            }
            Evidence evidence = ByteReader.parse(in.rest(), Evidence::read);
            long epoch = evidence.epoch();
            Roster set = require(sets, epoch);
            genesis.proofChecker(epoch, set).checkEvidence(evidence);
            return new Offence(set.members().get(evidence.validator()), epoch, evidence.slot());
        } catch (MalformedException e) {
            throw new RefusedException("this is not compact evidence: " + e.getMessage());
        } catch (InvalidProofException e) {
            throw new RefusedException("the evidence does not hold: " + e.getMessage());
        }
    }

    /** Refuses evidence in JSON whose compact form, if it came with one, says something else. */
    static void requireSame(byte @Nullable [] given, byte[] expected) throws InvalidProofException {
        if (given != null && !Arrays.equals(given, expected)) {
            throw new InvalidProofException("wrong compact form: it is not that of this evidence");
        }
    }

    private static Roster require(LongFunction<@Nullable Roster> sets, long epoch) {
        Roster set = sets.apply(epoch);
        if (set == null) {
            throw new RefusedException("the evidence is for epoch " + epoch + ", which this chain has not reached");
        }
        return set;
    }
}
