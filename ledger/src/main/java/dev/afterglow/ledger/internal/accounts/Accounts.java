package dev.afterglow.ledger.internal.accounts;

import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.accounts.AccountsApplication;
import dev.afterglow.ledger.accounts.AccountsState;
import dev.afterglow.ledger.accounts.AccountsView;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.internal.app.Applications;

/** The default application: balances, moved by signed transfers. */
public final class Accounts extends AccountsApplication {
    @Override
    public String name() {
        return Applications.DEFAULT;
    }

    @Override
    protected void screen(Address sender, byte[] payload, AccountsView state) {
        throw new RefusedException("unreadable: not a transfer");
    }

    @Override
    protected void execute(Address sender, byte[] payload, AccountsState state) {
        screen(sender, payload, state);
    }
}
