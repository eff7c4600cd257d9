package dev.afterglow.testnet.internal.input;

import static dev.afterglow.testnet.internal.input.SavedForms.file;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.node.internal.home.HostEntry;
import dev.afterglow.consensus.node.internal.text.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HostFileTest {
    @Test
    void everySavedFormReadsLikeTheCleanFile() {
        SavedForms.of("port,host\n9000,a.example\n,fd0a:db8::a\n")
                .forEach((form, file) -> assertThat(HostFile.read(file, 7400))
                        .as(form)
                        .containsExactly(new HostEntry("a.example", 9000), new HostEntry("fd0a:db8::a", 7402)));
    }

    @Test
    void theDelimiterIsNotMistakenForPartOfAHeading() {
        assertThat(HostFile.read(file("host;port\na;9000\n"), 7400)).containsExactly(new HostEntry("a", 9000));
    }

    @Test
    void aHeaderIsOptional() {
        String text =
                "# hosts\n192.0.2.1\n192.0.2.1 # again\nB.example:8000\n[2001:DB8:0::1]:8000\n::1\n\"c\";9000\nd\t9000\n";
        assertThat(HostFile.read(file(text), 7400))
                .containsExactly(
                        new HostEntry("192.0.2.1", 7400),
                        new HostEntry("192.0.2.1", 7402),
                        new HostEntry("b.example", 8000),
                        new HostEntry("2001:db8::1", 8000),
                        new HostEntry("::1", 7408),
                        new HostEntry("c", 9000),
                        new HostEntry("d", 9000));
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            a:7400/A:7401 => line 2: port 7401 of a is already used on line 1
            a/192.0.2.256 => line 2: '192.0.2.256' is not a host name
            192.0.2.010 => is not a host name
            2001:db8:::1 => is not a host name
            a$(b) => is not a host name
            0.0.0.0 => not an address that other validators can reach
            a:65535 => port '65535' is not a number from 1 to 65534
            a,b => port 'b'
            a,b,c => expected one host
            host/a,b => line 2
            host,port/a:1000,2000 => two different ports
            host => lists no hosts
            """)
    void refusesWithLineAndCause(String text, String message) {
        assertThatThrownBy(() -> HostFile.read(file(text.replace('/', '\n')), 7400))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }
}
