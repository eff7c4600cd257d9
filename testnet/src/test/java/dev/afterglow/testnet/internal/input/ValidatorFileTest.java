package dev.afterglow.testnet.internal.input;

import static dev.afterglow.testnet.internal.input.SavedForms.file;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import dev.afterglow.testnet.internal.input.ValidatorFile.LeftOut;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValidatorFileTest {
    private static final String HEADER = "stake,latitude,longitude\n";

    private static ValidatorFile read(String text) {
        return ValidatorFile.read(file(text));
    }

    private static List<String> entries(ValidatorFile file) {
        return file.entries().stream()
                .map(entry -> entry.stake().toPlainString() + " "
                        + entry.position().latitude() + " " + entry.position().longitude())
                .toList();
    }

    @Test
    void everySavedFormReadsLikeTheCleanFile() {
        SavedForms.of(HEADER + "9007199254740993,50.115,8.68\n1500,-33.9,151.2\n7,0,-0.187\n")
                .forEach((form, file) -> assertThat(entries(ValidatorFile.read(file)))
                        .as(form)
                        .containsExactly("9007199254740993 50.115 8.68", "1500 -33.9 151.2", "7 0.0 -0.187"));
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            Weight,Lat,Lng/5,1,2 => 5 1.0 2.0
            Stake (SOL);lat;lon/1.234,5;1;2 => 1234.5 1.0 2.0
            stake;lat;long/1.234;1,5;2 => 1234 1.5 2.0
            stake;lat;lon/1.234;1.5;2 => 1.234 1.5 2.0
            stake;lat;lon/0,123;1;2 => 0.123 1.0 2.0
            stake,lat,lon/1.234,1,2 => 1.234 1.0 2.0
            stake,lat,lon/"12,34,567",1,2 => 1234567 1.0 2.0
            stake,lat,lon/1.5E+16,33.9° S,70.6°W => 15000000000000000 -33.9 -70.6
            stake,lat,lon/="123",−1.5,+2,a remark => 123 -1.5 2.0
            rank,stake,lat,lon/#1,5,1,2 => 5 1.0 2.0
            {"entries": [{"stake": "4.5", "latitude": 1, "longitude": 2}]} => 4.5 1.0 2.0
            """)
    void readsOtherSpellings(String text, String expected) {
        assertThat(entries(read(text.replace('/', '\n')))).containsExactly(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            stake;lat;lon/5;1;2/1,234;1;2 => line 3: stake '1,234' is ambiguous; write 1234 or 1.2340
            stake;lat;lon/1.5;1;2/2,5;1;2/1.234;1;2 => line 4: stake '1.234' is ambiguous
            stake,lat,lon/100,50,5,8,25 => line 2: 5 values under 3 headings
            Title//stake,lat,lon//5,91,2 => line 5: latitude '91' is out of range (-90 to 90)
            stake,lat,lon,note/5,1,2,"a/b"/-5,1,2, => line 4: stake '-5' is out of range
            stake,lat,lon/1 2,1,2 => line 2: stake '1 2' is not a number
            stake,lat,lon/1e999999999,1,2 => line 2: stake '1e999999999' is not a number
            stake,lat,lon/5,-3 S,2 => line 2: latitude '-3 S' is not a number
            stake,lat,lon/5,1 => line 2: the row ends before its longitude
            stake,lat,lon/5,"1,2/6,1,2 => line 2: a quote is not closed
            stake,weight,lat,lon/5,5,1,2 => line 1: both 'stake' and 'weight' could be the stake column
            name,stake,lat,lon/a,5,1,2/Total,5,1,2 => line 3: this looks like a row of totals
            stake,lat/5,1 => line 1: the header has no column named longitude
            5,1,2 => line 1: expected a header with the columns stake, latitude, longitude
            stake,lat,lon/ => lists no validators
            stake,lat,lon/0,1,2 => line 2: zero stake, and no other validator is usable
            identity,stake,lat,lon/A,5,1,2/A,6,1,2 => line 3: validator 'A' is already on line 2
            stake,lat,lon/9223372036854775807,1,2/1,1,2 => line 3: the stakes add up to more than 2^63 - 1
            stake,lat,lon/1e-30,1,2/1,1,2 => round them to fewer decimals
            [{"active_stake": 5,/"active_stake": 6}] => line 2: 'active_stake' gives the stake a second time
            [{"active_stake": 5,/"latitude": "north"}] => line 2: latitude 'north' is not a number
            [{"active_stake": [5]}] => line 1: stake '[' is not a number
            [{"delinquent": "maybe"}] => neither true nor false
            [{"active_stake": 5,/ => the JSON ends too early
            [{/"a" 1}] => line 2: not valid JSON
            [1] => expected a validator
            {"error": "Unauthorized"} => expected a list of validators
            [] [] => more follows
            """)
    void refusesWithLineAndCause(String text, String message) {
        assertThatThrownBy(() -> read(text.replace('/', '\n')))
                .isInstanceOf(InputException.class)
                .hasMessageStartingWith("in.csv")
                .hasMessageContaining(message);
    }

    @Test
    void decimalStakesKeepTheirExactProportions() {
        ValidatorFile file = read(HEADER + "0.1,1,2\n15278576.998130924,1,2\n200.00,1,2\n");
        assertThat(file.wholeStakes()).containsExactly(100_000_000L, 15_278_576_998_130_924L, 200_000_000_000L);
        assertThat(file.totalStake().toPlainString()).isEqualTo("15278777.098130924");
    }

    @Test
    void anExportSaysWhyEachRecordIsLeftOut() {
        ValidatorFile file = read("""
                // saved by hand
                [{"active_stake": 9007199254740993, "latitude": "50.121", "longitude": "8.7", "pools": [{"stake": 1}]},
                 {"active_stake": 5, "latitude": null, "longitude": null, "delinquent": false},
                 {"active_stake": 5, "latitude": "1", "longitude": "2", "delinquent": true},
                 {"active_stake": 5, "latitude": "1", "longitude": "2", "is_active": false},
                 {"active_stake": 0, "latitude": "1", "longitude": "2"},
                 {"active_stake": null, "latitude": "1", "longitude": "2"}]
                """);
        assertThat(entries(file)).containsExactly("9007199254740993 50.121 8.7");
        assertThat(file.leftOut())
                .containsExactly(
                        new LeftOut(3, "no position"),
                        new LeftOut(4, "delinquent"),
                        new LeftOut(5, "inactive"),
                        new LeftOut(6, "zero stake"),
                        new LeftOut(7, "no stake given"));
    }

    @Test
    void limitsAreMetButNotPassed(@TempDir Path folder) throws IOException {
        String most = HEADER + "1,1,2\n".repeat(Limits.VALIDATORS);
        assertThat(read(most).entries()).hasSize(Limits.VALIDATORS);
        assertThatThrownBy(() -> read(most + "1,1,2")).hasMessageContaining("line 10002: more than the limit");
        assertThatThrownBy(() -> read(HEADER + "1,1,2," + "x".repeat(200_000)))
                .hasMessageContaining("line 2: the row is longer");
        assertThatThrownBy(() -> read("[{\"a\":" + "[".repeat(10_000))).hasMessageContaining("32 levels of nesting");

        Path huge = folder.resolve("huge.csv");
        try (RandomAccessFile sparse = new RandomAccessFile(huge.toFile(), "rw")) {
            sparse.setLength(TextFile.MOST_BYTES + 1);
        }
        assertThatThrownBy(() -> ValidatorFile.read(huge)).hasMessageContaining("limit of 32 MiB");
    }

    @Test
    void otherKindsOfFileAreNamed(@TempDir Path folder) {
        assertThatThrownBy(() -> ValidatorFile.read(folder)).hasMessageContaining("a folder");
        assertThatThrownBy(() -> ValidatorFile.read(folder.resolve("absent"))).hasMessageContaining("no such file");
        assertThatThrownBy(() -> read("PK\3\4xl")).hasMessageContaining("save it as CSV");
        assertThatThrownBy(() -> read("")).hasMessageContaining("empty");
    }
}
