package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.Offence;
import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.StateView;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.ledger.internal.store.TableKeys;
import dev.afterglow.ledger.internal.tables.Rows;
import dev.afterglow.ledger.internal.tree.StateKeys;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What an application may read, in a block or after one. */
class BlockView implements StateView {
    final ChainSpec spec;
    final Overlay overlay;
    final BlockId block;
    final BlockFacts facts;
    final Sets sets;
    private final Rows rows;
    private @Nullable Validator leader;

    BlockView(ChainSpec spec, Rows rows, BlockId block, BlockFacts facts, Sets sets) {
        this.spec = spec;
        this.rows = rows;
        this.overlay = new Overlay(rows);
        this.block = block;
        this.facts = facts;
        this.sets = sets;
    }

    @Override
    public long slot() {
        rows.requireOpen();
        return block.slot();
    }

    @Override
    public byte @Nullable [] get(byte[] key) {
        rows.requireOpen();
        byte[] value = overlay.get(StateKeys.ofApplication(key));
        return value == null ? null : value.clone();
    }

    @Override
    public Stream<StateEntry> scan(byte[] from, byte @Nullable [] to) {
        return overlay.scan(
                StateKeys.ofApplication(from),
                to == null ? TableKeys.end(StateKeys.APPLICATION) : StateKeys.ofApplication(to));
    }

    @Override
    public Instant time() {
        return Instant.ofEpochMilli(facts.timeMillis());
    }

    @Override
    public long height() {
        return facts.height();
    }

    @Override
    public byte[] blockHash() {
        return block.hash().toBytes();
    }

    @Override
    public Optional<Validator> leader() {
        if (leader == null && slot() > 0) {
            Roster roster = Objects.requireNonNull(rosterOf(facts.epoch()));
            leader = roster.members().get(spec.leaders().leader(facts.epoch(), roster, slot()));
        }
        return Optional.ofNullable(leader);
    }

    @Override
    public long epoch() {
        return sets.epoch();
    }

    @Override
    public List<Validator> validators() {
        return sets.current().members();
    }

    @Override
    public List<Validator> nextValidators() {
        return sets.next().members();
    }

    @Override
    public List<Validator> pendingValidators() {
        return sets.pending().members();
    }

    @Override
    public Offence checkEvidence(byte[] evidence) {
        return spec.evidence().check(evidence.clone(), this::rosterOf);
    }

    /** Returns the set of an epoch, or null if that has not begun. */
    @Nullable
    Roster rosterOf(long epoch) {
        if (epoch < 0 || epoch > sets.epoch()) {
            return null;
        }
        return epoch == sets.epoch() ? sets.current() : ChainRecords.rosterOf(epoch, rows);
    }
}
