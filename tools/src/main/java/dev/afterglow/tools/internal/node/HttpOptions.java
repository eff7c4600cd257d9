package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.node.internal.http.HttpAccess;
import dev.afterglow.consensus.node.internal.http.HttpSettings;
import dev.afterglow.consensus.node.internal.text.InputException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that open the HTTP port to containers and web pages. */
public final class HttpOptions {
    @Option(
            names = "--http-host",
            paramLabel = "ADDRESS",
            description =
                    "Serve HTTP, which has no authentication, on this address; 0.0.0.0 stands for all (default: 127.0.0.1).")
    @Nullable
    String host;

    @Option(
            names = "--allow-origin",
            paramLabel = "URL",
            description = "Let web pages of this origin call the node; '*' allows all. May be repeated.")
    List<String> origins = new ArrayList<>();

    @Option(
            names = "--allow-host",
            paramLabel = "NAME",
            description = "Let clients call the node by this host name; '*' allows all. May be repeated.")
    List<String> hosts = new ArrayList<>();

    /** Checks the options for nodes that may run on other machines. */
    public HttpAccess access() {
        require("--allow-origin", origins, HttpSettings.ORIGIN);
        require("--allow-host", hosts, HttpSettings.HOST);
        return new HttpAccess(host == null ? null : resolve(host), origins, hosts);
    }

    /** Checks the options for nodes that run on this machine. */
    public HttpAccess accessHere() {
        HttpAccess access = access();
        if (access.host() != null) {
            try {
                new ServerSocket(0, 1, access.host()).close();
            } catch (IOException e) {
                throw new InputException(
                        "--http-host must be an address of this machine, or 0.0.0.0 for all; cannot listen on " + host
                                + ": " + InputException.reason(e),
                        e);
            }
        }
        return access;
    }

    private static void require(String option, List<String> names, HttpSettings.Form form) {
        if (names.size() > HttpSettings.MOST_NAMES) {
            throw new InputException(option + " may be given at most " + HttpSettings.MOST_NAMES + " times");
        }
        for (String name : names) {
            if (!form.admits(name))
                throw new InputException(option + " must be " + form.expected() + ", not '" + name + "'");
        }
    }

    private static InetAddress resolve(String host) {
        try {
            if (host.isBlank()) throw new UnknownHostException(host);
            return InetAddress.getByName(host);
        } catch (UnknownHostException e) {
            throw new InputException(
                    "--http-host must be an address without a port, such as 0.0.0.0, not '" + host + "'", e);
        }
    }
}
