package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.node.internal.metrics.Health;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;

/** The lines of a node's log that repeat what its health says: a wrong clock, and whether a leaver may stop. */
final class HealthLog {
    private static final long CLOCK_EVERY = TimeUnit.SECONDS.toNanos(60);

    private final Logger log;
    private final Health health;
    private long clockLogged = System.nanoTime() - CLOCK_EVERY;
    private boolean clockWasWrong;
    private String duty = "";

    HealthLog(Logger log, Health health) {
        this.log = log;
        this.health = health;
    }

    void update(long now) {
        Optional<String> wrongClock = health.wrongClock();
        if (wrongClock.isPresent() && now - clockLogged >= CLOCK_EVERY) {
            log.warn(wrongClock.get());
            clockLogged = now;
            clockWasWrong = true;
        } else if (wrongClock.isEmpty() && clockWasWrong) {
            log.info("this node's clock is no longer seen to differ from the other validators'");
            clockWasWrong = false;
        }
        health.duty(now).filter(line -> !line.equals(duty)).ifPresent(line -> {
            duty = line;
            log.info(line);
        });
    }
}
