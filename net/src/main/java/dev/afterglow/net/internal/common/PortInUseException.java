package dev.afterglow.net.internal.common;

import io.netty.channel.unix.Errors;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;

/** Something else listens on the port that a transport was to take. */
public final class PortInUseException extends IOException {
    private static final long serialVersionUID = 1;
    private static final int LINUX_EADDRINUSE = 98;

    public PortInUseException(String protocol, InetSocketAddress address, Throwable cause) {
        super(protocol + " port " + address.getPort() + " on " + address.getHostString() + " is already in use", cause);
    }

    /**
     * Tells whether a failure to bind means that the port is taken. The JDK gives no error number, and words the error
     * in the system's language, so its words are compared with those of a clash that is caused on purpose.
     */
    public static boolean isCause(Throwable failure) {
        if (failure instanceof Errors.NativeIoException error) return Math.abs(error.expectedErr()) == LINUX_EADDRINUSE;
        if (!(failure instanceof BindException)) return false;
        try (ServerSocketChannel first = ServerSocketChannel.open();
                ServerSocketChannel second = ServerSocketChannel.open()) {
            first.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
            try {
                second.bind(first.getLocalAddress());
                return false;
            } catch (BindException clash) {
                return reasonOf(clash).equals(reasonOf(failure));
            }
        } catch (IOException e) {
            return false;
        }
    }

    /** The JDK may add the address after a colon. */
    private static String reasonOf(Throwable failure) {
        return String.valueOf(failure.getMessage()).split(":", 2)[0];
    }
}
