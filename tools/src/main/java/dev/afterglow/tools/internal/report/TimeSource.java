package dev.afterglow.tools.internal.report;

/** Where a result's times come from. A web page says it in its title and on each figure. */
public enum TimeSource {
    SIMULATED("Simulated in virtual time"),
    MEASURED("Measured on running nodes");

    private final String caption;

    TimeSource(String caption) {
        this.caption = caption;
    }

    String caption() {
        return caption;
    }
}
