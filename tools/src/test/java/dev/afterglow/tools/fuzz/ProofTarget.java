package dev.afterglow.tools.fuzz;

import static dev.afterglow.tools.fuzz.Oracles.require;

import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import dev.afterglow.consensus.node.internal.driver.ScheduledKeys;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Finality proofs, root proofs and evidence. One that holds consists of signatures that were given, on the true chain. */
final class ProofTarget implements FuzzTarget {
    private final Genesis genesis = RealKeys.genesis();
    private final ProofChecker checker = genesis.proofChecker(0, genesis.roster());
    private final List<ScheduledKeys> keys = new ArrayList<>();
    private final Set<ByteBuffer> given = new HashSet<>();

    final List<Block> chain = new ArrayList<>();
    final List<FinalityProof> proofs;
    final Evidence evidence;

    ProofTarget() throws InterruptedException {
        for (int validator = 0; validator < RealKeys.PUBLIC.size(); validator++) {
            ScheduledKeys own = new ScheduledKeys(
                    genesis.keySchedule(), RealKeys.PUBLIC, validator, RealKeys.IDENTITIES.get(validator), 1);
            own.accept(own.generate(0, () -> {}));
            keys.add(own);
        }
        chain.add(Block.genesis(genesis.networkId()));
        for (int slot = 1; slot <= 2; slot++) {
            chain.add(new Block(slot, chain.get(slot - 1).id(), List.of()));
        }
        BlockId parent = chain.get(1).id();
        BlockId tip = chain.get(2).id();
        Attested notar = attest(0, Kind.NOTAR, tip);
        Attested finalVote = attest(0, Kind.FINAL, tip);
        proofs = Stream.of(
                        new FinalityProof(chain.get(0).id(), List.of(), List.of()),
                        new FinalityProof(tip, List.of(), List.of(notar, attest(1, Kind.NOTAR, tip))),
                        new FinalityProof(
                                tip,
                                List.of(),
                                List.of(notar, finalVote, attest(0, Kind.APPROVE_NOTAR_BY_REFERENCE, tip))),
                        new FinalityProof(
                                parent,
                                List.of(chain.get(2).header()),
                                List.of(notar, finalVote, attest(0, Kind.APPROVE_NOTAR_FALLBACK, parent))))
                .map(proof -> proof.of(chain.get((int) proof.block().slot()).header(), proof.headers()))
                .toList();
        evidence = new Evidence(0, attest(1, Kind.FINAL, parent), attest(1, Kind.SKIP, parent));
    }

    @Override
    public List<byte[]> seeds() {
        return Stream.concat(
                        proofs.stream().map(Oracles.encoder(FinalityProof::write)),
                        Stream.of(ByteWriter.encode(evidence, Evidence::write)))
                .toList();
    }

    @Override
    public boolean run(byte[] input) {
        boolean proven = Oracles.stable(
                        input, Oracles.decoder(FinalityProof::read), Oracles.encoder(FinalityProof::write))
                .filter(this::holds)
                .isPresent();
        boolean convicted = Oracles.stable(input, Oracles.decoder(Evidence::read), Oracles.encoder(Evidence::write))
                .filter(this::holds)
                .isPresent();
        return proven || convicted;
    }

    @Override
    public long fixedAllocation() {
        return 8 << 20;
    }

    boolean holds(FinalityProof proof) {
        try {
            checker.checkRoot(proof);
        } catch (InvalidProofException noRoot) {
            try {
                checker.checkFinality(proof);
            } catch (InvalidProofException e) {
                return false;
            }
        }
        require(chain.stream().anyMatch(block -> block.id().equals(proof.block())), "only a final block is proven");
        require(!proof.messages().isEmpty() || proof.block().slot() == 0, "only genesis needs no signature");
        proof.messages().forEach(this::requireGiven);
        return true;
    }

    boolean holds(Evidence claim) {
        try {
            checker.checkEvidence(claim);
        } catch (InvalidProofException e) {
            return false;
        }
        require(claim.validator() == evidence.validator() && claim.slot() == evidence.slot(), "no one is framed");
        List.of(claim.first(), claim.second()).forEach(this::requireGiven);
        return true;
    }

    private void requireGiven(Attested message) {
        require(given.contains(bytesOf(message)), "a changed message does not verify");
    }

    private Attested attest(int signer, Kind kind, BlockId block) {
        Statement statement = new Statement(kind, block.slot(), 0, kind.namesHash() ? block.hash() : Hash.ZERO);
        Attested attested = keys.get(signer)
                .attest(new Signed(signer, statement, keys.get(signer).sign(statement)));
        given.add(bytesOf(attested));
        return attested;
    }

    private static ByteBuffer bytesOf(Attested message) {
        return ByteBuffer.wrap(ByteWriter.encode(List.of(message), Attested::writeAll));
    }
}
