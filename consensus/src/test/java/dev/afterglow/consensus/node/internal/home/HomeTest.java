package dev.afterglow.consensus.node.internal.home;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.Identity;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.Charset;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HomeTest {
    @TempDir
    Path network;

    private Home home;

    @BeforeEach
    void create() throws IOException {
        List<Identity> identities = List.of(Identity.random(), Identity.random());
        Genesis genesis = new Genesis(
                ValidatorSet.of(Long.MAX_VALUE - 7, 7),
                identities.stream().map(Identity::publicIdentity).toList(),
                Long.MIN_VALUE,
                Genesis.Tuning.DEFAULT,
                "accounts",
                Map.of("greeting", "gr\u00fc\u00df \"dich\""));
        List<InetSocketAddress> peers = List.of(
                InetSocketAddress.createUnresolved("::1", 7400), InetSocketAddress.createUnresolved("127.0.0.1", 7402));
        home = new Home(
                Home.folderOf(network, 1),
                genesis,
                identities.get(1),
                new NodeConfig(new InetSocketAddress(InetAddress.getLoopbackAddress(), 7402), peers, 1));
        home.create();
    }

    @Test
    void readsBackWhatWasWritten() {
        Home read = Home.read(home.folder());
        assertThat(read.genesis()).isEqualTo(home.genesis());
        assertThat(read.validator()).isEqualTo(1);
        assertThat(read.config().peers()).isEqualTo(home.config().peers());
        assertThat(read.config().listen()).isEqualTo(home.config().listen());
    }

    @Test
    void onlyTheOwnerCanReadTheSecret() throws IOException {
        assertThat(PosixFilePermissions.toString(
                        Files.getPosixFilePermissions(home.folder().resolve("keys/identity.json"))))
                .isEqualTo("rw-------");
    }

    @Test
    void neverOverwrites() {
        assertThatThrownBy(home::create).isInstanceOf(FileAlreadyExistsException.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aWindowsEditorChangesNothing(String charset) throws IOException {
        for (String name : List.of("genesis.json", "config.toml", "keys/identity.json")) {
            Path file = home.folder().resolve(name);
            Files.writeString(file, "\ufeff" + Files.readString(file).replace("\n", "\r\n"), Charset.forName(charset));
        }
        assertThat(Home.read(home.folder()).genesis().networkId())
                .isEqualTo(home.genesis().networkId());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
                config.toml  | # verify_threads  | verfy_threads     | 'verfy_threads' is unknown
                config.toml  | [::1]:7400        | [::1]:74000       | 'peers[0]' must be a host and a port
                config.toml  | version = 1       | version = 2       | reads only version 1
                config.toml  | version = 1       | version = = 1     | not valid TOML
                genesis.json | "7"               | "0"               | 'validators[1].stake' must be a whole number
                genesis.json | "7"               | 7.5               | 'validators[1].stake' must be a whole number
                genesis.json | "wots"            | "rsa"             | 'protocol.scheme' must be one of
                genesis.json | "slot_ms"         | "slot"            | 'protocol.slot' is unknown
                genesis.json | "delta_ms"        | "slot_ms" : 1, "d" | Duplicate field
                """)
    void aMistakeIsNamedWithItsLine(String name, String original, String mistake, String complaint) throws IOException {
        Path file = home.folder().resolve(name);
        String text = Files.readString(file);
        long line = text.substring(0, text.indexOf(original) + 1).lines().count();
        Files.writeString(file, text.replace(original, mistake));
        assertThatThrownBy(() -> Home.read(home.folder()))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(name + ", line " + line + ": ")
                .hasMessageContaining(complaint);
    }

    @Test
    void genesisIsWrittenAsAsciiAndNeverGuessedAt() throws IOException {
        Path file = home.folder().resolve("genesis.json");
        String text = Files.readString(file);
        assertThat(text).isASCII();

        Files.writeString(file, text.replace("dich", "\u0442\u044b"), Charset.forName("windows-1251"));
        assertThatThrownBy(() -> Home.read(home.folder())).hasMessageContaining("save it as UTF-8");
    }

    @Test
    void aNetworksFolderPointsToItsHomes() {
        assertThatThrownBy(() -> Home.read(network)).hasMessageContaining("'afterglow init'");
        assertThat(network.resolve("node0").toFile().mkdir()).isTrue();
        assertThatThrownBy(() -> Home.read(network)).hasMessageContaining("a whole network");
    }
}
