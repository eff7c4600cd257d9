package dev.afterglow.testnet.internal.fault;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.testnet.internal.topology.Faults;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FaultScriptTest {
    /** Of six nodes, 4 is down and 5 is byzantine. */
    private static final Faults FAULTY =
            Faults.of(ValidatorSet.equal(6), BitSet.valueOf(new long[] {16}), BitSet.valueOf(new long[] {32}));

    private static String read(String text, Charset charset) {
        TextFile file = TextFile.of(Path.of("plan.txt"), text.getBytes(charset));
        return FaultScript.of(FaultScript.Line.allOf(file), 6, FAULTY).faults().stream()
                .map(TimedFault::toString)
                .collect(Collectors.joining("; "));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            10s kill 2                     | 10s kill 2
            1m30s KILL node1, 3            | 90s kill 1; 90s kill 3
            2.5 s: restart 0               | 2.5s kill 0; 2.5s restart 0
            500ms partition 0, 1 / 2..4    | 0.5s partition 0,1/2-4
            0 partition 3                  | 0s partition 3
            1h loss 2.5%                   | 3600s loss 2.5
            1s delay 0-1 0.25s             | 1s delay 0 250; 1s delay 1 250
            1s delay 2 40                  | 1s delay 2 40
            """)
    void readsWhatPeopleType(String line, String expected) {
        assertThat(read(line, UTF_8)).isEqualTo(expected);
    }

    @Test
    void aFileMayHaveCommentsAnyOrderAndAnyEncoding() {
        String text = "\ufeff# a drill\r\n\r\n20s\trestart\u00a02  # back\r\n5s kill 2\r\n20s heal";
        assertThat(read(text, StandardCharsets.UTF_16LE)).isEqualTo("5s kill 2; 20s restart 2; 20s heal");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            10 kill 2               | the time needs a unit
            kill 2                  | the time is missing
            -1s heal                | is not a time
            1,5s heal               | is not a time
            25h heal                | within 24 hours
            1s explode 2            | and then kill N
            1s kill                 | kill needs more
            1s kill 6               | there is no node 6; the nodes are 0 to 5
            1s kill 1 2             | is not a list of nodes
            1s kill 3               | node 3 has been killed already
            1s kill 4               | --crash keeps down
            1s restart 5            | byzantine
            1s heal 2               | takes nothing
            1s partition 0,1/1,2    | names node 1 twice
            1s partition 0-5        | at least two sides
            1s partition 0,1/       | is not a list of nodes
            1s loss 101             | from 0 to 100
            1s delay 2              | a node and milliseconds
            1s delay 2 10001        | at most 10000 ms
            """)
    void namesTheLineAndTheCause(String line, String cause) {
        assertThatThrownBy(() -> read("0s kill 3\n" + line, UTF_8))
                .isInstanceOf(InputException.class)
                .hasMessageStartingWith("plan.txt, line 2: ")
                .hasMessageContaining(cause);
    }

    @Test
    void healPutsLinksBackAsTheRunBegan() {
        LinkFaults broken = LinkFaults.none(4, 0.01)
                .after(new Fault.Partition(List.of(List.of(0), List.of(1))))
                .after(new Fault.Delay(1, Duration.ofNanos(5)))
                .after(new Fault.Loss(0.5));

        assertThat(List.of(broken.separates(0, 1), broken.separates(1, 2), broken.separates(2, 3)))
                .containsExactly(true, true, false);
        assertThat(List.of(broken.delayNanos(1, 2), broken.delayNanos(2, 1), broken.delayNanos(0, 2)))
                .containsExactly(5L, 5L, 0L);
        assertThat(broken.loss()).isEqualTo(0.5);
        assertThat(broken.after(new Fault.Heal())).usingRecursiveComparison().isEqualTo(LinkFaults.none(4, 0.01));
    }
}
