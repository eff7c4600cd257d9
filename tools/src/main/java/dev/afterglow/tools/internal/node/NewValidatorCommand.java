package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.home.MemberFile;
import dev.afterglow.consensus.node.internal.home.NetworkPlan;
import dev.afterglow.consensus.node.internal.home.NewValidator;
import dev.afterglow.consensus.node.internal.http.HttpSettings;
import dev.afterglow.consensus.node.internal.text.HostPort;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.store.StoreException;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.Subcommand;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Makes a validator where it is to run, so that its secret never travels. */
@Command(
        name = "new",
        description = "Make a validator's home, with a fresh identity, its journal and the public validator.json.",
        footer = {
            NewValidatorCommand.EXAMPLE,
            "  afterglow validator new --home /data --listen 0.0.0.0:7400 --advertise node0.example:7400"
        })
final class NewValidatorCommand extends Subcommand {
    static final String EXAMPLE = "  afterglow validator new --home alice --listen 10.0.0.5:7400 --http 127.0.0.1:7401";

    /** Spellings of the address that stands for all of a machine's. */
    private static final String EVERY_INTERFACE = "[0.:]+";

    @Option(names = "--home", paramLabel = "DIR", required = true, description = "The folder to write.")
    Path home = Path.of("");

    @Option(
            names = "--listen",
            paramLabel = "HOST:PORT",
            required = true,
            description = "Where peers reach it, on UDP and TCP. With --advertise, only where it binds.")
    String listen = "";

    @Option(
            names = "--advertise",
            paramLabel = "HOST:PORT",
            description = "Where peers reach it, if that is not --listen. The name need not resolve yet.")
    @Nullable
    String advertise;

    @Option(
            names = "--http",
            paramLabel = "HOST:PORT",
            description = "Where to serve RPC and the dashboard (default: nowhere).")
    @Nullable
    String http;

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    private record Made(String id, String address, String home, String file) {}

    @Override
    protected void run() throws IOException {
        if (home.toString().isEmpty()) throw new InputException("--home is empty; name a folder");
        InetSocketAddress reached =
                advertise == null ? HostPort.ofOption("--listen", listen) : HostPort.ofOption("--advertise", advertise);
        if (reached.getHostString().matches(EVERY_INTERFACE)) {
            throw new InputException("peers cannot dial " + HostPort.format(reached)
                    + "; name this machine as they know it, with --advertise");
        }
        Validator member;
        try {
            member = NewValidator.create(home, config(reached), HostPort.format(reached));
        } catch (IllegalArgumentException e) {
            throw new InputException(String.valueOf(e.getMessage()), e);
        } catch (StoreException e) {
            throw NodeFailures.explain(e);
        }
        Path file = home.resolve(MemberFile.NAME);
        if (json) {
            Json.print(out(), new Made(member.id(), member.address(), home.toString(), file.toString()));
            return;
        }
        out().println("Made validator " + member.id() + ", reached at " + member.address() + ".");
        out().println("Give " + file + " to whoever runs 'afterglow genesis' or 'afterglow validator add'.");
        out().println("All else in " + home + " stays here: keep the key secret, and never copy the journal.");
    }

    private NodeConfig config(InetSocketAddress reached) {
        InetSocketAddress bound = advertise == null
                ? new InetSocketAddress(NetworkPlan.listenAddress(reached.getHostString()), reached.getPort())
                : HostPort.toBind("--listen", listen);
        InetSocketAddress served = http == null ? null : HostPort.toBind("--http", http);
        if (served != null && served.getPort() == bound.getPort()) {
            throw new InputException("--listen and --http need different ports, not both " + bound.getPort());
        }
        return new NodeConfig(bound, List.of(), NodeConfig.defaultVerifyThreads())
                .withHttp(served == null ? null : HttpSettings.at(served).alsoAllowingHost(reached.getHostString()));
    }
}
