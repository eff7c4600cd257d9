package dev.afterglow.tools.fuzz;

import static dev.afterglow.tools.fuzz.Oracles.require;

import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.accounts.Envelope;
import dev.afterglow.ledger.accounts.KeyScheme;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.ledger.internal.accounts.Accounts;
import dev.afterglow.ledger.internal.accounts.SetChange;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.testing.TestChain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Signed payloads, and the changes of the validators in them. Only what was signed passes, and a change has one encoding. */
final class PayloadTarget implements FuzzTarget {
    private static final byte[] NETWORK = new byte[Hash.BYTES];
    private static final List<Validator> SET = List.of(TestChain.validator(0, 1), TestChain.validator(1, 1));
    private static final Validator NEWCOMER = TestChain.validator(2, 3);
    private static final Hash MEMBER = Hash.fromHex(SET.get(0).id());
    private static final List<SetChange> CHANGES = List.of(
            new SetChange.Add(NEWCOMER),
            new SetChange.Remove(MEMBER),
            new SetChange.Restake(MEMBER, 300),
            new SetChange.Replace(MEMBER, NEWCOMER.identity(), NEWCOMER.address()));

    private final WalletKey key = WalletKey.derive(KeyScheme.FALCON_512, new byte[32]);

    @Override
    public List<byte[]> seeds() {
        return CHANGES.stream()
                .map(change -> key.sign(NETWORK, 0, change.toBytes()))
                .toList();
    }

    @Override
    public boolean run(byte[] input) {
        try {
            Envelope envelope = Envelope.parse(input);
            SetChange change = SetChange.parse(envelope.payload());
            require(Arrays.equals(change.toBytes(), envelope.payload()), "a change has one encoding");
            List<Validator> members = new ArrayList<>(SET);
            change.applyTo(members);
            require(
                    members.stream().map(Validator::id).distinct().count() == members.size(),
                    "no identity is there twice");
            new Accounts().check(input, NETWORK);
            require(
                    CHANGES.contains(change)
                            && envelope.nonce() == 0
                            && envelope.sender().equals(key.address()),
                    "only what was signed passes");
            return true;
        } catch (RefusedException e) {
            return false;
        }
    }

    @Override
    public long fixedAllocation() {
        return 4 << 20;
    }
}
