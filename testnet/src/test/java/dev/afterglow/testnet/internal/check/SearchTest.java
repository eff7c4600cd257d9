package dev.afterglow.testnet.internal.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.baseline.Baseline;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class SearchTest {
    @Test
    void findsNoViolationAndExercisesEverything() throws InterruptedException {
        Search search = search(Options.DEFAULT, 300, 2);

        assertThat(search.failures()).isEmpty();
        assertThat(search.seeds()).isEqualTo(300);
        assertThat(search.coverage()).filteredOn(row -> row.times() == 0).isEmpty();
    }

    @Test
    void certificatesThatTravelWholeHoldAgainstEveryTactic() throws InterruptedException {
        Search search = search(new Options(OptionalInt.empty(), false, Baseline.BLS), 100, 2);

        assertThat(search.failures()).isEmpty();
        assertThat(search.coverage())
                .filteredOn(
                        row -> row.group().equals("byzantine") || row.group().endsWith("certificate"))
                .isNotEmpty()
                .allMatch(row -> row.times() > 0);
    }

    @Test
    void aSeedAlwaysRunsTheSameWay() throws InterruptedException {
        assertThat(search(Options.DEFAULT, 10, 1).traceHash())
                .isEqualTo(search(Options.DEFAULT, 10, 3).traceHash());

        List<String> story = new ArrayList<>();
        assertThat(Trial.run(1, Options.DEFAULT, story::add).traceHash())
                .isEqualTo(Trial.run(1, Options.DEFAULT, null).traceHash())
                .isNotEqualTo(Trial.run(2, Options.DEFAULT, null).traceHash());
        assertThat(story).anyMatch(line -> line.contains("finalizes"));
    }

    @Test
    void reportsDisagreementWellOverTheBound() {
        Options overTheBound = new Options(OptionalInt.of(45), false);

        assertThat(LongStream.rangeClosed(1, 500)
                        .mapToObj(seed -> Trial.run(seed, overTheBound, null).violations())
                        .anyMatch(found -> !found.isEmpty() && found.get(0).property() == Property.AGREEMENT))
                .isTrue();
    }

    @Test
    void holdsWithRealSignaturesAndCoding() throws InterruptedException {
        assertThat(search(new Options(OptionalInt.of(19), true), 1, 1).failures())
                .isEmpty();
    }

    private static Search search(Options options, int seeds, int threads) throws InterruptedException {
        Search search = new Search(options);
        search.run(1, seeds, threads, () -> true);
        return search;
    }
}
