package dev.afterglow.ledger.accounts;

import static dev.afterglow.ledger.internal.store.Stores.NETWORK;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.afterglow.ledger.internal.accounts.Accounts;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class WalletTest {
    /** A new release of Bouncy Castle must not move funds that genesis files have already given out. */
    @Test
    void derivedAddressesNeverChange() {
        assertThat(List.of(
                        DevelopmentAccounts.key(0).address(),
                        DevelopmentAccounts.faucet().address(),
                        WalletKey.derive(KeyScheme.ML_DSA_44, new byte[32]).address()))
                .map(Address::toString)
                .containsExactly(
                        "ag1cc5fbfb59217d52dc2ad8c5ddbe7b6274316e626df5464e539beb08",
                        "ag10a41ec8eb76dd8f787f2137425959cbaa620a7ab4bf3edfa2b35766",
                        "ag6566da01c3ebc95fd76b56d4327dbcdf987a24f0392258d15a22c77d");
        assertThat(DevelopmentAccounts.settings(2, true)).hasSize(3);
        assertThat(DevelopmentAccounts.settings(0, false)).isEmpty();
    }

    @Test
    void everyTypoInAnAddressIsCaught() {
        Address address = DevelopmentAccounts.key(0).address();
        String text = address.toString();
        assertThat(Address.parse(" " + text.toUpperCase(Locale.ROOT) + "\n")).isEqualTo(address);
        for (int at = 0; at < text.length(); at++) {
            for (char digit : "0123456789abcdefx".toCharArray()) {
                String typo = text.substring(0, at) + digit + text.substring(at + 1);
                if (!typo.equals(text)) {
                    assertThatIllegalArgumentException().isThrownBy(() -> Address.parse(typo));
                }
            }
        }
    }

    @ParameterizedTest
    @EnumSource(KeyScheme.class)
    void aKeyFileSurvivesEditorsAndStillSigns(KeyScheme scheme) {
        WalletKey key = WalletKey.generate(scheme);
        assertThat(WalletKey.generate(scheme).address()).isNotEqualTo(key.address());
        String text = new String(KeyFile.encode(key), UTF_8);
        String windows = "\ufeff" + text.replace("\n", " \r\n");
        for (byte[] file : List.of(
                text.getBytes(UTF_8), windows.getBytes(UTF_8), windows.getBytes(UTF_16LE), text.getBytes(UTF_16))) {
            byte[] transaction = KeyFile.decode(file).sign(NETWORK.toBytes(), new Transfer(key.address(), 1, 0));
            assertThat(new Accounts().check(transaction, NETWORK.toBytes()).sender())
                    .isEqualTo(key.address().toString());
        }
    }

    @ParameterizedTest
    @EnumSource(KeyScheme.class)
    void aBadKeyFileIsExplained(KeyScheme scheme) {
        WalletKey key = WalletKey.derive(scheme, new byte[1]);
        String text = new String(KeyFile.encode(key), UTF_8);
        KeyScheme otherScheme = KeyScheme.values()[1 - scheme.ordinal()];
        String otherAddress = DevelopmentAccounts.key(0).address().toString();
        Map.of(
                        "",
                        "not a wallet key file",
                        text.replace("key 1", "key 2"),
                        "format version 2",
                        text.substring(0, 40),
                        "needs the lines",
                        text.substring(0, text.length() - 9),
                        "cut short",
                        text.replace(scheme.toString(), "rsa"),
                        "unknown key scheme 'rsa'",
                        text.replace(scheme.toString(), otherScheme.toString()),
                        "not a " + otherScheme + " key",
                        text.replace(key.address().toString(), otherAddress),
                        "not that of its secret")
                .forEach((file, message) -> assertThatIllegalArgumentException()
                        .isThrownBy(() -> KeyFile.decode(file.getBytes(UTF_8)))
                        .withMessageContaining(message));
    }

    @Test
    void theListedDevelopmentAddressesAreThoseOfTheKeys() {
        for (int index = 0; index <= 10; index++) {
            assertThat(DevelopmentAccounts.address(index))
                    .isEqualTo(DevelopmentAccounts.key(index).address());
        }
        assertThat(DevelopmentAccounts.faucetAddress())
                .isEqualTo(DevelopmentAccounts.faucet().address());
    }
}
