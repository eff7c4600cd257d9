package dev.afterglow.consensus.node.internal.follow;

import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.ledger.internal.store.ChainStore;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes a chain of 16-slot epochs and its proofs. A hash of the epoch, signer and statement stands in for a signature. */
final class ProvenChain {
    private static final int VALIDATORS = 4;
    private static final int EPOCH_SLOTS = 16;

    static final Genesis GENESIS = Genesis.of(
                    ValidatorSet.equal(VALIDATORS),
                    Stream.generate(Identity::random).limit(VALIDATORS).toList(),
                    1,
                    Genesis.Tuning.DEFAULT,
                    "accounts",
                    Map.of())
            .withRules(new ChainRules(0, 0, 8, EPOCH_SLOTS));

    private ProvenChain() {}

    static ChainStore open(Path folder) {
        return ChainStore.open(folder, GENESIS.networkId(), GENESIS.rules());
    }

    /** Commits a block in each slot up to this one, but for every seventh, with a proof for each. */
    static void grow(ChainStore chain, long slot, int transactionsPerBlock) {
        for (long next = chain.tip().slot() + 1; next <= slot; next++) {
            if (next % 7 != 0 || next == slot) {
                BlockHeader tip = chain.tipHeader();
                long epoch = GENESIS.rules().isLast(tip) ? GENESIS.rules().epochAfter(tip.slot()) : tip.epoch();
                Block block = new Block(
                        next,
                        tip.id(),
                        Collections.nCopies(transactionsPerBlock, new byte[16_000]),
                        new Stamp(epoch, next));
                chain.put(block);
                commit(chain, prove(block, epoch));
            }
        }
    }

    static void commit(ChainStore chain, FinalityProof proof) {
        chain.proofs().putFinality(proof.block().slot(), ByteWriter.encodeInPieces(proof, FinalityProof::write));
        chain.commit(proof.block());
    }

    /** Has all validators of an epoch vote for a block. */
    static FinalityProof prove(Block block, long epoch) {
        Statement vote = new Statement(Kind.NOTAR, block.slot(), 0, block.id().hash());
        List<Attested> votes = IntStream.range(0, VALIDATORS)
                .mapToObj(signer -> new Attested(
                        new Signed(signer, vote, signature(epoch, signer, vote)), new byte[1], new byte[1]))
                .toList();
        return new FinalityProof(epoch, block.id(), block.header(), List.of(), votes, List.of());
    }

    static ProofChecker checker(long epoch) {
        return new ProofChecker(
                GENESIS.parameters(epoch, GENESIS.roster()),
                messages -> IntStream.range(0, messages.size())
                        .filter(i -> {
                            Signed vote = messages.get(i).message();
                            return !Arrays.equals(vote.signature(), signature(epoch, vote.signer(), vote.statement()));
                        })
                        .findFirst()
                        .orElse(-1));
    }

    private static byte[] signature(long epoch, int signer, Statement statement) {
        ByteWriter out = new ByteWriter().varint(epoch).varint(signer);
        statement.write(out);
        return Hash.of(out.toBytes()).toBytes();
    }
}
