package dev.afterglow.tools.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.text.InputException;
import java.nio.file.AccessDeniedException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

class CliTest {
    @Command(name = "fail")
    static final class Failing extends Subcommand {
        private final Exception failure;

        @Option(names = "--count")
        int count;

        Failing(Exception failure) {
            this.failure = failure;
        }

        @Override
        protected void run() throws Exception {
            throw failure;
        }
    }

    private static Execution failWith(Exception failure) {
        return Execution.ofCommand(new Failing(failure), "fail");
    }

    @Test
    void eachKindOfFailureIsOneLineAndAStatus() {
        assertThat(failWith(new InputException("bad\n  \033[2Jfile")))
                .isEqualTo(new Execution(2, "", "afterglow: bad ?[2Jfile\n"));
        assertThat(failWith(new ExecutionException(new RunFailedException("disagreement"))))
                .isEqualTo(new Execution(1, "", "afterglow: disagreement\n"));
        assertThat(failWith(new AccessDeniedException("keys")))
                .isEqualTo(new Execution(1, "", "afterglow: keys: permission denied\n"));
        assertThat(failWith(new IllegalStateException("bug")).err())
                .hasLineCount(1)
                .contains("internal error", "bug");
    }

    @Command(name = "node")
    static final class Starved extends Subcommand {
        @Override
        protected void run() {
            throw new CompletionException(new OutOfMemoryError());
        }
    }

    @Test
    void aNodeOutOfMemoryExitsWithAStatusAfterWhichItIsRestarted() {
        Execution starved = Execution.ofCommand(new Starved(), "node");
        assertThat(starved.status()).isEqualTo(3);
        assertThat(starved.err()).hasLineCount(1).contains("out of memory");
    }

    @Test
    void wrongUsageNamesTheMistake() {
        assertThat(Execution.of("bnch").err()).hasLineCount(1).contains("unknown command 'bnch'", "'bench'");
        Execution number = Execution.ofCommand(new Failing(new Exception()), "fail", "--count", "1.5");
        assertThat(number.status()).isEqualTo(2);
        assertThat(number.err()).hasLineCount(1).contains("--count", "'1.5' is not a whole number");
    }

    @Test
    void aGroupAloneShowsItsHelpAsAnError() {
        Execution alone = Execution.of();
        assertThat(alone.status()).isEqualTo(2);
        assertThat(alone.out()).isEmpty();
        assertThat(alone.err()).contains("Commands:", "bench");
    }
}
