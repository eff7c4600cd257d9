package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.testnet.internal.fault.LinkFaults;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;

/** One node of a cluster. Once made, it has its stores and ports. */
public interface Member extends AutoCloseable {
    /** Makes the members of a cluster. */
    @FunctionalInterface
    interface Launcher {
        Member launch(Home home, Assignment assignment, Consumer<Sighting> sightings) throws IOException;
    }

    /** Begins to link and to make keys, but neither votes nor leads. */
    void start();

    /** Returns how many running validators, itself included, it is linked to and holds the next keys of. */
    int readyValidators();

    /** Lets it take part. */
    void release();

    /** Puts what it sends under these faults, if its assignment is a shifting one. */
    void setLinks(LinkFaults links);

    /** Ends it as abruptly as can be. It need not be closed after that. */
    void kill();

    /** Returns why it has stopped, if nobody here asked it to. */
    Optional<Stop> stop();

    String hashKernel();

    /** Returns the CPU time that it has used outside this JVM. */
    Duration cpuElsewhere();

    @Override
    void close();

    /**
     * Why a member stopped.
     *
     * @param failed whether the node gave up, as opposed to its process being ended from outside
     */
    record Stop(String reason, boolean failed) {}
}
