package dev.afterglow.testnet.internal.remote;

import dev.afterglow.consensus.client.RpcException;
import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.testnet.internal.cluster.Sizing;
import dev.afterglow.testnet.internal.load.TransferLoad;
import dev.afterglow.testnet.internal.measure.EpochLeaders;
import dev.afterglow.testnet.internal.measure.Leaders;
import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.testnet.internal.topology.Faults;
import dev.afterglow.testnet.internal.topology.Topology;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The nodes that the user named, known to be different validators of one network. */
public final class RemoteNetwork {
    private final NetworkFacts facts;
    private final @Nullable EpochFacts epochs;
    private final NavigableMap<Integer, NodeLine> nodes = new TreeMap<>();
    private long tip;

    private RemoteNetwork(NetworkFacts facts, @Nullable EpochFacts epochs) {
        this.facts =
                epochs == null ? facts : facts.withValidators(epochs.roster().stakes());
        this.epochs = epochs;
    }

    /** Asks each of at least one node who it is. Throws {@link InputException} if they cannot be measured together. */
    public static RemoteNetwork reach(List<URI> urls) throws IOException, InterruptedException {
        URI asked = urls.get(0);
        try {
            NodeLine first = new NodeLine(asked);
            RemoteNetwork network = new RemoteNetwork(
                    NetworkFacts.read(new Field("", first.call("getNetwork").result())),
                    EpochFacts.ask(first).orElse(null));
            for (URI url : urls) {
                asked = url;
                network.add(new NodeLine(url), urls.get(0));
            }
            return network;
        } catch (RpcException e) {
            if (e.code() != RpcException.UNKNOWN_METHOD)
                throw new IOException(asked + " refuses: " + e.getMessage(), e);
            throw new InputException(
                    asked + " runs a release that serves no timeline; upgrade it, or leave it out of --rpc", e);
        } catch (Field.WrongException e) {
            throw new IOException(asked + " does not answer as a node would: " + e.getMessage(), e);
        }
    }

    private void add(NodeLine node, URI first) throws IOException, InterruptedException {
        Field result = new Field("", node.call("getTimeline").result());
        if (result.value().path("validator").isNull())
            throw new InputException(
                    node.url() + " is a follower, and only validators are measured; leave it out of --rpc");
        TimelinePage page = TimelinePage.read(result);
        if (!page.network().equals(facts.id())) {
            throw new InputException(first + " and " + node.url() + " are in different networks, "
                    + facts.id().brief() + " and " + page.network().brief());
        }
        if (!facts.validators().contains(page.validator()))
            throw result.get("validator").mustBe("in the network");
        NodeLine twin = nodes.put(page.validator(), node);
        if (twin != null) {
            throw new InputException(
                    "--rpc names validator " + page.validator() + " twice, as " + twin.url() + " and as " + node.url());
        }
        tip = Math.max(tip, page.tip());
    }

    public NetworkFacts facts() {
        return facts;
    }

    /** Returns the leaders of the slots after this one, for as long as the set stays. */
    public Leaders leaders(long startSlot) {
        EpochFacts known = epochs;
        return new EpochLeaders(
                known == null ? 0 : known.epochSlots(),
                startSlot,
                epoch -> new Schedule(
                        facts.validators(),
                        known == null || epoch == 0
                                ? facts.scheduleSeed()
                                : Genesis.laterScheduleSeed(facts.id(), epoch, known.roster())));
    }

    /** Tells whether the first node that answers has another set by now. */
    boolean hasOtherValidators() throws InterruptedException {
        if (epochs == null) return false;
        for (NodeLine node : nodes.values()) {
            try {
                return !EpochFacts.ask(node).equals(Optional.of(epochs));
            } catch (IOException | Field.WrongException silent) {
                // The run reports a node that does not answer.
            }
        }
        return false;
    }

    /** Returns the named nodes' share of all stake, from 0 to 1. */
    public double stakeShare() {
        return (double) nodes.keySet().stream()
                        .mapToLong(facts.validators()::stakeOf)
                        .sum()
                / (double) facts.validators().totalStake();
    }

    /** Returns the plan of a run that counts this many slots at the named nodes. */
    public RunPlan plan(OptionalLong slots) {
        BitSet observed = new BitSet();
        nodes.keySet().forEach(observed::set);
        return new RunPlan(
                Topology.uniform(facts.validators(), Duration.ZERO),
                Faults.observing(facts.validators(), observed),
                List.of(facts.scheme()),
                facts.winternitz(),
                slots,
                facts.slotTime(),
                facts.scheduleSeed(),
                0);
    }

    /** Finds the development accounts that a load can send from, and throws {@link InputException} if there is none. */
    public TransferLoad.Target loadTarget() throws IOException, InterruptedException {
        int funded = TransferLoad.FIRST_ACCOUNT;
        while (funded < Sizing.ACCOUNTS && hasMoney(funded)) funded++;
        if (funded == TransferLoad.FIRST_ACCOUNT) {
            throw new InputException("--tps sends transfers from dev" + funded
                    + " and up, so it needs an application on the accounts kit, with money in that account; 'init --dev-accounts "
                    + Sizing.ACCOUNTS + "' funds them");
        }
        int slotMillis = (int) facts.slotTime().toMillis();
        return new TransferLoad.Target(
                facts.id(), funded, slotMillis, Sizing.capacityOf(facts.maxSlices(), slotMillis));
    }

    private boolean hasMoney(int account) throws IOException, InterruptedException {
        String address = DevelopmentAccounts.address(account).toString();
        try {
            return nodes.firstEntry()
                            .getValue()
                            .call("getBalance", address)
                            .result()
                            .asLong()
                    > 0;
        } catch (RpcException e) {
            if (e.code() == RpcException.UNAVAILABLE) return false;
            throw e;
        }
    }

    /** By validator. */
    Map<Integer, NodeLine> nodes() {
        return Collections.unmodifiableMap(nodes);
    }

    /** Returns the highest slot that a node has finalized. One that does not answer is for the run to report. */
    long currentSlot() throws InterruptedException {
        for (NodeLine node : nodes.values()) {
            try {
                tip = Math.max(tip, node.call("getSlot").result().asLong());
            } catch (IOException silent) {
                // The others' slots will do.
            }
        }
        return tip;
    }
}
