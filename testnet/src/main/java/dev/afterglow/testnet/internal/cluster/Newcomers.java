package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.Launch;
import dev.afterglow.consensus.node.internal.home.NewValidator;
import dev.afterglow.consensus.node.internal.http.HttpSettings;
import dev.afterglow.consensus.node.internal.text.HostPort;
import dev.afterglow.net.internal.Ports;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;

/** Makes the homes of nodes that join a local network after its genesis. */
public final class Newcomers {
    private static final int MOST_SOURCES = 8;

    private Newcomers() {}

    /** Writes the next home beside these, with a fresh identity and free ports. It follows the latest of them. */
    public static Home after(List<Home> homes) throws IOException {
        int port = freePort(homes);
        NodeConfig config = new NodeConfig(PortRange.address(port), List.of(), 1)
                .withFollow(homes.stream()
                        .skip(Math.max(0, homes.size() - MOST_SOURCES))
                        .map(home -> home.config().listen())
                        .toList())
                .withHttp(HttpSettings.at(PortRange.address(port + 1)));
        Path first = homes.get(0).folder();
        Path folder = Home.folderOf(first.resolve("..").normalize(), homes.size());
        NewValidator.create(folder, config, HostPort.format(config.listen()));
        Home home = Home.read(folder, new Launch(first.resolve(GenesisFile.NAME), UnaryOperator.identity()));
        home.settle();
        return home;
    }

    /** The ports of a stopped node are free too, but it may want them back. */
    private static int freePort(List<Home> homes) throws IOException {
        while (true) {
            int port = Ports.freeRange(2);
            if (homes.stream().noneMatch(home -> Math.abs(home.config().listen().getPort() - port) < 2)) return port;
        }
    }
}
