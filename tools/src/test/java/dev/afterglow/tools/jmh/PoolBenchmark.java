package dev.afterglow.tools.jmh;

import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.Replica;
import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Recovered;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.testnet.internal.sim.StandInCoder;
import dev.afterglow.testnet.internal.sim.StandInKeys;
import dev.afterglow.testnet.internal.topology.GeoSet;
import dev.afterglow.testnet.internal.topology.Site;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;

/** A fresh core takes one good slot's votes and approvals one by one, with stand-in signatures, up to its new root. */
public class PoolBenchmark extends Measured {
    private static final List<Kind> GOOD_SLOT = List.of(
            Kind.NOTAR, Kind.APPROVE_NOTAR_BY_REFERENCE, Kind.FINAL, Kind.APPROVE_FAST_FINAL, Kind.APPROVE_FINAL);

    @Param("752")
    public int nodes;

    private final List<Event> events = new ArrayList<>();
    private Parameters parameters;

    @org.openjdk.jmh.annotations.Setup
    public void sign() {
        ValidatorSet validators =
                ValidatorSet.of(GeoSet.of(nodes).stream().mapToLong(Site::stake).toArray());
        BlockId genesis = Block.genesis(Hash.ZERO).id();
        parameters = new Parameters(
                validators,
                genesis,
                1,
                Parameters.DEFAULT_SLOT,
                Parameters.DEFAULT_DELTA,
                256,
                64,
                Parameters.Approvals.BY_REFERENCE);
        Hash block = new Block(1, genesis, List.of()).id().hash();
        List<Integer> peers = new ArrayList<>(IntStream.range(1, nodes).boxed().toList());
        Collections.shuffle(peers, new Random(1));
        for (Kind kind : GOOD_SLOT) {
            Statement statement = new Statement(kind, 1, 0, kind.namesHash() ? block : Hash.ZERO);
            for (int peer : peers) {
                events.add(new Event.Received(
                        peer,
                        new Signed(
                                peer,
                                statement,
                                StandInKeys.of(parameters, peer).sign(statement))));
            }
        }
    }

    @Benchmark
    public Object slot() {
        Setup setup = new Setup(
                parameters,
                0,
                StandInKeys.knowingAll(parameters, 0),
                new StandInCoder(),
                BlockSource.EMPTY,
                Setup.VERIFY_A_QUORUM_AHEAD);
        Replica replica = new Replica(setup, Recovered.fresh(parameters.genesis()), 0);
        for (Event event : events) {
            replica.handle(event, 0);
            replica.flush(0);
        }
        if (replica.root().slot() != 1) {
            throw new AssertionError("the slot did not become the root");
        }
        return replica;
    }
}
