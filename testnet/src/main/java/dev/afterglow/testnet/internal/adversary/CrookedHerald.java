package dev.afterglow.testnet.internal.adversary;

import dev.afterglow.consensus.core.Audience;
import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.Output;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Attacks the way from one run to the next. It rewrites what a node says outside its runs, where peers are links. */
public final class CrookedHerald {
    private static final byte[] NOISE = new byte[Long.BYTES];

    private final RandomGenerator dice;
    private final Consumer<Tactic> onUse;
    private @Nullable FinalityProof ordinary;

    public CrookedHerald(long seed, Consumer<Tactic> onUse) {
        this.dice = new SplittableRandom(seed);
        this.onUse = onUse;
    }

    /** Returns what to carry out in place of any of the node's outputs. */
    public List<Output> filter(Output output) {
        if (output.audience().run() != null) {
            output.effects().forEach(this::remember);
            return List.of(output);
        }
        List<Output> crooked = new ArrayList<>();
        long epoch = output.audience().epoch();
        for (Effect effect : output.effects()) {
            if (effect instanceof Effect.Stream stream && dice.nextInt(3) > 0) {
                rewrite(epoch, stream, crooked);
            } else if (!(effect instanceof Effect.ServeBlocks && dice.nextBoolean())) {
                crooked.add(in(epoch, effect));
            }
        }
        return crooked;
    }

    private void remember(Effect effect) {
        if (effect instanceof Effect.Commit commit) {
            ordinary = commit.proof();
        }
    }

    private void rewrite(long epoch, Effect.Stream stream, List<Output> to) {
        int link = stream.peer();
        if (stream.message() instanceof StreamMessage.Root root) {
            onUse.accept(Tactic.FALSE_HANDOVERS);
            if (dice.nextInt(4) > 0) {
                to.add(in(epoch, new Effect.Stream(link, new StreamMessage.Root(falsify(root.proof())))));
            }
        } else if (stream.message() instanceof StreamMessage.Announce && dice.nextInt(8) == 0) {
            onUse.accept(Tactic.FALSE_HANDOVERS);
            long claimed = epoch + 1 + dice.nextInt(2);
            to.add(in(claimed, new Effect.Stream(link, new StreamMessage.Announce(dice.nextBoolean(), epoch))));
            // It waits for that run, and may then lie below its first slot.
            Statement skip = new Statement(Kind.SKIP, 1 + dice.nextLong(32), 0, Hash.ZERO);
            to.add(in(claimed, new Effect.Send(link, new Signed(0, skip, NOISE))));
        } else {
            to.add(in(epoch, stream));
        }
    }

    /** Returns a proof whose signatures are true, but which does not show the end of the run. */
    private FinalityProof falsify(FinalityProof handover) {
        BlockHeader last = Objects.requireNonNull(handover.header());
        if (!handover.headers().isEmpty() && dice.nextBoolean()) {
            return handover.of(handover.headers().get(0), List.of());
        }
        if (ordinary != null && dice.nextBoolean()) {
            return ordinary;
        }
        BlockHeader madeUp = new BlockHeader(last.slot() + dice.nextInt(9), last.parent(), Hash.ZERO, last.stamp());
        return dice.nextBoolean()
                ? handover.of(madeUp, List.of())
                : new FinalityProof(
                        handover.epoch(), last.id(), madeUp, handover.headers(), handover.messages(), List.of());
    }

    private static Output in(long epoch, Effect effect) {
        return new Output(Audience.ofLinks(epoch), List.of(effect));
    }
}
