package dev.afterglow.tools.internal.run;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.testnet.internal.input.CityFile;
import dev.afterglow.testnet.internal.input.Limits;
import dev.afterglow.testnet.internal.input.RoundTripFile;
import dev.afterglow.testnet.internal.input.RoundTripFile.Times;
import dev.afterglow.testnet.internal.input.ValidatorFile;
import dev.afterglow.testnet.internal.topology.GeoSet;
import dev.afterglow.testnet.internal.topology.RegionShares;
import dev.afterglow.testnet.internal.topology.Resampling;
import dev.afterglow.testnet.internal.topology.Site;
import dev.afterglow.testnet.internal.topology.Topology;
import dev.afterglow.tools.internal.cli.Ranges;
import dev.afterglow.tools.internal.cli.TextTable;
import dev.afterglow.tools.internal.report.Setting;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say which validators take part, and where they are. */
final class NetworkOptions {
    private static final int FEW_NODES = 4;

    @Option(
            names = "--nodes",
            paramLabel = "N",
            description =
                    "Validators. With --validators or --geo, N nodes that keep the set's spread of stake over places."
                            + " Default: 4 in testnet, the whole set in simulate.")
    @Nullable
    Integer nodes;

    @Option(
            names = "--validators",
            paramLabel = "FILE",
            description = "CSV or JSON with stakes, and perhaps coordinates or the names of places.")
    @Nullable
    Path validators;

    @Option(
            names = "--geo",
            description = "A built-in, made-up worldwide set of 750 validators, skewed like a real one.")
    boolean geo;

    @Option(
            names = "--rtt",
            paramLabel = "FILE",
            description = "Measured round trips (from, to, rtt_ms; or a matrix). Without them, delay follows distance.")
    @Nullable
    Path rtt;

    @Option(
            names = "--cities",
            paramLabel = "FILE",
            description =
                    "Where the cities of --rtt are (city, latitude, longitude). Large cities and cloud regions are built in.")
    @Nullable
    Path cities;

    @Option(names = "--one-way", description = "The file of --rtt holds one-way delays.")
    boolean oneWay;

    @Option(
            names = "--regions",
            paramLabel = "REGION=PCT,...",
            description = "Rescale stake by region, as in europe=63,asia=16.5. The other regions share the rest.")
    @Nullable
    String regions;

    /** Those of a network that is resumed, in place of equal stakes. */
    @Nullable
    ValidatorSet keptStakes;

    List<Path> files() {
        return Stream.of(validators, rtt, cities).filter(Objects::nonNull).toList();
    }

    /** Reads the files, and tells the setting what came of them. */
    Topology topology(boolean wholeSet, long seed, Setting setting) {
        if (nodes != null) Ranges.require("--nodes", nodes, 1, Limits.VALIDATORS);
        if (geo && validators != null) throw new InputException("--geo and --validators each give a set; choose one");
        if (oneWay && rtt == null) throw new InputException("--one-way needs --rtt, the file that holds the delays");
        if (cities != null && rtt == null)
            throw new InputException("--cities needs --rtt, the round trips between them");

        if (!wholeSet && !geo && validators == null && rtt == null) {
            if (regions != null)
                throw new InputException("--regions needs validators with places: add --geo or --validators");
            if (keptStakes != null) {
                setting.fact("Validators", keptStakes.size() + ", staked as in genesis")
                        .fact("Delays", "none added");
                return Topology.uniform(keptStakes, Duration.ZERO);
            }
            int size = Objects.requireNonNullElse(nodes, FEW_NODES);
            setting.fact("Validators", size + ", equal stakes").fact("Delays", "none added");
            return Topology.equal(size);
        }
        List<Site> sites = chooseSites(wholeSet, seed, setting);
        if (rtt != null) return measured(sites, readRoundTrips(rtt), setting);
        Topology topology = Topology.byDistance(sites);
        setting.fact(
                "Delays",
                "modelled from distance, " + TextTable.count(topology.places().size(), "place"));
        return topology;
    }

    private List<Site> chooseSites(boolean wholeSet, long seed, Setting setting) {
        List<Site> all;
        String source;
        if (validators == null) {
            all = GeoSet.of(Math.max(GeoSet.DEFAULT_SIZE, Objects.requireNonNullElse(nodes, 0)));
            source = "the built-in, made-up set";
        } else {
            ValidatorFile file = ValidatorFile.read(validators);
            all = Site.allOf(file);
            source = validators.toString();
            file.note().ifPresent(setting::note);
            if (!file.leftOut().isEmpty()) {
                setting.note(TextTable.count(file.leftOut().size(), "record") + " of " + source
                        + " left out; 'afterglow validators' shows why");
            }
        }
        RegionShares shares = regions == null ? null : RegionShares.parse(regions);
        if (shares != null) all = shares.rescale(all);
        int size = Objects.requireNonNullElse(nodes, wholeSet ? all.size() : Math.min(FEW_NODES, all.size()));
        String how = size == all.size()
                ? ""
                : (size < all.size() ? "drawn" : "split") + " from the " + TextTable.number(all.size()) + " ";
        setting.fact("Validators", TextTable.number(size) + ", " + (how.isEmpty() ? "all " : how) + "of " + source);
        if (shares != null) setting.fact("Stake", "rescaled to " + shares);
        return Resampling.resize(all, size, seed);
    }

    private RoundTripFile readRoundTrips(Path file) {
        Times times = oneWay ? Times.ONE_WAY : Times.ROUND_TRIPS;
        if (cities == null) return RoundTripFile.read(TextFile.read(file), times);
        CityFile known = CityFile.read(cities);
        return RoundTripFile.read(TextFile.read(file), known, times);
    }

    private Topology measured(List<Site> sites, RoundTripFile roundTrips, Setting setting) {
        Topology topology = Topology.measured(sites, roundTrips);
        setting.fact(
                "Delays",
                (oneWay ? "the one-way delays of " : "half the round trips of ") + roundTrips.path() + ", "
                        + TextTable.count(topology.places().size(), "place"));
        roundTrips.unusedRows().ifPresent(setting::note);
        Topology.Fallbacks fallbacks = topology.fallbacks();
        if (fallbacks.reversed() + fallbacks.byDistance() > 0) {
            setting.note("missing round trips: " + fallbacks.reversed() + " taken from the other direction, "
                    + fallbacks.byDistance() + " from distance");
        }
        return topology;
    }
}
