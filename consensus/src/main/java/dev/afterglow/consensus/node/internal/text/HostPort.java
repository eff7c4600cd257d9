package dev.afterglow.consensus.node.internal.text;

import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An address as people write it: {@code host:port}, with an IPv6 host in brackets. */
public final class HostPort {
    private static final int HIGHEST_PORT = 65_535;
    private static final Pattern ADDRESS = Pattern.compile("(?:\\[([\\w:.%-]+)]|([\\w.-]+)):(\\d{1,5})");

    /** Completes "must be". */
    public static final String FORM =
            "a host and a port from 1 to " + HIGHEST_PORT + ", as in \"10.0.0.5:7400\" or \"[::1]:7400\"";

    private HostPort() {}

    /** Returns the address, with its name not looked up, or nothing if the text is not of this form. */
    public static Optional<InetSocketAddress> parse(String text) {
        Matcher parts = ADDRESS.matcher(text.strip());
        int port = parts.matches() ? Integer.parseInt(parts.group(3)) : 0;
        return port < 1 || port > HIGHEST_PORT
                ? Optional.empty()
                : Optional.of(InetSocketAddress.createUnresolved(
                        parts.group(1) != null ? parts.group(1) : parts.group(2), port));
    }

    /** Reads the value of an option that names a peer. */
    public static InetSocketAddress ofOption(String option, String text) {
        return parse(text).orElseThrow(() -> new InputException(option + " must be " + FORM + ", not '" + text + "'"));
    }

    /** Reads the value of an option that names where to listen, and looks its host up. */
    public static InetSocketAddress toBind(String option, String text) {
        InetSocketAddress written = ofOption(option, text);
        InetSocketAddress resolved = new InetSocketAddress(written.getHostString(), written.getPort());
        if (resolved.isUnresolved()) {
            throw new InputException(option + " names the unknown host " + written.getHostString());
        }
        return resolved;
    }

    public static String format(InetSocketAddress address) {
        String host = address.getHostString();
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + address.getPort();
    }
}
