package dev.afterglow.ledger.accounts;

import dev.afterglow.ledger.Offence;
import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.StateView;
import dev.afterglow.ledger.Validator;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What an {@link AccountsApplication} reads: the accounts, and its own keys. Its keys are kept apart from the accounts, so
 * no key or scan can meet one, whatever addresses people pay to.
 */
public sealed class AccountsView implements StateView permits AccountsState {
    static final String SUPPLY = "supply";
    static final String FEE = "fee";

    /** Longer than an address, since anyone can make an account of any 24 bytes by paying it. */
    private static final byte[] OWN = "accounts-kit/application/".getBytes(StandardCharsets.US_ASCII);

    private static final byte[] AFTER_OWN = "accounts-kit/application0".getBytes(StandardCharsets.US_ASCII);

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

    @Override
    public Stream<StateEntry> scan(byte[] from, byte @Nullable [] to) {
        return whole.scan(own(from), to == null ? AFTER_OWN.clone() : own(to)).map(entry -> {
            byte[] key = entry.key();
            return new StateEntry(Arrays.copyOfRange(key, OWN.length, key.length), entry.value());
        });
    }

    @Override
    public Instant time() {
        return whole.time();
    }

    @Override
    public long height() {
        return whole.height();
    }

    @Override
    public byte[] blockHash() {
        return whole.blockHash();
    }

    @Override
    public Optional<Validator> leader() {
        return whole.leader();
    }

    @Override
    public long epoch() {
        return whole.epoch();
    }

    @Override
    public List<Validator> validators() {
        return whole.validators();
    }

    @Override
    public List<Validator> nextValidators() {
        return whole.nextValidators();
    }

    @Override
    public List<Validator> pendingValidators() {
        return whole.pendingValidators();
    }

    @Override
    public Offence checkEvidence(byte[] evidence) {
        return whole.checkEvidence(evidence);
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
