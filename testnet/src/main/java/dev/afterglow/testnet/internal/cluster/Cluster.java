package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.testnet.internal.fault.Fault;
import dev.afterglow.testnet.internal.fault.LinkFaults;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The running nodes of one network. They start together, so that none times out on a peer that is still waking up. */
public final class Cluster implements AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(20);
    private static final Duration START_PATIENCE = Duration.ofSeconds(30);

    private final List<Home> homes;
    private final Map<Integer, Assignment> assignments = new ConcurrentSkipListMap<>();
    private final Member.Launcher launcher;
    private final Consumer<Sighting> sightings;
    private final Map<Integer, Member> members = new ConcurrentHashMap<>();
    private final AtomicLong killedCpuNanos = new AtomicLong();

    /** Null until a fault has changed them. Guarded by this. */
    private @Nullable LinkFaults links;

    /** Takes every validator's home, and an assignment for each that is to run. */
    public Cluster(
            List<Home> homes, List<Assignment> assignments, Member.Launcher launcher, Consumer<Sighting> sightings) {
        this.homes = new CopyOnWriteArrayList<>(homes);
        this.launcher = launcher;
        this.sightings = sightings;
        assignments.forEach(assignment -> this.assignments.put(assignment.node(), assignment));
    }

    /** Opens every node, and then has all of them link and make keys. */
    public void start() throws IOException {
        Parallel.forEach(assignments.keySet(), this::launch);
        Parallel.forEach(members.values(), Member::start);
    }

    /** Waits until all nodes are ready, or get no readier. Returns false if asked to stop first. */
    public boolean awaitReady(Onlooker onlooker) throws InterruptedException {
        long all = (long) members.size() * members.size();
        Patience patience = new Patience();
        for (long ready = readiness(); ready < all && !anyStopped(); ready = readiness()) {
            onlooker.status("linking nodes and making keys, " + 100 * ready / all + "%");
            if (onlooker.awaitStop(POLL)) return false;
            if (patience.stuckAt(ready).compareTo(START_PATIENCE) > 0) {
                onlooker.notice("Not every node has all its links and keys; starting anyway.");
                break;
            }
        }
        return true;
    }

    /** Lets the nodes vote and lead. */
    public void release() {
        members.values().forEach(Member::release);
    }

    /** Returns the members by node, without those that were stopped here. */
    public NavigableMap<Integer, Member> members() {
        return new TreeMap<>(members);
    }

    /** Returns where a node serves HTTP, unless its settings turn that off. */
    public Optional<URI> urlOf(int node) {
        return Optional.ofNullable(assignment(node).configIn(homes.get(node)).http())
                .map(http -> urlOf(http.listen()));
    }

    /** Starts a node that joins under the next number, on links without any delay of their own. */
    public void add(Home home) throws IOException {
        int node = homes.size();
        assignments.put(node, Assignment.steerable(node));
        homes.add(home);
        restart(node);
    }

    /** Stops one node, if it runs. Its home stays. */
    public void stop(int node) {
        Member member = members.remove(node);
        if (member != null) member.close();
    }

    /** Starts a stopped node again, without holding it. */
    public void restart(int node) throws IOException {
        Member member = launch(node);
        member.start();
        member.release();
    }

    /** Carries out a fault. A kill or a restart takes a while, during which other threads may apply other faults. */
    public void apply(Fault fault) throws IOException {
        if (fault instanceof Fault.Kill kill) kill(kill.node());
        else if (fault instanceof Fault.Restart restart) restart(restart.node());
        else changeLinks(fault);
    }

    /** Carries out a fault that is neither a kill nor a restart. */
    public synchronized void changeLinks(Fault fault) {
        LinkFaults changed =
                (links != null ? links : assignments.values().iterator().next().firstLinks()).after(fault);
        links = changed;
        members.values().forEach(member -> member.setLinks(changed));
    }

    /** Returns the CPU time that the nodes have used outside this JVM. */
    Duration cpuElsewhere() {
        return members.values().stream()
                .map(Member::cpuElsewhere)
                .reduce(Duration.ofNanos(killedCpuNanos.get()), Duration::plus);
    }

    @Override
    public void close() throws IOException {
        Parallel.forEach(List.copyOf(members.keySet()), this::stop);
    }

    private void kill(int node) {
        Member member = members.remove(node);
        if (member == null) return;
        killedCpuNanos.addAndGet(member.cpuElsewhere().toNanos());
        member.kill();
    }

    private Member launch(int node) throws IOException {
        Member member = launcher.launch(homes.get(node), assignment(node), sightings);
        synchronized (this) {
            if (links != null) member.setLinks(links);
            members.put(node, member);
        }
        return member;
    }

    private Assignment assignment(int node) {
        return Objects.requireNonNull(assignments.get(node));
    }

    private long readiness() {
        return members.values().stream().mapToLong(Member::readyValidators).sum();
    }

    private boolean anyStopped() {
        return members.values().stream().anyMatch(member -> member.stop().isPresent());
    }

    private static URI urlOf(InetSocketAddress listen) {
        InetAddress host =
                listen.getAddress().isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : listen.getAddress();
        return URI.create("http://" + NetUtil.toSocketAddressString(host.getHostAddress(), listen.getPort()));
    }
}
