package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.driver.EpochView;
import dev.afterglow.consensus.node.internal.driver.RefusalException;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.dqs.keys.Hashing;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.internal.app.ApplicationException;
import dev.afterglow.ledger.internal.store.StoreException;
import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.PortInUseException;
import dev.afterglow.testnet.internal.fault.LinkFaults;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node in this JVM. */
public final class LocalMember implements Member {
    private static final Logger LOG = LoggerFactory.getLogger(LocalMember.class);

    private final Node node;
    private final Assignment assignment;
    private final Rig rig;
    private final Probe probe;
    private final CompletableFuture<Stop> stop;

    private LocalMember(Node node, Assignment assignment, Rig rig, Consumer<Sighting> sightings) {
        this.rig = rig;
        this.node = node;
        this.assignment = assignment;
        probe = new Probe(node, assignment.node(), sightings);
        node.observe(probe);
        stop = node.failure().thenApply(cause -> {
            LOG.debug("node {} stopped", assignment.node(), cause);
            return new Stop(NodeFailure.describe(cause), true);
        });
    }

    /** Runs the application that the home names. */
    public static LocalMember open(Home home, Assignment assignment, Consumer<Sighting> sightings) throws IOException {
        return open(
                home,
                assignment,
                sightings,
                null,
                key -> home.genesis().roster().numberOf(PublicIdentity.of(key)));
    }

    /**
     * Throws {@link InputException} for what the user can put right, and {@link NodeFailure} for the rest.
     *
     * @param numbers gives the number of the node with a public key, or -1
     */
    public static LocalMember open(
            Home home,
            Assignment assignment,
            Consumer<Sighting> sightings,
            @Nullable Application application,
            ToIntFunction<byte[]> numbers)
            throws IOException {
        try {
            Rig rig = new Rig(home, assignment, application, numbers);
            Node node = Node.open(home.folder(), home.genesis(), home.identity(), assignment.configIn(home), rig);
            return new LocalMember(node, assignment, rig, sightings);
        } catch (PortInUseException e) {
            throw PortRange.taken(InputException.reason(e), e);
        } catch (RefusalException | StoreException | ApplicationException e) {
            throw new NodeFailure("node " + assignment.node() + " cannot start: " + NodeFailure.describe(e), e);
        }
    }

    public Node node() {
        return node;
    }

    @Override
    public void start() {
        node.start();
    }

    @Override
    public int readyValidators() {
        EpochView epoch = node.epoch();
        if (!epoch.roster().equals(node.genesis().roster()))
            return assignment.running().size();
        Counters links = node.transport().counters();
        long nextSlot = node.rootSlot() + 1;
        return (int) assignment.running().stream()
                .filter(validator -> epoch.isSelf(validator) || links.isConnected(epoch.linkOf(validator)))
                .filter(validator -> node.holdsKeys(validator, nextSlot))
                .count();
    }

    @Override
    public void release() {
        rig.gate.open(node);
    }

    @Override
    public void setLinks(LinkFaults links) {
        rig.shim.set(links);
    }

    /** A thread cannot be killed, so the node closes. Its peers see the same: its sockets end. */
    @Override
    public void kill() {
        close();
    }

    @Override
    public Optional<Stop> stop() {
        return stop.isDone() ? Optional.of(stop.join()) : Optional.empty();
    }

    @Override
    public String hashKernel() {
        return Hashing.kernelName();
    }

    @Override
    public Duration cpuElsewhere() {
        return Duration.ZERO;
    }

    @Override
    public void close() {
        node.close();
        probe.reportCounts();
    }
}
