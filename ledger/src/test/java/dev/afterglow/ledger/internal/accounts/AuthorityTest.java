package dev.afterglow.ledger.internal.accounts;

import static dev.afterglow.ledger.testing.TestChain.validator;
import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.ledger.StateView;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.testing.TestChain;
import java.util.List;
import org.junit.jupiter.api.Test;

class AuthorityTest {
    private static final WalletKey AUTHORITY = DevelopmentAccounts.key(0);

    private final TestChain chain = TestChain.builder(new Accounts())
            .setting(Accounts.AUTHORITY, AUTHORITY.address().toString())
            .validators(List.of(validator(0, 5), validator(1, 6)))
            .start();

    @Test
    void changesServeFromTheEpochAfterTheNext() {
        Validator successor = validator(3, 5);
        assertThat(List.of(
                        ask(new SetChange.Add(validator(2, 7))),
                        ask(new SetChange.Restake(id(2), 9)),
                        ask(new SetChange.Replace(id(0), successor.identity(), successor.address())),
                        ask(new SetChange.Remove(id(1)))))
                .containsOnly("");

        chain.endEpoch();
        assertThat(chain.read(StateView::validators)).containsExactly(validator(0, 5), validator(1, 6));
        chain.endEpoch();
        assertThat(chain.read(StateView::validators)).containsExactly(successor, validator(2, 9));
        assertThat(chain.events("validator"))
                .map(event -> event.attributes().get("change"))
                .containsExactly("add", "stake", "replace", "remove");
    }

    @Test
    void aSenselessChangeIsRefusedAndChangesNothing() {
        assertThat(ask(new SetChange.Add(validator(1, 1)))).startsWith("already a validator");
        assertThat(ask(new SetChange.Replace(id(0), validator(1, 1).identity(), "")))
                .startsWith("already a validator");
        assertThat(ask(new SetChange.Remove(id(7)))).startsWith("no such validator");
        assertThat(ask(new SetChange.Restake(id(0), Long.MAX_VALUE))).contains("stake");
        assertThat(chain.send(AUTHORITY, "remove 0").error()).startsWith("unreadable");
        assertThat(ask(new SetChange.Remove(id(0)))).isEmpty();
        assertThat(ask(new SetChange.Remove(id(1)))).contains("last validator");

        assertThat(chain.read(StateView::pendingValidators)).containsExactly(validator(1, 6));
    }

    @Test
    void nobodyElseMayChangeTheSet() {
        byte[] change = new SetChange.Remove(id(0)).toBytes();
        byte[] strangers = DevelopmentAccounts.key(1).sign(chain.networkId(), 0, change);

        assertThat(chain.admit(strangers).orElseThrow()).startsWith("not the authority");
        assertThat(chain.run(strangers).error()).startsWith("not the authority");
        assertThat(TestChain.of(new Accounts()).send(AUTHORITY, change).error()).contains("needs a new network");
    }

    private String ask(SetChange change) {
        return chain.send(AUTHORITY, change.toBytes()).error();
    }

    private static Hash id(int number) {
        return Hash.fromHex(validator(number, 1).id());
    }
}
