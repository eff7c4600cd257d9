package dev.afterglow.testnet.internal.topology;

import dev.afterglow.consensus.node.internal.text.InputException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The percentages of all stake that some regions are to hold. The other regions share the rest as they did. */
public final class RegionShares {
    private static final Pattern ENTRY = Pattern.compile("([^=]+)=\\s*(\\d{1,3}(?:\\.\\d{1,9})?)\\s*%?\\s*");
    private static final BigDecimal ALL = BigDecimal.valueOf(100);
    private static final double UNITS_PER_PERCENT = 1e13;

    private final Map<Region, BigDecimal> percents = new EnumMap<>(Region.class);
    private BigDecimal rest = ALL;

    private RegionShares() {}

    /** Reads the value of {@code --regions}, such as "europe=63,asia=16.5". */
    public static RegionShares parse(String text) {
        RegionShares shares = new RegionShares();
        for (String each : text.split(",", -1)) {
            Matcher entry = ENTRY.matcher(each);
            if (!entry.matches())
                throw refusal("'" + each + "' is not a region with its percentage, such as asia=16.5");
            Region region = region(entry.group(1));
            BigDecimal percent = new BigDecimal(entry.group(2));
            if (shares.percents.put(region, percent) != null) throw refusal("names " + region + " twice");
            shares.rest = shares.rest.subtract(percent);
        }
        if (shares.rest.signum() < 0)
            throw refusal("adds up to " + ALL.subtract(shares.rest) + "%, which is more than 100");
        return shares;
    }

    /** Validators keep their order, and their proportions within a region. Those of a region that gets nothing drop out. */
    public List<Site> rescale(List<Site> sites) {
        Map<Region, Double> held = new EnumMap<>(Region.class);
        sites.forEach(site -> held.merge(site.region(), (double) site.stake(), Double::sum));
        percents.forEach((region, percent) -> {
            if (percent.signum() > 0 && !held.containsKey(region))
                throw refusal("gives stake to " + region + ", where the set has no validator");
        });
        double heldByOthers = sites.stream()
                .filter(site -> !percents.containsKey(site.region()))
                .mapToDouble(Site::stake)
                .sum();
        if (rest.signum() > 0 && heldByOthers == 0)
            throw refusal("leaves " + rest + "% for other regions, where the set has no validator");

        List<Site> rescaled = new ArrayList<>();
        for (Site site : sites) {
            BigDecimal named = percents.get(site.region());
            double percentPerUnit = named == null
                    ? rest.doubleValue() / heldByOthers
                    : named.doubleValue() / held.getOrDefault(site.region(), 1.0);
            if (percentPerUnit == 0) continue;
            rescaled.add(site.withStake(
                    Math.max(1, Math.round((double) site.stake() * percentPerUnit * UNITS_PER_PERCENT))));
        }
        return rescaled;
    }

    @Override
    public String toString() {
        return percents.entrySet().stream()
                .map(entry -> entry.getValue() + "% in " + entry.getKey())
                .collect(Collectors.joining(", "));
    }

    private static Region region(String name) {
        String wanted = name.replaceAll("[-_\\s]", "");
        return Arrays.stream(Region.values())
                .filter(region -> region.name().replace("_", "").equalsIgnoreCase(wanted))
                .findFirst()
                .orElseThrow(() -> refusal("'" + name.strip() + "' is not a region: "
                        + Arrays.stream(Region.values())
                                .map(region ->
                                        region.name().toLowerCase(Locale.ROOT).replace('_', '-'))
                                .collect(Collectors.joining(", "))));
    }

    private static InputException refusal(String cause) {
        return new InputException("--regions " + cause);
    }
}
