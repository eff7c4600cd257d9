package dev.afterglow.testnet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.client.Client;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.accounts.Transfer;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class ChangingSetTest {
    @Test
    void aNewcomerTakesTheChainOverAndTheFounderFollowsIt() throws Exception {
        try (Testnet net = Testnet.builder()
                .nodes(1)
                .epochSlots(8)
                .slotTime(Duration.ofMillis(50))
                .timeout(Duration.ofMinutes(4))
                .start()) {
            pay(net, 0, 0);

            int newcomer = net.addValidator(1);
            assertThat(net.validators()).containsExactly(0, newcomer);
            pay(net, newcomer, 1);

            net.removeValidator(0);
            net.awaitValidators(newcomer);
            net.stop(newcomer);
            net.restart(newcomer);
            pay(net, 0, 2);
            assertThatThrownBy(() -> net.removeValidator(newcomer))
                    .isInstanceOf(RefusedException.class)
                    .hasMessageContaining("the last validator");

            net.stop(0);
            pay(net, newcomer, 3);
            assertThat(Client.of(net.url(newcomer)).balance(DevelopmentAccounts.address(2)))
                    .isEqualTo(DevelopmentAccounts.BALANCE + 4);
        }
    }

    private static void pay(Testnet net, int node, long nonce) throws InterruptedException {
        Transfer transfer = new Transfer(DevelopmentAccounts.address(2), 1, nonce, "");
        assertThat(net.submit(node, DevelopmentAccounts.key(1).sign(net.networkId(), transfer))
                        .succeeded())
                .isTrue();
    }
}
