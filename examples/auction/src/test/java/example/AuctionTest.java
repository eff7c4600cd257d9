package example;

import static dev.afterglow.ledger.accounts.DevelopmentAccounts.BALANCE;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.afterglow.ledger.Event;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.ledger.testing.Receipt;
import dev.afterglow.ledger.testing.TestChain;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class AuctionTest {
    private final WalletKey seller = DevelopmentAccounts.key(0);
    private final WalletKey alice = DevelopmentAccounts.key(1);
    private final WalletKey bob = DevelopmentAccounts.key(2);
    private final TestChain chain = TestChain.of(new Auction());

    @Test
    void aBidThatStaysSealedPastTheDeadlineLosesItsDeposit() {
        chain.send(seller, "open 10 3600 lamp");
        bid(alice, 300, 250);
        bid(bob, 500, 400);

        chain.advance(Duration.ofHours(1));
        assertEquals("the bidding is over", bid(seller, 900, 900).error());
        assertTrue(reveal(alice, 250).succeeded());

        chain.advance(Duration.ofHours(1).minusMillis(1));
        assertEquals(List.of(), chain.events("settled"));
        chain.advance(Duration.ofMillis(1));
        assertEquals(List.of(settled(alice, 250)), chain.events("settled"));
        assertEquals(BALANCE + 250 + 500, chain.balance(seller.address()));
        assertEquals(BALANCE - 500, chain.balance(bob.address()));
    }

    @Test
    void theHighestBidWinsAsSoonAsAllAreRevealed() {
        assertEquals("1", chain.send(seller, "open 2 60 a brass lamp").resultText());
        bid(alice, 1000, 250);
        assertEquals("the bidding is not over yet", reveal(alice, 250).error());
        bid(bob, 500, 400);
        reveal(bob, 400);

        assertTrue(reveal(alice, 250).events().contains(settled(bob, 400)));
        assertEquals(BALANCE, chain.balance(alice.address()));
        assertEquals(BALANCE - 400, chain.balance(bob.address()));
        assertTrue(chain.query("lot 1").endsWith("winner " + bob.address()));

        chain.advance(Duration.ofDays(1));
        assertEquals(1, chain.events("settled").size());
        assertEquals(BALANCE + 400, chain.balance(seller.address()));
    }

    @Test
    void aBidCannotBeChangedCopiedOrUnfunded() {
        chain.send(seller, "open 3 60 lamp");
        assertTrue(bid(alice, BALANCE + 1, 5).error().startsWith("overdrawn"));
        bid(alice, 300, 250);
        assertEquals("you have bid already", bid(alice, 300, 260).error());
        chain.send(bob, "bid 1 300 " + Auction.seal("1", alice.address(), 250, "salt"));
        bid(seller, 10, 999);

        assertEquals("the seal does not match", reveal(alice, 251).error());
        assertEquals("the seal does not match", reveal(bob, 250).error());
        assertEquals("the bid is above its deposit", reveal(seller, 999).error());
    }

    private Receipt bid(WalletKey bidder, long deposit, long amount) {
        return chain.send(bidder, "bid 1 " + deposit + " " + Auction.seal("1", bidder.address(), amount, "salt"));
    }

    private Receipt reveal(WalletKey bidder, long amount) {
        return chain.send(bidder, "reveal 1 " + amount + " salt");
    }

    private static Event settled(WalletKey winner, long price) {
        return Event.of("settled", "lot", "1", "winner", winner.address().toString(), "price", Long.toString(price));
    }
}
