package dev.afterglow.ledger.internal.accounts;

import dev.afterglow.ledger.accounts.Account;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.atomic.AtomicLong;

/** The asking side of the queries that every application on the accounts kit answers: its requests, and the number in each answer. */
public final class AccountQueries {
    private AccountQueries() {}

    public static byte[] balance(Address address) {
        return ("balance " + address).getBytes(StandardCharsets.UTF_8);
    }

    /** Asks for the nonce that an account's next transfer must have. */
    public static byte[] nonce(Address address) {
        return ("nonce " + address).getBytes(StandardCharsets.UTF_8);
    }

    /** Asks for the supply that genesis issued. */
    public static byte[] supply() {
        return "supply".getBytes(StandardCharsets.UTF_8);
    }

    /** Asks for what each transaction costs. */
    public static byte[] fee() {
        return "fee".getBytes(StandardCharsets.UTF_8);
    }

    public static long number(byte[] answer) {
        return Long.parseLong(new String(answer, StandardCharsets.UTF_8));
    }

    /** Adds up every balance, to show that the supply is conserved. It reads the whole state, so it is no query. */
    public static long sumOfBalances(BlockExecutor executor) {
        AtomicLong sum = new AtomicLong();
        executor.forEachValue((key, value) -> {
            if (key.length == Address.BYTES) {
                sum.accumulateAndGet(Account.decode(value).balance(), Math::addExact);
            }
        });
        return sum.get();
    }
}
