package dev.afterglow.tools.fuzz;

import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.tools.fuzz.Steps.Step;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** A faulty peer's stream messages, decoded and fed to a replica. */
final class StreamTarget implements FuzzTarget {

    @Override
    public List<byte[]> seeds() {
        Recording recording = Recording.INSTANCE;
        List<Signed> votes = recording.roots.get(0).messages().stream()
                .map(Attested::message)
                .limit(6)
                .toList();
        Signed skip = new Signed(Recording.FAULTY, new Statement(Kind.SKIP, 1, 0, Hash.ZERO), new byte[1]);
        FinalityProof root = recording.roots.get(2);
        List<Block> chain = new ArrayList<>(recording.blocks);
        chain.removeIf(block -> block.slot() > root.block().slot());
        Collections.reverse(chain);
        return List.of(
                Steps.join(List.of(
                        step(0, new StreamMessage.Witness(List.of(skip), false)),
                        step(1, new StreamMessage.Witness(votes, true)))),
                Steps.join(List.of(
                        step(2, new StreamMessage.Resend(List.of(skip))), step(0, new StreamMessage.Resend(votes)))),
                Steps.join(List.of(
                        step(1, new StreamMessage.Batch(new KeyBatch(Recording.FAULTY, 3, new byte[1]))),
                        step(1, new StreamMessage.BatchRequest(Recording.SELF, 0)))),
                Steps.join(List.of(
                        step(22, new StreamMessage.Status(0, true)),
                        step(0, new StreamMessage.RootRequest()),
                        step(
                                0,
                                new StreamMessage.BlockRequest(
                                        recording.blocks.get(1).id(), 0)))),
                Steps.join(List.of(
                        step(
                                Playback.DEAF | 40,
                                new StreamMessage.Status(root.block().slot(), false)),
                        step(Playback.DEAF | 20, new StreamMessage.Root(root)),
                        step(Playback.DEAF | 20, new StreamMessage.Blocks(root.block(), chain)))),
                Steps.join(List.of(
                        step(0, new StreamMessage.Blocks(root.block(), List.of(BlockTarget.TINY_TRANSACTIONS))))));
    }

    @Override
    public boolean run(byte[] input) {
        Playback replica = new Playback();
        boolean accepted = true;
        for (Step step : Steps.split(input).stream().limit(Playback.MOST_STEPS).toList()) {
            Optional<StreamMessage> read = Oracles.stable(step.body(), Wire::decodeStream, Wire::encode);
            accepted &= read.isPresent();
            if (read.isEmpty()) continue;
            replica.play(step.choice());
            replica.receive((step.choice() & Playback.SIGNED) != 0 ? signed(read.get(), replica) : read.get());
        }
        if (accepted) replica.finish();
        return accepted;
    }

    @Override
    public long fixedAllocation() {
        return Playback.ALLOCATION;
    }

    private static StreamMessage signed(StreamMessage message, Playback replica) {
        if (message instanceof StreamMessage.Resend resend) {
            return new StreamMessage.Resend(
                    resend.messages().stream().map(replica::resign).toList());
        }
        if (message instanceof StreamMessage.Batch batch && batch.batch().validator() == Recording.FAULTY) {
            return new StreamMessage.Batch(replica.batch(batch.batch().index()));
        }
        if (message instanceof StreamMessage.Root root) {
            List<Attested> messages = root.proof().messages().stream()
                    .map(old -> new Attested(replica.resign(old.message()), old.path(), old.batchSignature()))
                    .toList();
            return new StreamMessage.Root(
                    new FinalityProof(root.proof().block(), root.proof().headers(), messages));
        }
        return message;
    }

    private static Step step(int choice, StreamMessage message) {
        return new Step(Playback.SIGNED | choice, Wire.encode(message));
    }
}
