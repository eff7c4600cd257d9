package dev.afterglow.testnet.internal.solo;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;

class UsageTest {
    @Test
    void aThreadThatEndsTakesNothingFromThoseThatGoOn() throws Exception {
        ExecutorService ending = Executors.newSingleThreadExecutor(task -> new Thread(task, "afterglow-node-1"));
        ExecutorService lasting = Executors.newSingleThreadExecutor(task -> new Thread(task, "afterglow-node-2"));
        try {
            Thread ended = ending.submit(Thread::currentThread).get();
            ending.submit(() -> new byte[100_000_000]).get();
            Usage.Mark start = new Usage.Mark();
            ending.shutdown();
            ended.join();
            lasting.submit(() -> new byte[1_000_000]).get();

            Usage used = Usage.since(start);

            assertThat(used.allocatedBytes()).isGreaterThanOrEqualTo(1_000_000);
            assertThat(used.cpuNanos().get("consensus and sockets")).isPositive();
        } finally {
            ending.shutdown();
            lasting.shutdown();
        }
    }
}
