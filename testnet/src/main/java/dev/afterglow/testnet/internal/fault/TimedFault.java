package dev.afterglow.testnet.internal.fault;

import java.math.BigDecimal;
import java.time.Duration;

/** A fault, and how long after the start of the first counted slot it comes. */
public record TimedFault(Duration at, Fault fault) {
    @Override
    public String toString() {
        return BigDecimal.valueOf(at.toNanos(), 9).stripTrailingZeros().toPlainString() + "s " + fault;
    }
}
