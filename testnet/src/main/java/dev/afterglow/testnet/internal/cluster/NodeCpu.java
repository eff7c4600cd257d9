package dev.afterglow.testnet.internal.cluster;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * The CPU time of the nodes in this JVM from a starting point. It leaves out the testnet's own threads, those of followers, and the JVM's
 * compiler, whose work would fall on whichever scheme runs first.
 */
final class NodeCpu {
    private static final Pattern NODE_THREAD = Pattern.compile(
            "(?!.*-(outside|-1)\\b)(afterglow-(node|keys|prepare|chain|journal|repair|execute|application|mempool|http|rpc)|ForkJoinPool).*");

    private final Map<Long, Long> atStart = byThread();

    /** A thread that has ended meanwhile counts for nothing. */
    Duration used() {
        return Duration.ofNanos(byThread().entrySet().stream()
                .mapToLong(thread -> thread.getValue() - atStart.getOrDefault(thread.getKey(), 0L))
                .sum());
    }

    private static Map<Long, Long> byThread() {
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        Map<Long, Long> nanos = new HashMap<>();
        for (ThreadInfo thread : threads.getThreadInfo(threads.getAllThreadIds())) {
            if (thread != null && NODE_THREAD.matcher(thread.getThreadName()).matches()) {
                nanos.put(thread.getThreadId(), threads.getThreadCpuTime(thread.getThreadId()));
            }
        }
        nanos.values().removeIf(time -> time < 0);
        return nanos;
    }
}
