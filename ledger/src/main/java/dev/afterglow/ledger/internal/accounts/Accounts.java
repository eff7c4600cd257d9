package dev.afterglow.ledger.internal.accounts;

import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.accounts.AccountsApplication;
import dev.afterglow.ledger.accounts.AccountsState;
import dev.afterglow.ledger.accounts.AccountsView;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.internal.app.Applications;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The default application: the accounts kit, and an authority that changes the validators. */
public final class Accounts extends AccountsApplication {
    /** The genesis setting that holds the authority's address. */
    public static final String AUTHORITY = "authority";

    @Override
    public String name() {
        return Applications.DEFAULT;
    }

    @Override
    protected void setUp(AccountsState state, Map<String, String> settings) {
        // A first state that came from another network may hold that one's.
        if (state.get(AUTHORITY) != null) state.delete(AUTHORITY);
        settings.forEach((key, value) -> {
            if (!key.equals(AUTHORITY)) {
                throw new RefusedException("unknown setting '" + key + "'; use balance.ADDRESS, fee or " + AUTHORITY);
            }
            try {
                state.put(AUTHORITY, Address.parse(value).toString());
            } catch (IllegalArgumentException e) {
                throw new RefusedException(AUTHORITY + ": " + e.getMessage());
            }
        });
    }

    @Override
    protected void screen(Address sender, byte[] payload, AccountsView state) {
        authorized(sender, payload, state);
    }

    @Override
    protected void execute(Address sender, byte[] payload, AccountsState state) {
        SetChange change = authorized(sender, payload, state);
        List<Validator> members = new ArrayList<>(state.pendingValidators());
        Validator changed = change.applyTo(members);
        state.setValidators(members);
        state.emit(
                "validator",
                "change",
                change.verb(),
                "id",
                changed.id(),
                "stake",
                Long.toString(changed.stake()),
                "by",
                sender.toString());
    }

    private static SetChange authorized(Address sender, byte[] payload, AccountsView state) {
        SetChange change = SetChange.parse(payload);
        String authority = state.get(AUTHORITY);
        if (authority == null) {
            throw new RefusedException(
                    "no authority: genesis names none, so changing the validators needs a new network, made with --authority");
        }
        if (!authority.equals(sender.toString())) {
            throw new RefusedException("not the authority: only " + authority + " may change the validators");
        }
        return change;
    }
}
