package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.Home;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** A long absence, for {@code .ci/absence}. It prints the rate of catching up, and asserts nothing about time. */
@EnabledIfSystemProperty(named = "afterglow.absence.slots", matches = "\\d+")
class AbsenceTest {
    private static final int ABSENTEE = 2;
    private static final int TRANSACTION_BYTES = Integer.getInteger("afterglow.absence.bytes", 1_600);

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void aNodeBackFromALongAbsenceCatchesUpThenVotesAndLeads() throws Exception {
        // The others run fast without the absentee, and the first needs it once the second is gone.
        List<Home> homes = Networks.init(folder, List.of(56, 40, 4), 10, 100);
        try (ProcessNetwork network = new ProcessNetwork(folder, homes)) {
            Eavesdropper heard = network.eavesdropper();
            for (Home home : homes) network.start(home.validator(), home.folder(), TRANSACTION_BYTES, List.of());
            network.awaitProgress();
            network.kill(List.of(ABSENTEE));
            long left = heard.finalized().lastKey();
            long end = left + Long.getLong("afterglow.absence.slots");
            for (long slot = left; slot < end; ) {
                slot = Math.min(end, slot + 250);
                network.awaitCommitted(slot);
                System.out.println("slot " + slot);
            }

            long target = heard.finalized().lastKey();
            long start = System.nanoTime();
            network.start(List.of(ABSENTEE));
            network.awaitCommitted(target);
            RpcClient absentee = RpcClient.of(Networks.url(homes.get(ABSENTEE)));
            network.await(
                    "the blocks to be executed",
                    () -> absentee.call("getStatus").path("appliedSlot").asLong() >= target);
            double seconds = (System.nanoTime() - start) / 1e9;
            double rate = (target - left) / seconds;
            System.out.printf(
                    Locale.ROOT,
                    "%d slots with %d blocks of %d bytes fetched and executed in %.1f s from the launch of the JVM: %.0f slots/s, %.0f times the default rate%n",
                    target - left,
                    heard.finalized().subMap(left, false, target, true).size(),
                    TRANSACTION_BYTES,
                    seconds,
                    rate,
                    rate * Genesis.Tuning.DEFAULT.slotMillis() / 1000);

            Schedule schedule = homes.get(0).genesis().parameters().schedule();
            network.await(
                    "a final block of the absentee's",
                    () -> heard.finalized().tailMap(target, false).keySet().stream()
                            .anyMatch(slot -> schedule.leader(slot) == ABSENTEE));
            network.kill(List.of(1));
            network.awaitProgress();
            network.start(List.of(1));
            long last = heard.finalized().lastKey();
            network.awaitCommitted(last);
            System.out.print(network.process(ABSENTEE));
            network.stop(List.of(0, 1, ABSENTEE));

            network.agreedChain(last);
            assertThat(heard.violations()).isEmpty();
        }
    }
}
