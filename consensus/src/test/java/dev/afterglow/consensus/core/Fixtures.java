package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.LongStream;

/** Networks and messages for tests of the core. */
public final class Fixtures {
    public static final BlockId GENESIS = Block.genesis(Hash.ZERO).id();
    static final long MILLISECOND = 1_000_000;

    private Fixtures() {}

    /** Returns a network with the default times, and the first schedule that suits. */
    public static Parameters parameters(long[] stakes, int batchSlots, Predicate<Schedule> suits) {
        return parameters(stakes, batchSlots, 64, true, suits);
    }

    static Parameters parameters(
            long[] stakes, int batchSlots, int maxSlices, boolean proofsInParts, Predicate<Schedule> suits) {
        ValidatorSet validators = ValidatorSet.of(stakes);
        long seed = LongStream.range(0, 1_000_000)
                .filter(candidate -> suits.test(new Schedule(validators, candidate)))
                .findFirst()
                .orElseThrow();
        return new Parameters(
                validators,
                GENESIS,
                seed,
                Parameters.DEFAULT_SLOT,
                Parameters.DEFAULT_DELTA,
                batchSlots,
                maxSlices,
                Parameters.Approvals.BY_REFERENCE,
                proofsInParts);
    }

    public static Statement statement(Kind kind, BlockId block) {
        return new Statement(kind, block.slot(), 0, kind.namesHash() ? block.hash() : Hash.ZERO);
    }

    public static List<Attested> signedBy(Kind kind, BlockId block, int... signers) {
        return Arrays.stream(signers)
                .mapToObj(signer -> FakeKeys.attested(FakeKeys.signed(signer, statement(kind, block))))
                .toList();
    }
}
