package dev.afterglow.ledger.accounts;

import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.State;
import dev.afterglow.ledger.StateView;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;

/**
 * An application whose users have accounts. The kit verifies signatures, keeps nonces and balances, charges the fee and
 * executes transfers. A subclass gives a {@link #name}, and {@linkplain #execute(Address, byte[], AccountsState) executes}
 * the payloads that accounts sign. All that {@link Application} says of determinism holds here too.
 *
 * <p>The wallet commands, the faucet, the development accounts and the load of a testnet work for every such application.
 */
public abstract class AccountsApplication implements Application {
    /** The account that collects the fees. Only the application can pay from it. */
    public static final Address FEES = Address.keyless("fees");

    /** For subclasses, whose own constructor is public and has no parameters. */
    protected AccountsApplication() {}

    /** Returns the genesis settings that fund these accounts. */
    public static Map<String, String> settings(Map<Address, Long> balances) {
        Map<String, String> settings = new TreeMap<>();
        balances.forEach((address, balance) -> settings.put(KitGenesis.BALANCE_SETTING + address, balance.toString()));
        return settings;
    }

    /** Returns the key under which the whole state holds one of the application's own, for asking a node for a proof. */
    public static byte[] stateKey(byte[] ownKey) {
        return AccountsView.own(ownKey);
    }

    /**
     * Writes the application's own first state, after the balances. By default it refuses any setting. If the first state
     * comes from another network, this finds the application's keys as they were there.
     *
     * @param settings those of the genesis file but {@code fee} and {@code balance.ADDRESS}, sorted by key
     * @throws RefusedException if the settings are wrong
     */
    protected void setUp(AccountsState state, Map<String, String> settings) {
        for (String key : settings.keySet()) {
            throw new RefusedException("unknown setting '" + key + "'; the accounts kit takes "
                    + KitGenesis.BALANCE_SETTING + "ADDRESS and " + AccountsView.FEE);
        }
    }

    /**
     * Decides whether a payload is worth a place in the mempool. As with {@link Application#admit}, this is advice only.
     *
     * @throws RefusedException to turn it away
     */
    protected void screen(Address sender, byte[] payload, AccountsView state) {}

    /**
     * Executes a payload that {@code sender} has signed, with the right nonce. If this throws, its changes are undone.
     * Where genesis sets a fee, that stays paid and the nonce used.
     *
     * @throws RefusedException to fail the transaction with a reason for its sender
     */
    protected abstract void execute(Address sender, byte[] payload, AccountsState state);

    @Override
    public final void execute(byte[] transaction, Origin origin, State state) {
        Envelope envelope = Envelope.parse(transaction);
        Address sender = Address.parse(origin.sender());
        AccountsState accounts = new AccountsState(state);
        if (accounts.fee() == 0) accounts.useNonce(sender, envelope.nonce());
        envelope.transfer()
                .ifPresentOrElse(
                        transfer -> accounts.transfer(sender, transfer.to(), transfer.amount()),
                        () -> execute(sender, envelope.payload(), accounts));
    }

    /** Runs after the transactions of every finalized block. If this throws, the node stops. */
    protected void afterBlock(AccountsState state) {}

    /**
     * Answers every query but the kit's own: {@code balance ADDRESS}, {@code nonce ADDRESS}, {@code supply} and {@code fee}.
     *
     * @throws RefusedException if the request makes no sense
     */
    protected byte[] answer(byte[] request, AccountsView state) {
        throw new RefusedException("unknown query; ask 'balance ADDRESS', 'nonce ADDRESS', 'supply' or 'fee'");
    }

    @Override
    public final void genesis(State state, Map<String, String> settings) {
        setUp(new AccountsState(state), KitGenesis.write(state, settings));
    }

    /** Funds are added to those that were inherited, and the fee is the new network's. */
    @Override
    public final void inherit(State state, Map<String, String> settings) {
        genesis(state, settings);
    }

    @Override
    public final Origin check(byte[] transaction, byte[] network) {
        Envelope envelope = Envelope.verify(transaction, network);
        return new Origin(envelope.sender().toString(), envelope.nonce());
    }

    /** A later nonce is admitted, as the transactions before it may be on their way. */
    @Override
    public final void admit(byte[] transaction, Origin origin, StateView state) {
        Envelope envelope = Envelope.parse(transaction);
        Address sender = Address.parse(origin.sender());
        Account account = Account.load(state, sender);
        AccountsView accounts = new AccountsView(state);
        Refusals.requireUnused(envelope.nonce(), account);
        Refusals.requireFunds(envelope.transfer().map(Transfer::amount).orElse(0L), accounts.fee(), account);
        if (envelope.transfer().isEmpty()) screen(sender, envelope.payload(), accounts);
    }

    /** Without a fee there is no first step, so a transaction that fails changes nothing, not even the nonce. */
    @Override
    public final void prepare(byte[] transaction, Origin origin, State state) {
        AccountsState accounts = new AccountsState(state);
        long fee = accounts.fee();
        if (fee == 0) return;
        Address sender = Address.parse(origin.sender());
        accounts.useNonce(sender, origin.sequence());
        accounts.chargeFee(sender, fee);
    }

    @Override
    public final boolean stopsReplays() {
        return true;
    }

    @Override
    public final OptionalLong nextSequence(String sender, StateView state) {
        return OptionalLong.of(Account.load(state, Address.parse(sender)).nonce());
    }

    @Override
    public final void finishBlock(State state) {
        afterBlock(new AccountsState(state));
    }

    @Override
    public final byte[] query(byte[] request, StateView state) {
        AccountsView accounts = new AccountsView(state);
        String[] words = new String(request, StandardCharsets.UTF_8).strip().split("\\s+", 2);
        boolean alone = words.length == 1;
        if (alone && words[0].equals(AccountsView.SUPPLY)) return digits(accounts.supply());
        if (alone && words[0].equals(AccountsView.FEE)) return digits(accounts.fee());
        if (!alone && words[0].equals("balance")) return digits(accounts.balance(address(words[1])));
        if (!alone && words[0].equals("nonce")) return digits(accounts.nonce(address(words[1])));
        return answer(request, accounts);
    }

    private static byte[] digits(long number) {
        return Long.toString(number).getBytes(StandardCharsets.US_ASCII);
    }

    private static Address address(String text) {
        try {
            return Address.parse(text);
        } catch (IllegalArgumentException e) {
            throw new RefusedException(String.valueOf(e.getMessage()));
        }
    }
}
