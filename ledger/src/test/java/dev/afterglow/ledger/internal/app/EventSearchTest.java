package dev.afterglow.ledger.internal.app;

import static dev.afterglow.ledger.internal.app.ChainOnDisk.SPEC;
import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.ledger.State;
import dev.afterglow.ledger.internal.events.EventPosition;
import dev.afterglow.ledger.internal.events.EventQuery;
import dev.afterglow.ledger.internal.events.FoundEvents;
import dev.afterglow.ledger.internal.events.LoggedEvent;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EventSearchTest {
    private static List<LoggedEvent> allPages(
            ChainOnDisk chain, EventQuery filter, EventPosition from, EventPosition to, int limit) {
        List<LoggedEvent> found = new ArrayList<>();
        for (EventPosition next = from; next != null; ) {
            FoundEvents page = chain.executor.events(filter, next, to, limit);
            assertThat(page.events()).hasSizeLessThanOrEqualTo(limit);
            found.addAll(page.events());
            next = page.next();
        }
        return found;
    }

    @Test
    void pagesHoldEachMatchOnceInEitherDirection() {
        Random random = new Random(3);
        ChainOnDisk chain = new ChainOnDisk(SPEC, new Commands());
        List<LoggedEvent> all = new ArrayList<>();
        Supplier<String> emit =
                () -> "emit t" + random.nextInt(2) + " from a" + random.nextInt(4) + " to a" + random.nextInt(4) + ";";
        for (int slot = 1; slot < 30; slot += 1 + random.nextInt(2)) {
            String[] transactions = Stream.generate(
                            () -> emit.get() + emit.get() + (random.nextInt(4) == 0 ? "fail" : ""))
                    .limit(random.nextInt(4))
                    .toArray(String[]::new);
            all.addAll(chain.run(slot, transactions).events());
        }
        for (EventQuery filter : List.of(
                EventQuery.ALL,
                new EventQuery("t1", null, Map.of()),
                new EventQuery(null, "a2", Map.of()),
                new EventQuery("t0", null, Map.of("to", "a1")))) {
            List<LoggedEvent> expected = new ArrayList<>(all);
            expected.removeIf(logged -> !filter.matches(logged.event())
                    || logged.position().slot() < 3
                    || logged.position().slot() > 25);
            assertThat(allPages(chain, filter, EventPosition.startOf(3), EventPosition.endOf(25), 3))
                    .isNotEmpty()
                    .isEqualTo(expected);
            Collections.reverse(expected);
            assertThat(allPages(chain, filter, EventPosition.endOf(25), EventPosition.startOf(3), 1))
                    .isEqualTo(expected);
        }
        assertThat(allPages(
                        chain, EventQuery.ALL, EventPosition.startOf(-5), EventPosition.endOf(Long.MAX_VALUE), 1000))
                .isEqualTo(all);
    }

    @Test
    void aBlocksEndMayEmitAnyNumberAndOneSearchReadsOnlySome() {
        ChainOnDisk chain = new ChainOnDisk(SPEC, new Commands() {
            @Override
            public void finishBlock(State state) {
                IntStream.range(0, 1100).forEach(i -> state.emit("noise", "who", "me", "text", "x".repeat(1000)));
                state.emit("wanted", "who", "me");
            }
        });
        assertThat(chain.run(1, "one").events()).hasSize(1101).allMatch(logged -> logged.transaction() == null);
        EventQuery filter = new EventQuery("wanted", "me", Map.of());
        FoundEvents page = chain.executor.events(filter, EventPosition.startOf(0), EventPosition.endOf(1), 10);
        assertThat(page.events()).isEmpty();
        assertThat(allPages(chain, filter, page.next(), EventPosition.endOf(1), 10))
                .hasSize(1);
    }
}
