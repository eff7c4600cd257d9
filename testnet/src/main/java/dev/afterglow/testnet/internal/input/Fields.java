package dev.afterglow.testnet.internal.input;

import dev.afterglow.consensus.node.internal.text.InputException;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** One record of a file, be it a row of a table or an object in JSON. */
interface Fields {
    long line();

    /** Empty where the record has none. */
    String text(Column column);

    /** Null where the record has none. */
    @Nullable
    BigDecimal number(Quantity quantity);

    InputException error(String cause);
}
