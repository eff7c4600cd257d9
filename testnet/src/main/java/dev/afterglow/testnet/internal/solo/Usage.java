package dev.afterglow.testnet.internal.solo;

import com.sun.management.OperatingSystemMXBean;
import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * CPU time and allocation of this process, apart from the script's thread.
 *
 * @param cpuNanos by what the threads do; the JVM's own compiler and collector, and any thread that has ended, are
 *     under {@link #JVM}
 */
record Usage(Map<String, Long> cpuNanos, long allocatedBytes) {
    static final String KEYS = "key generation";
    static final String JVM = "JIT and GC";

    private record Totals(String role, long cpuNanos, long allocatedBytes) {}

    /** A starting point. It keeps each thread apart, so that one which ends later takes nothing from the others. */
    static final class Mark {
        private final Map<Long, Totals> byThread = new HashMap<>();
        private final long processNanos;

        /** The calling thread is the script's. */
        Mark() {
            ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
            for (ThreadInfo thread : threads.getThreadInfo(threads.getAllThreadIds())) {
                if (thread != null
                        && !thread.getThreadName().equals(Thread.currentThread().getName())) {
                    long id = thread.getThreadId();
                    Totals totals = new Totals(
                            roleOf(thread.getThreadName()),
                            threads.getThreadCpuTime(id),
                            threads.getThreadAllocatedBytes(id));
                    // A thread that has just ended gives -1.
                    if (totals.cpuNanos >= 0 && totals.allocatedBytes >= 0) {
                        byThread.put(id, totals);
                    }
                }
            }
            processNanos = ((OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean()).getProcessCpuTime()
                    - threads.getCurrentThreadCpuTime();
        }
    }

    /** Returns what has been used since this thread made the mark. */
    static Usage since(Mark start) {
        Mark end = new Mark();
        Map<String, Long> cpu = new TreeMap<>();
        long allocated = 0;
        long elsewhere = end.processNanos - start.processNanos;
        for (Map.Entry<Long, Totals> thread : end.byThread.entrySet()) {
            Totals after = thread.getValue();
            Totals before = start.byThread.getOrDefault(thread.getKey(), new Totals(after.role, 0, 0));
            cpu.merge(after.role, after.cpuNanos - before.cpuNanos, Long::sum);
            elsewhere -= after.cpuNanos - before.cpuNanos;
            allocated += after.allocatedBytes - before.allocatedBytes;
        }
        cpu.put(JVM, elsewhere);
        return new Usage(cpu, allocated);
    }

    /** Collects garbage, and returns the bytes that are left. */
    static long liveHeapBytes() {
        ManagementFactory.getMemoryMXBean().gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }

    private static String roleOf(String thread) {
        if (thread.startsWith("afterglow-node-") || thread.startsWith("ForkJoinPool")) {
            return "consensus and sockets";
        }
        if (thread.startsWith("afterglow-chain-") || thread.startsWith("afterglow-journal-")) {
            return "stores";
        }
        return thread.startsWith("afterglow-keys-") ? KEYS : "other threads";
    }
}
