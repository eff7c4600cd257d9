package dev.afterglow.consensus.node.internal.home;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.driver.Custody;
import dev.afterglow.consensus.node.internal.driver.Journals;
import dev.afterglow.consensus.node.internal.driver.RefusalException;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.text.HostPort;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NewValidatorTest {
    private static final NodeConfig CONFIG =
            new NodeConfig(new InetSocketAddress(InetAddress.getLoopbackAddress(), 7400), List.of(), 1);

    @TempDir
    Path folder;

    private Path home;
    private Validator member;
    private Genesis genesis;
    private Launch launch;

    @BeforeEach
    void create() throws IOException {
        home = folder.resolve("home");
        member = NewValidator.create(home, CONFIG, "alice.example:7400");
        genesis = Genesis.of(
                        ValidatorSet.equal(1),
                        List.of(Identity.random()),
                        1,
                        Genesis.Tuning.DEFAULT,
                        "accounts",
                        Map.of())
                .withRoster(new Roster(List.of(member)));
        launch = new Launch(
                Files.writeString(folder.resolve("genesis.json"), GenesisFile.text(genesis)), UnaryOperator.identity());
    }

    @Test
    void aDeathAfterAnyMoveLeavesTheSameIdentityWithItsJournal() throws IOException {
        for (int moved = 0; moved <= NewValidator.PARTS.size(); moved++) {
            Path arriving = Files.createDirectory(home.resolve(NewValidator.ARRIVING));
            for (String part : NewValidator.PARTS.subList(moved, NewValidator.PARTS.size())) {
                Files.move(home.resolve(part), arriving.resolve(part));
            }

            assertThat(Home.read(home, launch).identity().publicIdentity()).isEqualTo(member.identity());
            Journals.openToSign(home.resolve(Node.JOURNAL_FOLDER), genesis, member.identity())
                    .close();
            assertThat(arriving).doesNotExist();
        }
    }

    @Test
    void anEarlierDeathLeavesNoIdentityAndAVolumeMayHoldOtherFiles() throws IOException {
        Path volume =
                Files.createDirectories(folder.resolve("volume/lost+found")).getParent();
        Path draft = Files.move(home, volume.resolve(NewValidator.DRAFT_PREFIX + 1));
        assertThatThrownBy(() -> Home.read(volume, launch)).hasMessageContaining("not a validator's home");

        assertThat(NewValidator.create(volume, CONFIG, "a:1").identity()).isNotEqualTo(member.identity());
        assertThat(draft).doesNotExist();
    }

    @Test
    void anIdentityNeverGetsASecondJournalAndIsNotUsedWithoutOne() throws IOException {
        Identity identity = Home.read(home, launch).identity();
        Folders.delete(home.resolve(Node.JOURNAL_FOLDER));

        assertThatThrownBy(() -> NewValidator.create(home, CONFIG, "a:1")).hasMessageContaining("never overwritten");
        assertThatThrownBy(() -> Custody.take(home, genesis, identity, false)).isInstanceOf(RefusalException.class);
        Custody following = Custody.take(home, genesis, identity, true);
        assertThat(following.identity().publicIdentity()).isNotEqualTo(member.identity());
        assertThat(following.refusal()).contains("is missing");
        assertThat(home.resolve(Node.JOURNAL_FOLDER)).doesNotExist();
    }

    @Test
    void aFollowersHomeNeedsNoOptionsTheSecondTime() throws IOException {
        Path watcher = folder.resolve("watcher");
        List<InetSocketAddress> sources = List.of(address("alice.example:7400"));
        Home.read(watcher, new Launch(launch.genesis(), config -> config.withFollow(sources)))
                .settle();

        Home again = Home.read(watcher);
        assertThat(again.config().follow()).isEqualTo(sources);
        assertThat(again.genesis()).isEqualTo(genesis);
        assertThat(watcher.toFile().list()).containsExactlyInAnyOrder("config.toml", "genesis.json");
    }

    @Test
    void anAddressComesFromTheSettingsOnlyWhereTheyDifferFromGenesis() throws IOException {
        Validator moved = new Validator(member.identity(), 1, "moved.example:7400");
        NodeConfig repeating = CONFIG.withPeers(List.of(address(member.address())));
        NodeConfig listed = CONFIG.withPeers(List.of(address("listed:1")));
        Path file = Files.writeString(
                folder.resolve("config.toml"),
                ConfigFile.text(listed.withAddresses(Map.of(member.id(), address("[::1]:2")))));

        assertThat(repeating.addressOf(moved, genesis)).contains(address(moved.address()));
        assertThat(listed.addressOf(moved, genesis)).contains(address("listed:1"));
        assertThat(ConfigFile.read(file, 1).addressOf(moved, genesis)).contains(address("[::1]:2"));
    }

    private static InetSocketAddress address(String text) {
        return HostPort.parse(text).orElseThrow();
    }
}
