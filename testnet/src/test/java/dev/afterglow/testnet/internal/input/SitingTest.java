package dev.afterglow.testnet.internal.input;

import static dev.afterglow.testnet.internal.input.SavedForms.file;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.testnet.internal.input.ValidatorFile.LeftOut;
import dev.afterglow.testnet.internal.topology.Region;
import dev.afterglow.testnet.internal.topology.Site;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Validator files that have no columns of latitude and longitude. */
class SitingTest {
    private static ValidatorFile read(String text) {
        return ValidatorFile.read(file(text.replace('/', '\n')));
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            stake;coordinates/1;(50,11 8,68) => 50.11N 8.68E
            stake,LatLng/1,33.9° S 70.6°W => 33.90S 70.60W
            stake,location,city/1,"-1.5, 2",Paris => 1.50S 2.00E
            [{"stake": 1, "loc": "1.5,-2"}] => 1.50N 2.00W
            stake,location/1,Frankfurt am Main => Frankfurt
            stake,lat,lon,city/1,,,ZÜRICH => Zurich
            position,stake,city,country/1,1,São Paulo,Brazil => Sao Paulo
            stake,city,country/1,"Los Angeles, CA",USA => Los Angeles
            stake,city/1,"Munich, Bavaria, DE" => Munich
            stake,region/1,us-west-1 => us-west-1
            stake,region/1,us-west1-b => us-west1
            stake,region/1,East US 2 => eastus2
            stake,datacenter/1,Europe (Frankfurt) eu-central-1 => eu-central-1
            [{"stake": 1, "latitude": null, "city": "Tokyo"}] => Tokyo
            """)
    void findsThePlace(String text, String place) {
        assertThat(read(text).entries())
                .extracting(entry -> entry.place().name())
                .containsExactly(place);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            stake,coords/1,50.11 => line 2: '50.11' is not a latitude and a longitude
            stake;coords/1;50,11,8 => line 2: '50,11,8' is not a latitude and a longitude
            stake,coords/1,139.69 35.68 => line 2: latitude '139.69' is out of range
            stake,geo_lat,geo_lon/1,2,3 => no column named latitude or longitude
            stake,city/1,Atlantis => line 2: unknown place 'Atlantis', and no other validator is usable either; give
            stake,lat,lon/1,2, => line 2: no position
            stake/1/#REF! => line 3: stake '#REF!' is not a number
            name,city/a,Paris => expected a header with the columns stake
            {"current": [{"votePubkey": "A", "stake": 1},/{"votePubkey": "A", "stake": 1}]} => 'A' is already on line 1
            """)
    void refusesWithLineAndCause(String text, String message) {
        assertThatThrownBy(() -> read(text)).isInstanceOf(InputException.class).hasMessageContaining(message);
    }

    @Test
    void aNamesakeInAnotherCountryOrStateIsNotTakenForTheBuiltInCity() {
        ValidatorFile file = read("stake,city,country/1,Paris,FR/1,Paris,US/1,\"Portland, ME\",US/1,,FR");

        assertThat(file.entries()).hasSize(1);
        assertThat(file.leftOut())
                .containsExactly(
                        new LeftOut(3, "unknown place 'Paris, US'"),
                        new LeftOut(4, "unknown place 'Portland, ME, US'"),
                        new LeftOut(5, "no position"));
        assertThat(file.note().orElseThrow()).contains("built-in places");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "stake,lat,lon,city,city/5,1,2,Paris,/6,,,Tokyo,",
                "stake,location/5,1 2/6,Tokyo",
                "{\"current\": [1],/\"entries\": [{\"stake\": 5, \"lat\": 1, \"lon\": 2},/{\"stake\": 6, \"city\": \"Tokyo\"}]}"
            })
    void namesDoNotCountWhereAnyRowHasCoordinates(String text) {
        ValidatorFile file = read(text);

        assertThat(file.entries()).extracting(ValidatorFile.Entry::position).containsExactly(new Position(1, 2));
        assertThat(file.leftOut()).containsExactly(new LeftOut(3, "no position"));
        assertThat(file.note()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"""
        {"totalActiveStake": 16, "validators": [
          {"identityPubkey": "a", "voteAccountPubkey": "A", "activatedStake": 4, "delinquent": false},
          {"identityPubkey": "a", "voteAccountPubkey": "B", "activatedStake": 9007199254740993, "delinquent": false},
          {"identityPubkey": "c", "voteAccountPubkey": "C", "activatedStake": 3, "delinquent": true}],
         "stakeByVersion": {"3.0.1": {"currentValidators": 2}}}
        """, """
        {"jsonrpc": "2.0", "result": {"current": [
          {"activatedStake": 4, "votePubkey": "A", "nodePubkey": "a", "epochCredits": [[1, 64, 0]]},
          {"activatedStake": 9007199254740993, "votePubkey": "B", "nodePubkey": "b"}], "delinquent": [
          {"activatedStake": 3, "votePubkey": "C", "nodePubkey": "c"}]}, "id": 1}
        """, "stake;delinquent/4;no/9007199254740993;no/3;yes"})
    void stakesAloneArePlacedWithANote(String text) {
        ValidatorFile file = read(text);

        assertThat(file.wholeStakes()).containsExactly(4, 9007199254740993L);
        assertThat(file.entries()).extracting(entry -> entry.place().name()).containsExactly("Amsterdam", "Frankfurt");
        assertThat(file.leftOut()).containsExactly(new LeftOut(4, "delinquent"));
        assertThat(file.note().orElseThrow()).contains("no positions", "made-up");
    }

    @Test
    void stakesAloneFollowTheBuiltInSetsShares() {
        List<Site> sites = Site.allOf(read("stake" + "/7".repeat(1000)));

        assertThat(sites)
                .filteredOn(site -> Region.of(site.place().position()) == Region.EUROPE)
                .hasSize(640);
    }
}
