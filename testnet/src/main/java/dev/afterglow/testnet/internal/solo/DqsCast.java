package dev.afterglow.testnet.internal.solo;

import dev.afterglow.consensus.core.internal.Keys;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.node.internal.driver.ScheduledKeys;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.dqs.keys.KeySchedule;
import dev.afterglow.dqs.keys.KeyType;
import java.util.List;

/**
 * Validators that vote and approve. They get only the keys that a good slot uses, which saves most of the preparation.
 * Their signatures cost the node the same to check.
 */
final class DqsCast implements Cast {
    private final Genesis genesis;
    private final List<Identity> identities;
    private final KeySchedule schedule;

    DqsCast(Genesis genesis, List<Identity> identities) {
        this.genesis = genesis;
        this.identities = identities;
        this.schedule = goodCaseSchedule(genesis, genesis.parameters().schedule());
    }

    @Override
    public Actor actor(int validator) {
        ScheduledKeys keys = new ScheduledKeys(schedule, List.of(), validator, identities.get(validator), 1);
        try {
            return new Actor(keys::sign, keys.generate(0, () -> {}));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while signing the script", e);
        }
    }

    @Override
    public List<List<Kind>> rounds() {
        boolean byReference = genesis.tuning().scheme().approvals() == Parameters.Approvals.BY_REFERENCE;
        return List.of(
                List.of(Kind.NOTAR),
                List.of(byReference ? Kind.APPROVE_NOTAR_BY_REFERENCE : Kind.APPROVE_NOTAR, Kind.FINAL),
                List.of(Kind.APPROVE_FAST_FINAL),
                List.of(Kind.APPROVE_FINAL));
    }

    @Override
    public Keys keysOf(int node, Keys own) {
        return new SplitKeys(
                node, own, new ScheduledKeys(schedule, genesis.identities(), node, identities.get(node), 1));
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
        return schedule.scheme(whole.scheme())
                .winternitz(whole.winternitz())
                .slotsPerBatch(genesis.tuning().batchSlots())
                .assigned((validator, slot) -> slot > 0 && leaders.leader(slot) == validator)
                .build();
    }
}
