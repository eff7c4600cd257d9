package dev.afterglow.tools.fuzz;

import static dev.afterglow.tools.fuzz.Oracles.require;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.afterglow.consensus.node.internal.home.HostEntry;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.testnet.internal.input.CityFile;
import dev.afterglow.testnet.internal.input.HostFile;
import dev.afterglow.testnet.internal.input.Position;
import dev.afterglow.testnet.internal.input.RoundTripFile;
import dev.afterglow.testnet.internal.input.ValidatorFile;
import dev.afterglow.tools.fuzz.Steps.Step;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Validator, city, round-trip and host files. What is read is in range, and reads the same once written plainly. */
final class TableTarget implements FuzzTarget {
    private static final Path PATH = Path.of("input");
    private static final int BASE_PORT = 7400;
    private static final String CITIES =
            "city,latitude,longitude\nZ\u00fcrich,47.37,8.54\n\"Lima, Peru\",-12.05,-77.04\n";

    private enum Format {
        VALIDATORS,
        CITY_LIST,
        ROUND_TRIPS,
        HOSTS
    }

    private final CityFile cities = CityFile.read(text(CITIES));

    @Override
    public List<byte[]> seeds() {
        return List.of(
                seed(Format.VALIDATORS, "stake,latitude,longitude\n10,1.5,2\n2.5e3,-3,4\n0,,\n".getBytes(UTF_8)),
                seed(
                        Format.VALIDATORS,
                        "sep=;\r\nTitle\r\nLng;Weight;Lat;Identity;Delinquent\r\n8,5\u00b0 E;1.234,5;47,3 N;a;no\r\n"
                                .getBytes(ISO_8859_1)),
                seed(Format.VALIDATORS, "stake\tlat\tlon\n\"1,234\"\t1.5\t=\"2\"\n".getBytes(UTF_16)),
                seed(Format.VALIDATORS, """
                        {"validators": [{"account": "a", "active_stake": 5, "latitude": "1.5", "longitude": 2,
                          "delinquent": false, "is_active": true, "x": [{}]}, {"stake": null}]}
                        """.getBytes(UTF_8)),
                seed(Format.VALIDATORS, "stake,coords\n1,\"1.5,2\"\n".getBytes(UTF_8)),
                seed(Format.VALIDATORS, "stake,city,country\n1,Oslo,NO\n2,us-east-1a,\n".getBytes(UTF_8)),
                seed(Format.VALIDATORS, "{\"result\": {\"current\": [{\"stake\": 1}]}}".getBytes(UTF_8)),
                seed(Format.ROUND_TRIPS, ";Z\u00fcrich;Lima, Peru\nZ\u00fcrich;0;180\n".getBytes(UTF_8)),
                seed(Format.ROUND_TRIPS, "{\"Z\u00fcrich\": {\"Lima, Peru\": 180}}".getBytes(UTF_8)),
                seed(Format.CITY_LIST, CITIES.getBytes(UTF_8)),
                seed(
                        Format.ROUND_TRIPS,
                        "from,to,rtt_ms\nz\u00fcrich,\"Lima, Peru\",180.5 ms\nOslo,Rome,3\n".getBytes(UTF_8)),
                seed(
                        Format.HOSTS,
                        "# our machines\nnode.example\n10.0.0.1:7500\n[fe80::1%eth0]:80\n::1 7.400\n".getBytes(UTF_8)),
                seed(Format.HOSTS, "host;port\na.example;7400\n::ffff:1.2.3.4;\n".getBytes(UTF_8)));
    }

    @Override
    public boolean run(byte[] input) {
        Step step = Step.of(input);
        Runnable checks;
        try {
            checks = read(Format.values()[step.choice() % Format.values().length], TextFile.of(PATH, step.body()));
        } catch (InputException e) {
            require(e.getMessage().startsWith(PATH.toString()), "a refusal names the file");
            return false;
        }
        checks.run();
        return true;
    }

    @Override
    public long fixedAllocation() {
        return 64 << 20;
    }

    /** Returns the checks to run on what was read, apart, since no refusal is in order there. */
    private Runnable read(Format format, TextFile text) {
        return switch (format) {
            case VALIDATORS -> checks(ValidatorFile.read(text));
            case CITY_LIST -> checks(CityFile.read(text));
            case ROUND_TRIPS -> checks(RoundTripFile.read(text, cities));
            case HOSTS -> checks(HostFile.read(text, BASE_PORT));
        };
    }

    private static Runnable checks(ValidatorFile file) {
        return () -> {
            require(ValidatorSet.of(file.wholeStakes()).totalStake() > 0, "the stakes make a validator set");
            StringBuilder plain = new StringBuilder("stake,latitude,longitude\n");
            for (ValidatorFile.Entry entry : file.entries()) {
                requireOnEarth(entry.position());
                plain.append(
                        entry.stake().unscaledValue() + "e" + -entry.stake().scale() + ",0,0\n");
            }
            if (file.entries().stream().allMatch(entry -> entry.stake().scale() < 1000)) {
                long[] again = ValidatorFile.read(text(plain.toString())).wholeStakes();
                require(Arrays.equals(again, file.wholeStakes()), "stakes are read exactly");
            }
        };
    }

    private static Runnable checks(CityFile file) {
        return () -> file.cities().forEach(city -> {
            require(!city.name().isEmpty(), "a city has a name");
            requireOnEarth(city.position());
        });
    }

    private static Runnable checks(RoundTripFile file) {
        return () -> {
            int[] micros = IntStream.concat(file.micros(0, 1).stream(), file.micros(1, 0).stream())
                    .toArray();
            require(micros.length == file.pairs(), "every pair is counted");
            require(Arrays.stream(micros).allMatch(time -> time >= 0 && time <= 60_000_000), "times are in range");
        };
    }

    private static Runnable checks(List<HostEntry> hosts) {
        return () -> {
            String plain = hosts.stream()
                    .map(host -> host.name() + "," + host.port() + "\n")
                    .collect(Collectors.joining("", "host,port\n", ""));
            require(HostFile.read(text(plain), BASE_PORT).equals(hosts), "hosts read the same when written plainly");
        };
    }

    private static void requireOnEarth(Position position) {
        require(Math.abs(position.latitude()) <= 90 && Math.abs(position.longitude()) <= 180, "a position is on Earth");
    }

    private static TextFile text(String content) {
        return TextFile.of(PATH, content.getBytes(UTF_8));
    }

    private static byte[] seed(Format format, byte[] file) {
        return new Step(format.ordinal(), file).toBytes();
    }
}
