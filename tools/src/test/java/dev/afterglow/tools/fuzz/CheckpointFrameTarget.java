package dev.afterglow.tools.fuzz;

import static dev.afterglow.tools.fuzz.Oracles.require;

import dev.afterglow.consensus.node.internal.checkpoint.CheckpointFrame;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.proof.Claim;
import dev.afterglow.consensus.node.internal.proof.CompactEvidence;
import dev.afterglow.consensus.node.internal.proof.Link;
import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import dev.afterglow.ledger.Offence;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The frames about checkpoints, which have one encoding each, and compact evidence, which convicts only the guilty. */
final class CheckpointFrameTarget implements FuzzTarget {
    private final Genesis genesis;
    private final Claim.Misbehaviour votes;
    private final Claim.TwoCheckpoints checkpoints;
    private final Claim.Epoch later;
    private final Set<Validator> guilty;

    CheckpointFrameTarget(Path scratch) throws IOException {
        PublishedProofs published = PublishedProofs.read(scratch);
        genesis = published.genesis();
        votes = published.claim("evidence", Claim.Misbehaviour.class);
        checkpoints = published.claim("doubleSigning", Claim.TwoCheckpoints.class);
        later = Objects.requireNonNull(votes.epoch());
        guilty = Set.of(
                later.set().members().get(votes.validator()),
                genesis.roster().members().get(checkpoints.evidence().validator()));
    }

    @Override
    public List<byte[]> seeds() {
        SignedCheckpoint link = later.links().get(0).signed();
        return List.of(
                new CheckpointFrame.Signature(link.body(), link.signatures().get(0)).toBytes(),
                new CheckpointFrame.AskSignature(8).toBytes(),
                new CheckpointFrame.AskProven(300).toBytes(),
                new CheckpointFrame.AskNews(8, 21).toBytes(),
                new CheckpointFrame.Reply(link, new Link(link, later.set())).toBytes(),
                new CheckpointFrame.Reply(
                                new SignedCheckpoint(checkpoints.evidence().first(), link.signatures()), null)
                        .toBytes(),
                CompactEvidence.of(votes.evidence()),
                CompactEvidence.of(checkpoints.evidence()));
    }

    @Override
    public boolean run(byte[] input) {
        if (input.length > 0 && input[0] >= CheckpointFrame.SIGNATURE) {
            return Oracles.canonical(input, CheckpointFrame::parse, CheckpointFrame::toBytes)
                    .isPresent();
        }
        try {
            Offence offence = CompactEvidence.check(genesis, input, this::setOf);
            require(guilty.contains(offence.validator()), "evidence convicts only the guilty");
            return true;
        } catch (RefusedException e) {
            return false;
        }
    }

    private @Nullable Roster setOf(long epoch) {
        if (epoch > later.number()) {
            return null;
        }
        return epoch == later.number() ? later.set() : genesis.roster();
    }

    @Override
    public long fixedAllocation() {
        return 16 << 20;
    }
}
