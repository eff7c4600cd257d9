package dev.afterglow.ledger.accounts;

import dev.afterglow.ledger.Event;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.State;
import dev.afterglow.ledger.Validator;
import java.util.List;

/**
 * What an {@link AccountsApplication} changes: its own keys, and the balances.
 *
 * <p>Invariant: the balances add up to the supply, which genesis fixes below 2^63, so no balance can overflow.
 */
public final class AccountsState extends AccountsView implements State {
    private final State whole;

    AccountsState(State whole) {
        super(whole);
        this.whole = whole;
    }

    /**
     * Moves funds, and emits a {@code transfer} event. It asks for no signature: the application decides whose funds may
     * move. An amount of 0 does nothing.
     *
     * @throws RefusedException if the amount is negative, or above the balance
     */
    public void transfer(Address from, Address to, long amount) {
        if (amount < 0) throw new RefusedException("an amount must not be negative: " + amount);
        if (amount == 0) return;
        move(from, to, amount);
        emit("transfer", "from", from.toString(), "to", to.toString(), "amount", Long.toString(amount));
    }

    @Override
    public void put(byte[] key, byte[] value) {
        whole.put(own(key), value);
    }

    @Override
    public void delete(byte[] key) {
        whole.delete(own(key));
    }

    @Override
    public byte[] transactionId() {
        return whole.transactionId();
    }

    @Override
    public void setResult(byte[] result) {
        whole.setResult(result);
    }

    @Override
    public void emit(Event event) {
        whole.emit(event);
    }

    @Override
    public void setValidators(List<Validator> validators) {
        whole.setValidators(validators);
    }

    void chargeFee(Address sender, long fee) {
        Refusals.requireFunds(0, fee, Account.load(whole, sender));
        move(sender, AccountsApplication.FEES, fee);
        emit("fee", "from", sender.toString(), "amount", Long.toString(fee));
    }

    void useNonce(Address sender, long nonce) {
        Account account = Account.load(whole, sender);
        Refusals.requireUnused(nonce, account);
        if (nonce > account.nonce()) {
            throw new RefusedException(
                    "out of order: the nonce is " + nonce + ", but the account's next is " + account.nonce());
        }
        new Account(account.balance(), nonce + 1).store(whole, sender);
    }

    private void move(Address from, Address to, long amount) {
        Account payer = Account.load(whole, from);
        Refusals.requireFunds(amount, 0, payer);
        new Account(payer.balance() - amount, payer.nonce()).store(whole, from);
        // Loaded after the debit, as it may be the same account.
        Account payee = Account.load(whole, to);
        new Account(Math.addExact(payee.balance(), amount), payee.nonce()).store(whole, to);
    }
}
