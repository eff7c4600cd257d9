package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.node.internal.execution.Execution;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;

/** The lines of a node's log that concern its application: a changed jar, peers that differ, a halt and a call that hangs. */
final class ApplicationLog {
    private static final long STUCK_EVERY = TimeUnit.SECONDS.toNanos(60);

    private final Logger log;
    private final Execution execution;

    private List<Integer> otherJars = List.of();
    private List<Integer> dissenters = List.of();
    private boolean haltLogged;
    private long stuckLogged = System.nanoTime() - STUCK_EVERY;

    ApplicationLog(Logger log, Execution execution) {
        this.log = log;
        this.execution = execution;
    }

    void started() {
        if (execution.haltSlot() < Long.MAX_VALUE) log.info("execution will halt after slot {}", execution.haltSlot());
        if (execution.code().changedSinceLastStart())
            log.warn(
                    "application.jar has changed since the last start; it must give the same results as the other nodes' jars");
    }

    void update(long now) {
        List<Integer> jars = execution.code().peersWithAnother();
        if (!otherJars.containsAll(jars)) log.warn("validators {} run another application.jar than this node", jars);
        otherJars = jars;

        List<Integer> dissenting = execution.dissenters();
        if (!dissenters.containsAll(dissenting))
            log.warn(
                    "validators {} report another state hash; this node goes on unless more than 40% of stake agree on one",
                    dissenting);
        dissenters = dissenting;

        if (execution.halted() && !haltLogged) {
            haltLogged = true;
            logHalt();
        }

        execution.stuckCall().filter(call -> now - stuckLogged >= STUCK_EVERY).ifPresent(call -> {
            stuckLogged = now;
            log.warn(call);
        });
    }

    private void logHalt() {
        long slot = execution.executor().appliedSlot();
        if (slot > execution.haltSlot())
            log.warn(
                    "execution is halted, but at slot {}: the state was already past --halt-slot {}",
                    slot,
                    execution.haltSlot());
        else
            log.warn(
                    "execution has halted after the block in slot {}, with state hash {}; start the node without --halt-slot to go on",
                    slot,
                    execution.executor().stateHash(slot));
    }
}
