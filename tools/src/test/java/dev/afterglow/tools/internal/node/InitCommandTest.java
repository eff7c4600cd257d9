package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.ConfigFile;
import dev.afterglow.consensus.node.internal.home.Folders;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.NetworkFolder;
import dev.afterglow.consensus.node.internal.home.NetworkPlan;
import dev.afterglow.consensus.node.internal.http.HttpAccess;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.NonceForm;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.internal.accounts.Accounts;
import dev.afterglow.tools.internal.cli.Execution;
import dev.afterglow.tools.internal.wallet.AccountNames;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InitCommandTest {
    @TempDir
    Path folder;

    @Test
    void writesSelfContainedHomesWithFreshKeysAndNoFunds() throws IOException {
        assertThat(init("--nodes 2 --base-port 9000 --slot-ms 250").status()).isZero();

        assertThat(names(net())).containsExactly("genesis.json", "node0", "node1");
        Home home = Home.read(Files.move(net().resolve("node1"), folder.resolve("elsewhere")));
        assertThat(names(home.folder()))
                .containsExactly("config.toml", "genesis.json", "journal", "keys", "validator.json");
        assertThat(home.genesis()).isEqualTo(GenesisFile.read(net().resolve("genesis.json")));
        assertThat(home.validator()).isEqualTo(1);
        assertThat(home.genesis().tuning().slotMillis()).isEqualTo(250);
        assertThat(home.genesis().applicationSettings()).isEmpty();
        assertThat(home.config().listen()).hasToString("/127.0.0.1:9002");
        assertThat(home.config().http().listen()).hasToString("/127.0.0.1:9003");

        Folders.delete(net());
        init("--nodes 2 --base-port 9000 --slot-ms 250");
        assertThat(Home.read(net().resolve("node1")).genesis().identities())
                .doesNotContainAnyElementsOf(home.genesis().identities());
    }

    @Test
    void writesTheSameSettingsInALocaleWithOtherDigits() throws IOException {
        Locale usual = Locale.getDefault();
        Locale.setDefault(Locale.forLanguageTag("ar-EG"));
        try {
            assertThat(init("--nodes 1").status()).isZero();
        } finally {
            Locale.setDefault(usual);
        }
        Home home = Home.read(net().resolve("node0"));
        assertThat(home.folder().resolve(ConfigFile.NAME)).hasContent(ConfigFile.text(home.config()));
    }

    @ParameterizedTest
    @CsvSource({"--nodes 1, 2, SECRET, 16", "--nodes 1 --genesis-version 1, 1, PUBLIC_COUNTER, 256"})
    void theGenesisVersionDecidesTheKeys(String options, int version, NonceForm nonceForm, int sliceW) {
        assertThat(init(options).status()).isZero();

        Genesis genesis = Home.read(net().resolve("node0")).genesis();
        assertThat(genesis.version()).isEqualTo(version);
        assertThat(genesis.keySchedule().nonceForm()).isEqualTo(nonceForm);
        assertThat(genesis.keySchedule().winternitz(Kind.SLICE.ordinal())).isEqualTo(sliceW);
    }

    @Test
    void fundsOnlyWhatWasAskedFor() {
        Address address = DevelopmentAccounts.key(5).address();
        Execution init = init("--nodes 1 --dev-accounts 1 --faucet --fund " + address + "=1_500");

        Map<String, String> expected = new HashMap<>(DevelopmentAccounts.settings(1, true));
        expected.putAll(Accounts.settings(Map.of(address, 1_500L)));
        assertThat(GenesisFile.read(net().resolve("genesis.json")).applicationSettings())
                .isEqualTo(expected);
        assertThat(init.out()).contains(AccountNames.DEVELOPMENT_WARNING);
    }

    @Test
    void hostsGetTheirAddressesAndUnitsThatDoNotRestartAfterARefusal() throws IOException {
        Path hosts = Files.writeString(folder.resolve("hosts.txt"), "10.0.0.1\n10.0.0.2:8000\n");
        assertThat(init("--hosts", hosts).status()).isZero();

        Home home = Home.read(net().resolve("node1"));
        assertThat(home.config().peers())
                .containsExactly(
                        InetSocketAddress.createUnresolved("10.0.0.1", 7400),
                        InetSocketAddress.createUnresolved("10.0.0.2", 8000));
        assertThat(home.config().listen()).hasToString("/0.0.0.0:8000");
        assertThat(home.config().http().listen()).hasToString("/127.0.0.1:8001");
        assertThat(home.folder().resolve("afterglow-node1.service"))
                .content()
                .contains(
                        "node --home /var/lib/afterglow/node1",
                        "RestartPreventExitStatus=1 2",
                        "ExitOnOutOfMemoryError",
                        "WorkingDirectory=/var/lib/afterglow/node1\n");

        Folders.delete(net());
        assertThat(init("--nodes 3 --hosts", hosts).err()).contains("lists 2 hosts, but --nodes is 3");
    }

    @ParameterizedTest
    @ValueSource(strings = {"genesis.json", "node7"})
    void neverTouchesAFolderWithAnyPartOfANetwork(String part) throws IOException {
        Files.writeString(Files.createDirectory(net()).resolve(part), "precious");
        Execution init = init("--nodes 1");

        assertThat(init.status()).isEqualTo(2);
        assertThat(init.err()).contains("already holds a network", part);
        assertThat(names(net())).containsExactly(part);
        assertThat(net().resolve(part)).hasContent("precious");
    }

    @Test
    void aFailureHalfWayLeavesOnlyWhatWasThere() throws IOException {
        NetworkPlan plan = new NetworkPlan(
                ValidatorSet.equal(2),
                NetworkPlan.onLoopback(2, 7400),
                1,
                Genesis.Tuning.DEFAULT,
                Genesis.Tuning.DEFAULT.usualRules(System.currentTimeMillis(), 2),
                "accounts",
                Map.of(),
                null,
                null);
        NetworkFolder.Extras failing = home -> {
            if (home.validator() == 1) throw new IOException("no room");
        };
        assertThatThrownBy(() -> NetworkFolder.create(net(), plan, HttpAccess.NONE, failing))
                .hasMessage("no room");
        assertThat(net()).doesNotExist();

        Files.writeString(Files.createDirectory(net()).resolve("notes.txt"), "mine");
        assertThatThrownBy(() -> NetworkFolder.create(net(), plan, HttpAccess.NONE, failing))
                .hasMessage("no room");
        assertThat(names(net())).containsExactly("notes.txt");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --nodes 0                          | --nodes must be from 1
            --base-port 65530                  | --base-port must be from 1 to 65,528
            --winternitz 32                    | datagram
            --genesis-version 3                | genesis version
            --winternitz 100                   | 100
            --scheme lemur                     | not one that a node runs
            --slot-ms 0                        | slot time
            --app chess                        | no application named 'chess'
            --app-jar missing.jar              | no such file
            --app-setting colour=red           | unknown setting
            --fund dev0                        | ADDRESS=AMOUNT
            --fund dev0=1,000                  | without commas
            --fund ag0123456789abcdef01=5      | address
            --fund dev0=5 --dev-accounts 1     | funded twice
            --fund dev0=9223372036854775807 --faucet | add up to more than
            --validators missing.csv           | no such file
            """)
    void wrongInputWritesNothing(String options, String complaint) {
        Execution init = init(options);
        assertThat(init.err()).contains(complaint).hasLineCount(1);
        assertThat(init.status()).isEqualTo(2);
        assertThat(net()).doesNotExist();
    }

    private Path net() {
        return folder.resolve("net");
    }

    private Execution init(String options, Object... more) {
        return Execution.of(Stream.of(new Object[] {"init", "--dir", net()}, options.split(" ", -1), more)
                .flatMap(Stream::of)
                .toArray());
    }

    private static List<String> names(Path parent) throws IOException {
        try (Stream<Path> entries = Files.list(parent)) {
            return entries.map(entry -> entry.getFileName().toString()).sorted().toList();
        }
    }
}
