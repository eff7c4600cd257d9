package dev.afterglow.tools.internal.bench;

import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.State;
import dev.afterglow.ledger.StateView;
import dev.afterglow.ledger.accounts.AccountsApplication;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.Envelope;
import dev.afterglow.ledger.accounts.KeyScheme;
import dev.afterglow.ledger.accounts.Transfer;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.ledger.internal.accounts.Accounts;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;

/**
 * The {@code accounts} application with more accounts than there is time to make keys for. Transfers are executed by its
 * real code and have the real length. Each check verifies a true signature, but always the same one, and then believes
 * the sender that the transaction names at its end.
 */
final class ManyAccounts implements Application {
    private static final long BALANCE = 1_000_000_000;

    /** In a transfer: the version, the scheme and the start of the network's id. */
    private static final int HEAD_BYTES = 6;

    /** In the sample: the recipient, and a byte each for the amount, the nonce and the memo's length. */
    private static final int CONTENT_BYTES = Address.BYTES + 3;

    private final Accounts accounts = new Accounts();
    private final int[] nonces;
    private final byte[] sample;

    ManyAccounts(int count, KeyScheme scheme, Hash network) {
        this.nonces = new int[count];
        this.sample =
                WalletKey.derive(scheme, new byte[Hash.BYTES]).sign(network.toBytes(), new Transfer(address(0), 1, 0));
    }

    static Address address(int account) {
        return Address.keyless("account " + account);
    }

    /** Makes a transfer between two random accounts, which succeeds if all earlier ones have run. */
    byte[] nextTransfer(SplittableRandom random) {
        int sender = random.nextInt(nonces.length);
        ByteWriter out = new ByteWriter().bytes(Arrays.copyOf(sample, HEAD_BYTES));
        out.bytes(address(random.nextInt(nonces.length)).bytes());
        out.varint(1).varint(nonces[sender]++).varint(0);
        out.bytes(Arrays.copyOfRange(sample, HEAD_BYTES + CONTENT_BYTES, sample.length - Integer.BYTES));
        return out.bytes(ByteBuffer.allocate(Integer.BYTES).putInt(sender).array())
                .toBytes();
    }

    @Override
    public String name() {
        return "many-accounts";
    }

    @Override
    public void genesis(State state, Map<String, String> settings) {
        accounts.genesis(state, AccountsApplication.settings(Map.of(address(0), BALANCE)));
        byte[] funded = Objects.requireNonNull(state.get(address(0).bytes()));
        for (int account = 1; account < nonces.length; account++) {
            state.put(address(account).bytes(), funded);
        }
    }

    @Override
    public Origin check(byte[] transaction, byte[] network) {
        accounts.check(sample, network);
        int sender = ByteBuffer.wrap(transaction).getInt(transaction.length - Integer.BYTES);
        return new Origin(
                address(sender).toString(), Envelope.parse(transaction).nonce());
    }

    @Override
    public boolean stopsReplays() {
        return accounts.stopsReplays();
    }

    @Override
    public void prepare(byte[] transaction, Origin origin, State state) {
        accounts.prepare(transaction, origin, state);
    }

    @Override
    public void execute(byte[] transaction, Origin origin, State state) {
        accounts.execute(transaction, origin, state);
    }

    @Override
    public byte[] query(byte[] request, StateView state) {
        return accounts.query(request, state);
    }
}
