package dev.afterglow.testnet.internal.input;

import static dev.afterglow.testnet.internal.input.SavedForms.file;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import dev.afterglow.testnet.internal.input.RoundTripFile.Times;
import dev.afterglow.testnet.internal.topology.Site;
import dev.afterglow.testnet.internal.topology.Topology;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files in the forms that public data takes, each beside a clean file with the same content. */
class PublicFormsTest {
    private static final String MATRIX =
            "from,Frankfurt,Tokyo,São Paulo\nFrankfurt,0,1230.5,84\nTokyo,232,x,\nSão Paulo,85.25,171,0\n";

    @ParameterizedTest
    @ValueSource(strings = {"validators-coords.csv", "validators-loc.csv"})
    void aPositionMayStandInOneColumn(String name) throws IOException {
        ValidatorFile file = ValidatorFile.read(sample(name));

        assertThat(file.entries())
                .hasSize(4)
                .isEqualTo(ValidatorFile.read(sample("validators-clean.csv")).entries());
        assertThat(file.note()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"rtt-clean.csv", "rtt-by-id.csv", "rtt-matrix.csv", "rtt-matrix.json"})
    void everyFormOfRoundTripsReadsAlike(String name) throws IOException {
        RoundTripFile file = RoundTripFile.read(sample(name), CityFile.read(sample("cities-with-ids.csv")));

        assertThat(millis(file)).isEqualTo("- 230.0 84.0 232.0 - 170.0 85.0 171.0 -");
        assertThat(file.unusedRows()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"rtt-clean.csv", "rtt-matrix.csv", "rtt-matrix.json"})
    void builtInPlacesNeedNoCityFile(String name) throws IOException {
        RoundTripFile file = RoundTripFile.read(sample(name), Times.ROUND_TRIPS);

        assertThat(file.cities().cities()).extracting(Place::name).containsExactly("Frankfurt", "Tokyo", "New York");
        assertThat(millis(file)).isEqualTo("- 230.0 84.0 232.0 - 170.0 85.0 171.0 -");
    }

    @Test
    void aMatrixReadsAlikeHoweverItWasSaved() {
        RoundTripFile clean = RoundTripFile.read(file(MATRIX), Times.ROUND_TRIPS);
        assertThat(millis(clean)).isEqualTo("- 1230.5 84.0 232.0 - - 85.25 171.0 -");
        SavedForms.of(MATRIX)
                .forEach((form, file) -> assertThat(millis(RoundTripFile.read(file, clean.cities())))
                        .as(form)
                        .isEqualTo(millis(clean)));
    }

    @Test
    void aValidatorSitsInTheCloudRegionThatItNamesAndOneWayDelaysAreNotHalved() {
        TextFile matrix = file("""
                {"eu-central-1": {"europe-west3": 2, "us-east-1": 45, "mars-north-1": 9},
                 "europe-west3": {"us-east-1": 47}, "us-east-1": {"eu-central-1": null}}
                """);
        RoundTripFile delays = RoundTripFile.read(matrix, Times.ONE_WAY);
        List<Site> sites =
                Site.allOf(ValidatorFile.read(file("stake,region\n1,eu-central-1a\n1,europe-west3\n1,Boston\n")));
        Topology topology = Topology.measured(sites, delays);

        assertThat(topology.delayNanos(0, 1)).isEqualTo(2_000_000);
        assertThat(topology.delayNanos(2, 0)).isEqualTo(45_000_000);
        assertThat(topology.delayNanos(1, 2)).isEqualTo(47_000_000);
        assertThat(delays.unusedRows().orElseThrow()).contains("1 unused", "'mars-north-1' on line 1");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            from,to,one_way_ms/Paris,Tokyo,1 => add --one-way
            from,to,rtt/Atlantis,Mu,1 => built-in places (see --cities); it lacks 'Atlantis' on line 2
            x,Atlantis,Mu/Atlantis,0,1 => a matrix whose header names at least two known places
            Oslo,Paris,Tokyo/0,1,2 => a first column that names its rows
            x,Paris,Tokyo/Paris,0,fast => line 2: rtt_ms 'fast' is not a number
            x,Paris,Tokyo/Paris,0,1,5 => line 2: 4 values under 3 headings
            x,Paris,Tokyo/Paris,0,1/paris,0,2 => line 3: the round trip from 'paris' to 'Tokyo' is a duplicate
            x;Paris;Tokyo/Paris;0;1,234 => line 2: rtt_ms '1,234' is ambiguous
            {"Paris": {/"Tokyo": -1}} => line 2: rtt_ms '-1' is out of range
            {"Paris": {"Tokyo": 1} => ends too early
            {"error": "Unauthorized"} => expected a matrix
            [[0, 1], [1, 0]] => expected a matrix
            """)
    void mistakesInDelaysAreRefusedWithTheirCause(String text, String message) {
        assertThatThrownBy(() -> RoundTripFile.read(file(text.replace('/', '\n')), Times.ROUND_TRIPS))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aCityIsFoundByNameBeforeIdAndNeverByAnIdThatRepeats() {
        CityFile cities = CityFile.read(file("id,city,lat,lon\nB,A,1,1\n7,B,2,2\n8,C,3,3\n8,D,4,4\n"));

        assertThat(List.of("B", "7.0", "8")).map(cities::indexOf).containsExactly(1, 1, -1);
    }

    private static TextFile sample(String name) throws IOException {
        try (InputStream in = PublicFormsTest.class.getResourceAsStream(name)) {
            return TextFile.of(Path.of(name), in.readAllBytes());
        }
    }

    private static String millis(RoundTripFile file) {
        return IntStream.range(0, 9)
                .mapToObj(cell -> file.micros(cell / 3, cell % 3))
                .map(micros -> micros.isPresent() ? String.valueOf(micros.getAsInt() / 1e3) : "-")
                .collect(Collectors.joining(" "));
    }
}
