package dev.afterglow.tools.fuzz;

import static dev.afterglow.tools.fuzz.Oracles.require;

import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.State;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.Envelope;
import dev.afterglow.ledger.accounts.KeyScheme;
import dev.afterglow.ledger.accounts.Transfer;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.ledger.internal.accounts.AccountQueries;
import dev.afterglow.ledger.internal.accounts.Accounts;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.tools.fuzz.Steps.Step;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Transfers and queries for the accounts application. Only what a key has signed passes the check. Transfers are then
 * executed whatever their signature, as the key's owner could sign any of them, and must conserve the supply.
 */
final class TransactionTarget implements FuzzTarget {
    private static final Hash NETWORK = Hash.of(new byte[1]);
    private static final long SUPPLY = Long.MAX_VALUE;
    private static final int QUERY = 1;

    private final Accounts accounts = new Accounts();
    private final WalletKey rich = WalletKey.derive(KeyScheme.FALCON_512, new byte[32]);
    private final WalletKey poor = WalletKey.derive(KeyScheme.ML_DSA_44, new byte[32]);
    private final Transfer payment = new Transfer(poor.address(), 1000, 0, "caf\u00e9");
    private final Transfer refund = new Transfer(rich.address(), 7, 0);

    private static final class Memory implements State {
        final Map<ByteBuffer, byte[]> values = new HashMap<>();

        @Override
        public long slot() {
            return 1;
        }

        @Override
        public byte[] get(byte[] key) {
            return values.get(ByteBuffer.wrap(key));
        }

        @Override
        public void put(byte[] key, byte[] value) {
            values.put(ByteBuffer.wrap(key), value);
        }

        @Override
        public void delete(byte[] key) {
            values.remove(ByteBuffer.wrap(key));
        }
    }

    @Override
    public List<byte[]> seeds() {
        Step paid = new Step(0, rich.sign(NETWORK.toBytes(), payment));
        Step refunded = new Step(0, poor.sign(NETWORK.toBytes(), refund));
        return List.of(
                paid.toBytes(),
                refunded.toBytes(),
                Steps.join(List.of(paid, refunded)),
                new Step(QUERY, AccountQueries.balance(rich.address())).toBytes(),
                new Step(QUERY, AccountQueries.nonce(poor.address())).toBytes(),
                new Step(QUERY, AccountQueries.supply()).toBytes());
    }

    @Override
    public boolean run(byte[] input) {
        Memory state = new Memory();
        accounts.genesis(state, Accounts.settings(Map.of(rich.address(), SUPPLY - 10, poor.address(), 10L)));
        Set<Address> holders = new HashSet<>(List.of(rich.address(), poor.address()));
        boolean accepted = true;
        for (Step step : Steps.split(input)) {
            try {
                if ((step.choice() & QUERY) != 0) {
                    require(AccountQueries.number(accounts.query(step.body(), state)) >= 0, "an answer is a number");
                } else {
                    Envelope signed = Envelope.parse(step.body());
                    signed.transfer().ifPresent(transfer -> holders.add(transfer.to()));
                    accepted &= check(step.body(), signed);
                    execute(step.body(), signed, state);
                }
            } catch (RefusedException e) {
                accepted = false;
            }
        }
        long sum = holders.stream()
                .mapToLong(holder -> AccountQueries.number(accounts.query(AccountQueries.balance(holder), state)))
                .reduce(0, Math::addExact);
        require(sum == SUPPLY, "the supply is conserved");
        return accepted;
    }

    @Override
    public long fixedAllocation() {
        return 4 << 20;
    }

    private boolean check(byte[] transaction, Envelope signed) {
        if (!passes(transaction)) return false;
        Map<Address, Transfer> issued = Map.of(rich.address(), payment, poor.address(), refund);
        require(signed.transfer().orElseThrow().equals(issued.get(signed.sender())), "only what was signed passes");
        // Otherwise anyone could send a transfer ahead under another id, and its sender would see it fail.
        require(!passes(Arrays.copyOf(transaction, transaction.length + 1)), "a signature cannot be padded");
        return true;
    }

    private boolean passes(byte[] transaction) {
        try {
            return accounts.check(transaction, NETWORK.toBytes()).isOrdered();
        } catch (RefusedException e) {
            return false;
        }
    }

    private void execute(byte[] transaction, Envelope signed, Memory state) {
        Origin origin = new Origin(signed.sender().toString(), signed.nonce());
        accounts.admit(transaction, origin, state);
        accounts.execute(transaction, origin, state);
        require(
                accounts.nextSequence(origin.sender(), state).orElseThrow() == origin.sequence() + 1,
                "a transfer uses up its nonce");
    }
}
