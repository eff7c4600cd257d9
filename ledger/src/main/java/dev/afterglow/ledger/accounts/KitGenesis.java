package dev.afterglow.ledger.accounts;

import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.State;
import java.util.Collections;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** The kit's part of genesis: the balances, the supply and the fee. The state may hold another network's accounts. */
final class KitGenesis {
    static final String BALANCE_SETTING = "balance.";

    private KitGenesis() {}

    /** Returns the settings that are not the kit's. */
    static Map<String, String> write(State state, Map<String, String> settings) {
        SortedMap<String, String> others = new TreeMap<>();
        Set<Address> funded = new HashSet<>();
        long supply = new AccountsView(state).supply();
        // Only if there is one, since a version 1 state hash would show the deletion.
        if (state.get(AccountsView.FEE) != null) state.delete(AccountsView.FEE);
        for (Map.Entry<String, String> setting : settings.entrySet()) {
            String key = setting.getKey();
            if (key.startsWith(BALANCE_SETTING)) {
                Address address = address(key);
                if (!funded.add(address)) throw new RefusedException(address + " is funded twice");
                long balance = amount(key, setting.getValue());
                if (balance > Long.MAX_VALUE - supply) {
                    throw new RefusedException("the balances add up to more than " + Long.MAX_VALUE);
                }
                supply += balance;
                Account account = Account.load(state, address);
                new Account(account.balance() + balance, account.nonce()).store(state, address);
            } else if (key.equals(AccountsView.FEE)) {
                state.put(AccountsView.FEE, Long.toString(amount(key, setting.getValue())));
            } else {
                others.put(key, setting.getValue());
            }
        }
        state.put(AccountsView.SUPPLY, Long.toString(supply));
        return Collections.unmodifiableMap(others);
    }

    private static Address address(String key) {
        try {
            return Address.parse(key.substring(BALANCE_SETTING.length()));
        } catch (IllegalArgumentException e) {
            throw new RefusedException(key + ": " + e.getMessage());
        }
    }

    private static long amount(String key, String text) {
        try {
            long amount = Long.parseLong(text.strip());
            if (amount >= 0) return amount;
        } catch (NumberFormatException e) {
            // The same complaint as for a negative one.
        }
        throw new RefusedException(key + ": '" + text + "' is not a whole number from 0 to " + Long.MAX_VALUE);
    }
}
