package dev.afterglow.net.internal.common;

import java.io.IOException;
import java.net.InetSocketAddress;

/** Something else listens on the port that a transport was to take. */
public final class PortInUseException extends IOException {
    private static final long serialVersionUID = 1;

    private final int port;

    public PortInUseException(String protocol, InetSocketAddress address, Throwable cause) {
        super(protocol + " port " + address.getPort() + " on " + address.getHostString() + " is already in use", cause);
        this.port = address.getPort();
    }

    public int port() {
        return port;
    }
}
