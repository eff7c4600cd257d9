package example;

import static dev.afterglow.ledger.accounts.DevelopmentAccounts.BALANCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.afterglow.ledger.StateView;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.ledger.testing.Receipt;
import dev.afterglow.ledger.testing.TestChain;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;

class StakingTest {
    private final WalletKey owner = DevelopmentAccounts.key(0);
    private final WalletKey backer = DevelopmentAccounts.key(1);
    private final Validator newcomer = TestChain.validator(4, 1000);
    private final TestChain chain = TestChain.builder(new Staking())
            .setting("unbonding-seconds", "3600")
            .start();

    @Test
    void bondsMakeTheSetOfTheEpochAfterTheNext() {
        assertEquals(newcomer.id(), join().resultText());
        assertFalse(join().succeeded());
        chain.send(backer, "bond " + newcomer.id() + " 500");

        chain.endEpoch();
        assertEquals(4, validators().size());
        chain.endEpoch();
        assertEquals(newcomer.withStake(1500), validators().get(4));
        assertEquals(BALANCE - 1000, chain.balance(owner.address()));
        assertEquals(
                "you have bonded only 500",
                chain.send(backer, "unbond " + newcomer.id() + " 501").error());
    }

    @Test
    void theUnbondingTimeRunsFromWhenTheStakeStopsVoting() {
        joinAndServe();
        chain.send(owner, "unbond " + newcomer.id() + " 1000");
        chain.endEpoch();
        chain.advance(Duration.ofDays(1));
        assertEquals("the stake still votes", withdraw().error());

        chain.endEpoch();
        chain.block();
        assertFalse(validators().contains(newcomer));
        chain.advance(Duration.ofHours(1).minusMillis(1));
        assertEquals("the unbonding time has not passed", withdraw().error());
        chain.advance(Duration.ofMillis(1));
        assertTrue(withdraw().succeeded());
        assertEquals(BALANCE, chain.balance(owner.address()));
        assertEquals("you have nothing unbonding", withdraw().error());
    }

    @Test
    void evidenceForfeitsWhatIsUnbondingTooAndCountsOnce() {
        joinAndServe();
        byte[] evidence = chain.evidenceAgainst(newcomer);
        byte[] more = chain.evidenceAgainst(newcomer);
        chain.send(owner, "unbond " + newcomer.id() + " 400");
        assertFalse(slash("hearsay".getBytes(UTF_8)).succeeded());

        assertTrue(slash(evidence).succeeded());
        assertEquals("this validator was slashed", slash(more).error());
        assertEquals(BALANCE + 100, chain.balance(backer.address()));
        chain.endEpoch();
        chain.endEpoch();
        chain.advance(Duration.ofDays(1));
        assertEquals(4, validators().size());
        assertEquals("this validator was slashed", withdraw().error());
        assertEquals("this validator was slashed", join().error());
    }

    private Receipt join() {
        String identity = Base64.getEncoder().encodeToString(newcomer.identity().encoded());
        return chain.send(owner, "join " + identity + " " + newcomer.address() + " " + newcomer.stake());
    }

    private void joinAndServe() {
        join();
        chain.endEpoch();
        chain.endEpoch();
    }

    private Receipt withdraw() {
        return chain.send(owner, "withdraw " + newcomer.id());
    }

    private Receipt slash(byte[] evidence) {
        ByteArrayOutputStream payload = new ByteArrayOutputStream();
        payload.writeBytes("slash ".getBytes(UTF_8));
        payload.writeBytes(evidence);
        return chain.send(backer, payload.toByteArray());
    }

    private List<Validator> validators() {
        return chain.read(StateView::validators);
    }
}
