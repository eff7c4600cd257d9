package dev.afterglow.ledger.accounts;

import dev.afterglow.ledger.StateView;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What an {@link AccountsApplication} reads: the accounts, and its own keys. Its keys are kept apart from the accounts, so
 * no key or scan can meet one, whatever addresses people pay to.
 */
public sealed class AccountsView implements StateView permits AccountsState {
    static final String SUPPLY = "supply";
    static final String FEE = "fee";

    /** Longer than an address, since anyone can make an account of any 24 bytes by paying it. */
    static final byte[] OWN = "accounts-kit/application/".getBytes(StandardCharsets.US_ASCII);

    private final StateView whole;

    AccountsView(StateView whole) {
        this.whole = whole;
    }

    /** Returns an account's balance, which is 0 if it was never paid. */
    public long balance(Address account) {
        return Account.load(whole, account).balance();
    }

    /** Returns the number that an account's next transaction must have. */
    public long nonce(Address account) {
        return Account.load(whole, account).nonce();
    }

    /** Returns what each transaction costs its sender. */
    public long fee() {
        return number(FEE);
    }

    /** Returns the sum of all balances, which genesis fixed. */
    public long supply() {
        return number(SUPPLY);
    }

    @Override
    public long slot() {
        return whole.slot();
    }

    @Override
    public byte @Nullable [] get(byte[] key) {
        return whole.get(own(key));
    }

    static byte[] own(byte[] key) {
        byte[] whole = Arrays.copyOf(OWN, OWN.length + key.length);
        System.arraycopy(key, 0, whole, OWN.length, key.length);
        return whole;
    }

    private long number(String key) {
        String digits = whole.get(key);
        return digits == null ? 0 : Long.parseLong(digits);
    }
}
