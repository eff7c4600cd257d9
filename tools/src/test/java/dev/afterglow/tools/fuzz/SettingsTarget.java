package dev.afterglow.tools.fuzz;

import static dev.afterglow.tools.fuzz.Oracles.require;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.ConfigFile;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.MemberFile;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.KeyScheme;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.tools.fuzz.Steps.Step;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/** {@code genesis.json}, {@code config.toml}, and the key files of validators and wallets. */
final class SettingsTarget implements FuzzTarget {
    /** These come first in every config, and cannot be overridden, so that no made-up name is ever looked up. */
    private static final String LISTEN = "listen = \"127.0.0.1:7400\"\nhttp.listen = \"127.0.0.1:7401\"\n";

    private static final String OPTIONAL_SETTINGS = """
            verify_threads = 2
            http.allowed_origins = ["https://wallet.example", '*']
            http.allowed_hosts = ["node.example:80"]
            http.max_connections = 1_000
            """;

    private enum Format {
        GENESIS,
        CONFIG,
        IDENTITY,
        WALLET,
        MEMBER
    }

    private final Home home;
    private final Path file;
    private final Path identityFile;
    private final byte[] identity;
    private final byte[] member;
    private final List<WalletKey> wallets = Arrays.stream(KeyScheme.values())
            .map(scheme -> WalletKey.derive(scheme, new byte[32]))
            .toList();

    SettingsTarget(Path scratch) throws IOException {
        List<InetSocketAddress> peers = List.of(
                InetSocketAddress.createUnresolved("node.example", 7400),
                InetSocketAddress.createUnresolved("::1", 7402));
        NodeConfig config = new NodeConfig(new InetSocketAddress(InetAddress.getLoopbackAddress(), 7400), peers, 1);
        home = new Home(scratch.resolve("home"), RealKeys.genesis(), RealKeys.IDENTITIES.get(0), config);
        home.create();
        file = scratch.resolve("input");
        identityFile = home.folder().resolve("keys/identity.json");
        identity = Files.readAllBytes(identityFile);
        member = Files.readAllBytes(home.folder().resolve(MemberFile.NAME));
    }

    @Override
    public List<byte[]> seeds() {
        String config = ConfigFile.text(home.config()).replaceAll("(?m)^listen.*", "");
        NodeConfig following = home.config()
                .withFollow(home.config().peers())
                .withAddresses(Map.of("0a".repeat(32), home.config().listen()));
        return List.of(
                seed(
                        Format.CONFIG,
                        ConfigFile.text(following)
                                .replaceAll("(?m)^(listen|#).*", "")
                                .getBytes(UTF_8)),
                seed(Format.MEMBER, member),
                seed(Format.GENESIS, GenesisFile.text(home.genesis()).getBytes(UTF_8)),
                seed(Format.CONFIG, config.getBytes(UTF_8)),
                seed(Format.CONFIG, (config.replaceAll("#.*\n", "") + OPTIONAL_SETTINGS).getBytes(UTF_8)),
                seed(Format.IDENTITY, identity),
                seed(Format.WALLET, wallets.get(0).toKeyFile()),
                seed(Format.WALLET, new String(wallets.get(0).toKeyFile(), UTF_8).getBytes(UTF_16)),
                seed(Format.WALLET, wallets.get(1).toKeyFile()));
    }

    @Override
    public boolean run(byte[] input) throws IOException {
        Step step = Step.of(input);
        return switch (Format.values()[step.choice() % Format.values().length]) {
            case GENESIS -> isGenesis(step.body());
            case CONFIG -> isConfig(step.body());
            case IDENTITY ->
                read(identityFile, step.body(), path -> Home.read(home.folder()))
                        .isPresent();
            case WALLET -> isWallet(step.body());
            case MEMBER -> read(file, step.body(), MemberFile::read).isPresent();
        };
    }

    @Override
    public long fixedAllocation() {
        return 16 << 20;
    }

    private boolean isGenesis(byte[] bytes) throws IOException {
        Optional<Genesis> read = read(file, bytes, GenesisFile::read);
        if (read.isEmpty()) return false;
        Genesis genesis = read.get();
        require(genesis.parameters().quorum() > 0 && genesis.keySchedule().batchBytes() > 0, "a node can use it");
        Genesis again =
                GenesisFile.read(Files.write(file, GenesisFile.text(genesis).getBytes(UTF_8)));
        require(again.networkId().equals(genesis.networkId()), "a rewritten genesis is the same network");
        return true;
    }

    private boolean isConfig(byte[] bytes) throws IOException {
        byte[] whole = (LISTEN + new String(bytes, UTF_8).replace("\0", "")).getBytes(UTF_8);
        int validators = RealKeys.PUBLIC.size();
        Optional<NodeConfig> read = read(file, whole, path -> ConfigFile.read(path, validators));
        if (read.isEmpty()) return false;
        NodeConfig again =
                ConfigFile.read(Files.write(file, ConfigFile.text(read.get()).getBytes(UTF_8)), validators);
        require(again.peers().equals(read.get().peers()), "a rewritten config has the same peers");
        require(
                again.follow().equals(read.get().follow())
                        && again.addresses().equals(read.get().addresses()),
                "a rewritten config has the same sources and overrides");
        require(Objects.equals(again.http(), read.get().http()), "a rewritten config has the same HTTP settings");
        return true;
    }

    private boolean isWallet(byte[] bytes) {
        Address address;
        try {
            address = WalletKey.fromKeyFile(bytes).address();
        } catch (IllegalArgumentException e) {
            return false;
        }
        require(wallets.stream().anyMatch(key -> key.address().equals(address)), "a damaged key file gives no key");
        return true;
    }

    private <T> Optional<T> read(Path path, byte[] bytes, Function<Path, T> reader) throws IOException {
        Files.write(path, bytes);
        try {
            return Optional.of(reader.apply(path));
        } catch (InputException e) {
            require(e.getMessage().startsWith(file.getParent().toString()), "a refusal names the file");
            return Optional.empty();
        }
    }

    private static byte[] seed(Format format, byte[] file) {
        return new Step(format.ordinal(), file).toBytes();
    }
}
