package dev.afterglow.testnet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.State;
import dev.afterglow.ledger.StateView;
import dev.afterglow.ledger.Validator;
import dev.afterglow.net.internal.Ports;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TestnetTest {
    /** Sums up numbers. It refuses what is no number, and fails a zero. */
    private static final class Adder implements Application {
        private static final byte[] SUM = {1};

        @Override
        public String name() {
            return "adder";
        }

        @Override
        public void genesis(State state, Map<String, String> settings) {
            if (!settings.containsKey("start")) throw new RefusedException("needs a start");
            state.put(SUM, bytes(settings.get("start")));
        }

        @Override
        public Origin check(byte[] transaction, byte[] network) {
            if (!new String(transaction, UTF_8).matches("\\d+")) throw new RefusedException("not a number");
            return Origin.NONE;
        }

        @Override
        public void execute(byte[] transaction, Origin origin, State state) {
            if (number(transaction) == 0) throw new RefusedException("adds nothing");
            state.put(SUM, bytes(Long.toString(number(state.get(SUM)) + number(transaction))));
        }

        @Override
        public byte[] query(byte[] request, StateView state) {
            return state.get(SUM);
        }
    }

    private static byte[] bytes(String text) {
        return text.getBytes(UTF_8);
    }

    private static long number(byte[] bytes) {
        return Long.parseLong(new String(bytes, UTF_8));
    }

    @Test
    void runsAnApplicationAndRestartsANode() throws Exception {
        try (Testnet net = Testnet.builder()
                .application(Adder::new)
                .settings(Map.of("start", "100"))
                .slotTime(Duration.ofMillis(50))
                .timeout(Duration.ofMinutes(2))
                .start()) {
            assertThat(net.submit(0, bytes("7")).succeeded()).isTrue();
            assertThat(number(net.query(3, bytes("sum")))).isEqualTo(107);
            assertThat(new RpcClient(net.url(2))
                            .call("getStatus")
                            .path("network")
                            .asText())
                    .isEqualTo(HexFormat.of().formatHex(net.networkId()));

            assertThatThrownBy(() -> net.submit(1, bytes("seven")))
                    .isInstanceOf(RefusedException.class)
                    .hasMessage("not a number");
            Outcome zero = net.submit(1, bytes("0"));
            assertThat(zero.succeeded()).isFalse();
            assertThat(zero.reason()).isEqualTo("adds nothing");

            net.stop(3);
            assertThatThrownBy(() -> net.slot(3)).hasMessage("node 3 is stopped");
            net.submit(2, bytes("20"));
            net.restart(3);
            assertThatThrownBy(() -> net.restart(3)).hasMessage("node 3 is running");
            assertThat(number(net.query(3, bytes("sum")))).isEqualTo(127);
        }
    }

    @Test
    void theSideWithTheStakeGoesOnAndTheOtherCatchesUpAfterAHeal() throws Exception {
        int port = Ports.freeRange(4);
        try (Testnet net = Testnet.builder()
                .application(Adder::new)
                .settings(Map.of("start", "0"))
                .stakes(9, 1)
                .geography()
                .scheme("falcon-512")
                .basePort(port)
                .faults("0s partition 1")
                .timeout(Duration.ofMinutes(2))
                .start()) {
            net.awaitFaults();
            assertThat(net.url(1).getPort()).isEqualTo(port + 3);
            net.awaitSlot(0, net.slot(0) + 4);
            long slot = net.submit(0, bytes("5")).slot();
            net.awaitSlot(0, slot + 3);
            assertThat(net.slot(1)).isLessThan(slot);

            net.heal();
            assertThat(number(net.query(1, bytes("sum")))).isEqualTo(5);
            assertThatThrownBy(() -> net.partition(0, 1)).isInstanceOf(IllegalArgumentException.class);
        }
    }

    @Test
    void refusesASenselessNetwork() {
        assertThatThrownBy(() -> Testnet.builder().scheme("rsa")).hasMessageContaining("wots");
        assertThatThrownBy(() -> Testnet.builder().stakes(1, 2).nodes(3).start())
                .hasMessage("there are 2 stakes for 3 nodes");
        assertThatThrownBy(() -> Testnet.builder().faults("1s kill 4").start())
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("there is no node 4");
    }

    @Test
    void aWaitThatCannotEndTimesOut() throws Exception {
        try (Testnet net =
                Testnet.builder().nodes(2).timeout(Duration.ofMillis(300)).start()) {
            net.stop(1);
            assertThatThrownBy(() -> net.awaitSlot(0, 1_000))
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContaining("to reach slot 1000, with 1 of 2 nodes running");
        }
    }

    @Test
    void refusesSettingsThatTheApplicationDoes() {
        assertThatThrownBy(() -> Testnet.builder().application(Adder::new).start())
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("needs a start");
    }

    @Test
    void theTrialOfTheSettingsShowsThePlannedStakes() {
        Application telling = new Application() {
            @Override
            public String name() {
                return "telling";
            }

            @Override
            public void genesis(State state, Map<String, String> settings) {
                throw new RefusedException("stakes "
                        + state.validators().stream().map(Validator::stake).toList());
            }

            @Override
            public void execute(byte[] transaction, Origin origin, State state) {}

            @Override
            public byte[] query(byte[] request, StateView state) {
                return request;
            }
        };

        assertThatThrownBy(Testnet.builder().stakes(5, 3, 2).application(() -> telling)::start)
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("stakes [5, 3, 2]");
    }
}
