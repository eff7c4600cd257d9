package dev.afterglow.testnet.internal.adversary;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.coding.Coder;
import dev.afterglow.consensus.core.internal.message.Datagram;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Stamp;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** What the parts of one adversary share: its keys, the coalition's ploys, and the effects so far. */
final class Conspirator {
    private static final class KnownWindow {
        final List<Ploy> ploys;

        /** By slot. All of a slot's blocks share one, so a member that has seen any can work out the others. */
        final Map<Long, Stamp> stamps = new HashMap<>();

        @Nullable
        BlockId parent;

        KnownWindow(List<Ploy> ploys) {
            this.ploys = ploys;
        }
    }

    final int self;
    final Coalition coalition;
    final Parameters parameters;
    final Coder coder;
    final ShamelessKeys keys;
    final RandomGenerator dice;

    private final Consumer<Tactic> onUse;
    private final NavigableMap<Long, KnownWindow> windows = new TreeMap<>();
    private List<Effect> effects = new ArrayList<>();

    Conspirator(Setup setup, Coalition coalition, Consumer<Tactic> onUse) {
        this.self = setup.self();
        this.coalition = coalition;
        this.parameters = setup.parameters();
        this.coder = setup.coder();
        this.keys = new ShamelessKeys(setup.keys());
        this.dice = coalition.dice(~self);
        this.onUse = onUse;
    }

    Ploy ploy(long slot) {
        return window(slot).ploys.get((int) (slot - Window.firstSlot(slot)));
    }

    /** Returns the stamp for a slot's blocks, which has no time if none of them has been seen. */
    @Nullable
    Stamp stamp(long slot) {
        return parameters.stampsBlocks()
                ? window(slot).stamps.getOrDefault(slot, new Stamp(parameters.epoch(), 0))
                : null;
    }

    void onBlock(Block block) {
        Stamp stamp = block.header().stamp();
        if (stamp != null) {
            window(block.slot()).stamps.putIfAbsent(block.slot(), stamp);
        }
        if (Window.startsAt(block.slot())) {
            window(block.slot()).parent = block.parent();
        }
    }

    /**
     * Returns one of the blocks that a leader of the coalition makes in a slot, or null if its window's parent is not
     * known here. Block 0 is the one that its replica made. An odd one continues the odd branch, if there is one.
     */
    @Nullable
    Block block(long slot, int variant) {
        BlockId parent = window(slot).parent;
        if (!Window.startsAt(slot)) {
            Block before = block(slot - 1, ploy(slot - 1).leading().equivocates() ? variant & 1 : 0);
            parent = before == null ? null : before.id();
        }
        List<byte[]> transactions = new ArrayList<>(marks(variant & 2));
        transactions.addAll(marks(variant & 1));
        return parent == null ? null : new Block(slot, parent, transactions, stamp(slot));
    }

    /** Returns the transactions that tell one option of a fork from the other. */
    static List<byte[]> marks(int bit) {
        return bit == 0 ? List.of() : List.of(new byte[] {(byte) bit});
    }

    /** Signs, and sends to these peers. */
    void sign(Statement statement, IntPredicate audience) {
        if (keys.canSign(statement.slot())) {
            send(new Signed(self, statement, keys.sign(statement)), audience);
        }
    }

    void send(Datagram datagram, IntPredicate audience) {
        for (int peer = 0; peer < parameters.validators().size(); peer++) {
            if (peer != self && audience.test(peer)) {
                emit(new Effect.Send(peer, datagram));
            }
        }
    }

    /** Sends on the stream, unless the peer is this validator. */
    void stream(int peer, StreamMessage message) {
        if (peer != self) {
            emit(new Effect.Stream(peer, message));
        }
    }

    /** Picks another validator, if there is one. */
    int anyPeer() {
        int size = parameters.validators().size();
        return (self + 1 + dice.nextInt(Math.max(1, size - 1))) % size;
    }

    void emit(Effect effect) {
        effects.add(effect);
    }

    void used(@Nullable Tactic tactic) {
        if (tactic != null) {
            onUse.accept(tactic);
        }
    }

    /** Rolls for a tactic, which comes up once in so many times if the coalition has it. */
    boolean tries(Tactic tactic, int oneIn) {
        boolean tries = coalition.uses(tactic) && dice.nextInt(oneIn) == 0;
        if (tries) {
            used(tactic);
        }
        return tries;
    }

    List<Effect> takeEffects() {
        windows.headMap(Window.firstSlot(keys.lowestLiveSlot())).clear();
        if (effects.isEmpty()) {
            return List.of();
        }
        List<Effect> taken = effects;
        effects = new ArrayList<>();
        return taken;
    }

    private KnownWindow window(long slot) {
        return windows.computeIfAbsent(
                Window.firstSlot(slot), first -> new KnownWindow(Ploy.forWindow(coalition, first)));
    }
}
