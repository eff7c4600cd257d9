package dev.afterglow.ledger.accounts;

import dev.afterglow.ledger.RefusedException;

/** The rules that admission and execution share. Wallets go by the first word of each reason. */
final class Refusals {
    private Refusals() {}

    static void requireUnused(long nonce, Account sender) {
        if (nonce < sender.nonce()) {
            throw new RefusedException(
                    "replayed: nonce " + nonce + " is used; the account's next is " + sender.nonce());
        }
    }

    static void requireFunds(long amount, long fee, Account payer) {
        if (amount <= payer.balance() - fee) return;
        String due = fee == 0
                ? "the amount is " + amount
                : amount == 0 ? "the fee is " + fee : "the amount is " + amount + " and the fee " + fee;
        throw new RefusedException("overdrawn: " + due + ", but the balance is " + payer.balance());
    }
}
