package dev.afterglow.testnet.internal.solo;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.coding.ShredCoder;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.consensus.node.internal.driver.ScheduledKeys;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.dqs.keys.KeySchedule;
import dev.afterglow.dqs.keys.KeyType;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * All that the scripted validators say in a run of good slots with empty blocks, signed beforehand.
 *
 * <p>They get only the keys that a good slot uses, which saves nine tenths of the preparation. Their signatures cost the
 * node the same to check.
 */
final class Script {
    /** What each validator sends in a good slot, datagram by datagram. */
    static final List<List<Kind>> ROUNDS = List.of(
            List.of(Kind.NOTAR),
            List.of(Kind.APPROVE_NOTAR_BY_REFERENCE, Kind.FINAL),
            List.of(Kind.APPROVE_FAST_FINAL),
            List.of(Kind.APPROVE_FINAL));

    final KeySchedule schedule;

    private final Parameters parameters;
    private final List<Block> blocks = new ArrayList<>();
    private final KeyBatch[] batches;

    /** By validator, slot and kind. */
    private final byte[][][][] votes;

    private final Map<Long, List<Shred>> shreds = new ConcurrentHashMap<>();

    /** Signs for every validator but {@code node}, on all cores. The slots must lie in the first key batch. */
    Script(Genesis genesis, List<Identity> identities, int node, int slots, Runnable onValidatorSigned) {
        parameters = genesis.parameters();
        schedule = goodCaseSchedule(genesis, parameters.schedule());
        blocks.add(Block.genesis(genesis.networkId()));
        for (int slot = 1; slot <= slots; slot++) {
            blocks.add(new Block(slot, blocks.get(slot - 1).id(), List.of()));
        }
        batches = new KeyBatch[identities.size()];
        votes = new byte[identities.size()][][][];
        IntStream.range(0, identities.size())
                .parallel()
                .filter(validator -> validator != node)
                .forEach(validator -> {
                    signAll(new ScheduledKeys(schedule, List.of(), validator, identities.get(validator), 1), validator);
                    onValidatorSigned.run();
                });
    }

    BlockId block(int slot) {
        return blocks.get(slot).id();
    }

    KeyBatch batch(int validator) {
        return batches[validator];
    }

    byte[] vote(int validator, int slot, Kind kind) {
        return votes[validator][slot][kind.ordinal()];
    }

    /** Returns nothing for the slots that the node leads. */
    List<Shred> shreds(long slot) {
        return shreds.getOrDefault(slot, List.of());
    }

    private void signAll(ScheduledKeys keys, int validator) {
        try {
            batches[validator] = keys.generate(0, () -> {});
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while signing the script", e);
        }
        votes[validator] = new byte[blocks.size()][Kind.ALL.size()][];
        for (Block block : blocks.subList(1, blocks.size())) {
            for (Kind kind : ROUNDS.stream().flatMap(List::stream).toList()) {
                Statement statement = new Statement(
                        kind, block.slot(), 0, kind.namesHash() ? block.id().hash() : Hash.ZERO);
                votes[validator][(int) block.slot()][kind.ordinal()] =
                        Wire.encode(new Signed(validator, statement, keys.sign(statement)));
            }
            if (parameters.schedule().leader(block.slot()) == validator) {
                byte[] content = ByteWriter.encode(block.transactions(), Block::writeTransactions);
                Slice slice = Slice.unsigned(block.slot(), 0, true, block.parent(), content);
                shreds.put(block.slot(), new ShredCoder().encode(slice.withSignature(keys.sign(slice.statement()))));
            }
        }
    }

    private static KeySchedule goodCaseSchedule(Genesis genesis, Schedule leaders) {
        KeySchedule whole = genesis.keySchedule();
        List<KeyType> types = whole.types().stream()
                .map(type -> switch (type.subtree()) {
                    case GOOD_CASE -> type;
                    case OTHER -> new KeyType(0, type.kind(), type.subtree());
                    case ASSIGNED -> new KeyType(1, type.kind(), type.subtree());
                })
                .toList();
        KeySchedule.Builder schedule = KeySchedule.builder(genesis.networkId().toBytes(), types, whole.nonceForm());
        for (int type = 0; type < types.size(); type++) {
            schedule.winternitz(type, whole.winternitz(type));
        }
        return schedule.winternitz(whole.winternitz())
                .slotsPerBatch(genesis.tuning().batchSlots())
                .assigned((validator, slot) -> slot > 0 && leaders.leader(slot) == validator)
                .build();
    }
}
