package dev.afterglow.tools.internal.wallet;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.tools.internal.cli.Execution;
import dev.afterglow.tools.internal.node.Networks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(300)
class WalletCommandsTest {
    @TempDir
    Path folder;

    private String url;

    @ParameterizedTest
    @ValueSource(strings = {"falcon-512", "ml-dsa-44"})
    void aNewKeyIsFundedAndSpends(String scheme) throws Exception {
        Path key = folder.resolve("alice.key");
        String address = Execution.of("keygen", key, "--scheme", scheme).out().strip();
        try (Node node = start("--faucet")) {
            assertThat(ask("airdrop", key, 500).out()).contains("Sent 500 from the faucet to " + address);
            assertThat(ask("transfer", "--from", key, "--to", "dev1", "--amount", 120)
                            .out())
                    .containsPattern("Finalized in slot \\d+ after [\\d,]+ ms");
            JsonNode second = ask(
                            "transfer",
                            "--from",
                            key,
                            "--to",
                            "dev1",
                            "--amount",
                            30,
                            "--memo",
                            "lunch\u001b[2J",
                            "--json")
                    .json();

            assertThat(ask("balance", address).out().strip()).isEqualTo("350");
            assertThat(ask("balance", "dev1", "--json").json().get("balance").asLong())
                    .isEqualTo(150);
            assertThat(ask("status", second.get("id").asText()).out())
                    .contains("finalized", address, "lunch")
                    .doesNotContain("\u001b");
            assertThat(ask("status").out()).contains(node.genesis().networkId().toString(), "with a faucet");
        }
    }

    @Test
    void whatCannotSucceedSaysWhyAndChangesNothing() throws Exception {
        try (Node node = start("--fund", "dev0=100")) {
            assertFails(1, "overdrawn", ask("transfer", "--from", "dev0", "--to", "dev1", "--amount", 101));
            assertThat(ask("transfer", "--from", "dev0", "--to", "dev1", "--amount", 10)
                            .status())
                    .isZero();
            assertFails(1, "replayed", ask("transfer", "--from", "dev0", "--to", "dev1", "--amount", 11, "--nonce", 0));
            assertFails(
                    1,
                    "add --nonce 5",
                    ask("transfer", "--from", "dev0", "--to", "dev1", "--amount", 1, "--nonce", 5, "--timeout", 1));
            assertFails(1, "no faucet", ask("airdrop", "dev1"));
            assertFails(1, "knows no transaction", ask("status", Hash.ZERO));

            String address = DevelopmentAccounts.key(1).address().toString();
            String mistyped = address.substring(0, 9) + (address.charAt(9) == '0' ? '1' : '0') + address.substring(10);
            assertFails(2, "checksum", ask("transfer", "--from", "dev0", "--to", mistyped, "--amount", 1));
            assertFails(2, "cannot sign", ask("transfer", "--from", address, "--to", "dev0", "--amount", 1));
            assertFails(2, "whole number", ask("transfer", "--from", "dev0", "--to", "dev1", "--amount", "1.000"));
            assertFails(2, "not a wallet key file", ask("balance", folder.resolve("stakes.csv")));
            assertFails(2, "not an address", ask("balance", "nobody"));

            assertThat(ask("balance", "dev0").out().strip()).isEqualTo("90");
            assertThat(node.failure()).isNotDone();
        }
        assertFails(1, "no answer from " + url, ask("status"));
        assertFails(2, "not a node's address", Execution.of("status", "--rpc", "ftp://127.0.0.1"));
    }

    @Test
    void aKeyFileIsItsOwnersAloneAndNeverOverwritten() throws IOException {
        Path key = folder.resolve("alice.key");
        Execution.of("keygen", key);
        String first = Files.readString(key);

        assertFails(2, "never overwritten", Execution.of("keygen", key));
        assertThat(key).hasContent(first);
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(key)))
                .isEqualTo("rw-------");
        assertFails(2, "no such file or folder", Execution.of("keygen", folder.resolve("missing/bob.key")));
    }

    private Node start(Object... options) throws IOException {
        Home home = Networks.init(folder, List.of(1), 50, 250, options).get(0);
        url = Networks.url(home);
        return Networks.start(home);
    }

    private Execution ask(Object... args) {
        return Execution.of(
                Stream.concat(Stream.of(args), Stream.of("--rpc", url)).toArray());
    }

    private static void assertFails(int status, String complaint, Execution command) {
        assertThat(command.err()).contains(complaint).hasLineCount(1);
        assertThat(command.status()).isEqualTo(status);
        assertThat(command.out()).isEmpty();
    }
}
