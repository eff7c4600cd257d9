package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.node.internal.http.Caller;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;

/** Clients that ask one node for more memory than it has, and count what they are told. */
final class GreedyClients {
    static final int BATCHES = 4;
    static final int MISSHAPEN = 24;
    static final int UNFINISHED = 250;

    private static final int BODY_LIMIT = 1 << 20;
    private static final byte[] ALMOST_A_BODY = new byte[BODY_LIMIT - 1];
    private static final byte[] EMPTY_OBJECTS = call(
                    "getBlock", "[" + String.join(",", Collections.nCopies(349_000, "{}")) + "]")
            .getBytes(StandardCharsets.US_ASCII);

    /** What became of a request. */
    enum Outcome {
        /** A batch got its proofs, or as many as a limit allowed and errors for the rest. */
        PROOFS,
        /** The parameter was refused. */
        WRONG_PARAMETER,
        /** The node said that it has no room. */
        TURNED_AWAY,
        /** The node waited for the last byte of a body. */
        LEFT_WAITING,
        /** Anything else, which is wrong. */
        UNEXPLAINED
    }

    private final Map<Outcome, Long> outcomes = new ConcurrentSkipListMap<>();

    long count(Outcome outcome) {
        return outcomes.getOrDefault(outcome, 0L);
    }

    /** Asks for 256 proofs on each of a few connections, sends parameters that would make huge trees, and only then reads. */
    void askForTooMuch(PlainNode node, long finalizedSlot) throws IOException {
        byte[] batch = Collections.nCopies(256, call("getFinalityProof", Long.toString(finalizedSlot)))
                .toString()
                .getBytes(StandardCharsets.US_ASCII);
        List<Socket> sockets = new ArrayList<>();
        try {
            for (int i = 0; i < BATCHES + MISSHAPEN; i++) {
                byte[] body = i < BATCHES ? batch : EMPTY_OBJECTS;
                sockets.add(send(node, body.length, body));
            }
            for (Socket socket : sockets) judge(socket);
        } finally {
            for (Socket socket : sockets) socket.close();
        }
    }

    /** Sends all but the last byte of the largest body on many connections, and keeps them open until it is closed. */
    Closeable leaveBodiesUnfinished(PlainNode node) throws IOException {
        List<Socket> sockets = new ArrayList<>();
        for (int i = 0; i < UNFINISHED; i++) sockets.add(send(node, BODY_LIMIT, ALMOST_A_BODY));
        return () -> {
            for (Socket socket : sockets) {
                try (socket) {
                    socket.setSoTimeout(1);
                    judge(socket);
                } catch (SocketTimeoutException silent) {
                    note(Outcome.LEFT_WAITING);
                }
            }
        };
    }

    private static Socket send(PlainNode node, int length, byte[] body) throws IOException {
        Socket socket = node.connect();
        try {
            socket.getOutputStream().write(PlainNode.postHead(length));
            socket.getOutputStream().write(body);
        } catch (SocketException hungUp) {
            // What the node said before that is still to be read.
        }
        return socket;
    }

    private void judge(Socket socket) throws IOException {
        byte[] buffer = new byte[64 << 10];
        int length = 0;
        try {
            for (int read = 0; read >= 0 && length < buffer.length; ) {
                read = socket.getInputStream().read(buffer, length, buffer.length - length);
                length += Math.max(0, read);
            }
            socket.getInputStream().transferTo(OutputStream.nullOutputStream());
        } catch (SocketException reset) {
            // Judged by what came before.
        }
        String start = new String(buffer, 0, length, StandardCharsets.US_ASCII);
        if (start.contains("\"headers\"")) {
            note(Outcome.PROOFS);
        } else if (start.contains("-32602")) {
            note(Outcome.WRONG_PARAMETER);
        } else if (start.contains(Caller.NO_MEMORY) || start.contains("too many connections")) {
            note(Outcome.TURNED_AWAY);
        } else {
            note(Outcome.UNEXPLAINED);
        }
    }

    private void note(Outcome outcome) {
        outcomes.merge(outcome, 1L, Long::sum);
    }

    private static String call(String method, String parameter) {
        return "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"" + method + "\",\"params\":[" + parameter + "]}";
    }

    @Override
    public String toString() {
        return outcomes.toString();
    }
}
