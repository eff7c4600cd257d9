package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.core.Audience;
import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.testnet.internal.adversary.ShamelessKeys;
import dev.afterglow.testnet.internal.sim.ForwardingKeys;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** Votes like any validator, but sends full, validly signed blocks on a made-up parent for its own windows far ahead. */
final class EarlyLeader implements NodeSeam {
    static final int LEAST_AHEAD = 8;

    private static final int MOST_AHEAD = 56;
    private static final int TRANSACTION_BYTES = 4000;

    private final AtomicLong blocksSent = new AtomicLong();
    private final SplittableRandom random = new SplittableRandom(1);
    private final Set<Long> spent = new HashSet<>();
    private Setup setup;
    private Keys keys;
    private byte[] lastSignature;
    private volatile boolean attacking;

    void attack() {
        attacking = true;
    }

    long blocksSent() {
        return blocksSent.get();
    }

    @Override
    public Setup setup(Setup honest) {
        if (honest.parameters().epoch() > 0) return honest;
        keys = new ShamelessKeys(honest.keys());
        // Its core still leads the windows whose keys are spent. Those blocks never leave, so any signature will do.
        Keys forTheCore = new ForwardingKeys(keys) {
            @Override
            public byte[] sign(Statement statement) {
                boolean used = statement.kind() == Kind.SLICE && spent.contains(Window.firstSlot(statement.slot()));
                return used ? lastSignature : super.sign(statement);
            }
        };
        setup = new Setup(
                honest.parameters(), honest.self(), forTheCore, honest.coder(), honest.source(), honest.verifyAhead());
        return setup;
    }

    @Override
    public List<Effect> filter(Audience audience, List<Effect> effects) {
        if (audience.run() == null || audience.epoch() > 0) return effects;
        List<Effect> crooked = new ArrayList<>();
        for (Effect effect : effects) {
            if (!isShredOfSpentWindow(effect)) crooked.add(effect);
            if (attacking && effect instanceof Effect.ParentReady ready) runAheadOf(ready.slot(), crooked);
        }
        return crooked;
    }

    private boolean isShredOfSpentWindow(Effect effect) {
        Datagram datagram = effect instanceof Effect.Send send
                ? send.datagram()
                : effect instanceof Effect.Broadcast broadcast ? broadcast.datagram() : null;
        return datagram instanceof Shred && spent.contains(Window.firstSlot(datagram.slot()));
    }

    private void runAheadOf(long slot, List<Effect> out) {
        for (long first = slot + LEAST_AHEAD; first <= slot + MOST_AHEAD; first += Window.SLOTS) {
            if (setup.parameters().schedule().leader(first) == setup.self()
                    && setup.keys().holds(setup.self(), Window.lastSlot(first))
                    && spent.add(first)) {
                BlockId parent = new BlockId(first - 1, Hash.of(junk()));
                for (long next = first; next <= Window.lastSlot(first); next++) parent = sendBlock(next, parent, out);
                // One window at a time, as the links would drop a larger burst.
                return;
            }
        }
    }

    private BlockId sendBlock(long slot, BlockId parent, List<Effect> out) {
        Parameters parameters = setup.parameters();
        Stamp stamp = parameters.stampsBlocks() ? new Stamp(parameters.epoch(), 0) : null;
        List<byte[]> all = new ArrayList<>();
        for (int index = 0; index < parameters.maxSlices(); index++) {
            List<byte[]> transactions = Stream.generate(this::junk)
                    .limit(Slice.MAX_CONTENT_BYTES / TRANSACTION_BYTES)
                    .toList();
            all.addAll(transactions);
            Slice slice = Slice.unsigned(
                            slot,
                            index,
                            index == parameters.maxSlices() - 1,
                            parent,
                            ByteWriter.encode(transactions, Block::writeTransactions))
                    .withStamp(stamp);
            lastSignature = keys.sign(slice.statement());
            for (Shred shred : setup.coder().encode(slice.withSignature(lastSignature))) {
                int relay = parameters.schedule().relay(slot, index, shred.index());
                out.add(relay == setup.self() ? new Effect.Broadcast(shred, relay) : new Effect.Send(relay, shred));
            }
        }
        blocksSent.incrementAndGet();
        return new Block(slot, parent, all, stamp).id();
    }

    private byte[] junk() {
        byte[] bytes = new byte[TRANSACTION_BYTES];
        random.nextBytes(bytes);
        return bytes;
    }
}
