package dev.afterglow.consensus.node.internal.client;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.JsonSerializable;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.jsontype.TypeSerializer;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.afterglow.consensus.client.RpcException;
import dev.afterglow.consensus.node.internal.text.InputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ConnectException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Calls one node over HTTP. Blocking and thread-safe; connections are kept alive, and no call is ever sent twice. */
public final class RpcClient {
    private static final int CONNECT_MILLIS = 5_000;

    /** Longer than a node ever holds a call that waits for finality. */
    private static final int REPLY_MILLIS = 70_000;

    private static final int MOST_REPLY_BYTES = 64 << 20;
    private static final int TYPICAL_CALL_BYTES = 2_400;
    private static final int HIGHEST_PORT = 65_535;
    private static final ObjectMapper JSON = new ObjectMapper();

    /** One call of a batch. Parameters are strings, numbers, maps, or byte arrays, which travel as base64. */
    public record Call(String method, List<?> params) {}

    /** What one call of a batch came to. */
    public record Reply(JsonNode message) {
        /** Returns the result, which may be a JSON null, or throws the node's error. */
        public JsonNode result() throws RpcException {
            JsonNode error = message.path("error");
            if (error.isObject()) {
                throw new RpcException(
                        error.path("code").asInt(), error.path("message").asText());
            }
            return message.path("result");
        }
    }

    /** A result that the node worked out between these two readings of our {@link System#nanoTime}. */
    public record Timed(JsonNode result, long sentNanos, long answeredNanos) {}

    private final URI address;
    private final int replyMillis;

    public RpcClient(URI address) {
        this(address, Duration.ofMillis(REPLY_MILLIS));
    }

    /** Makes a client that waits this long for a reply. */
    public RpcClient(URI address, Duration patience) {
        this.address = address;
        this.replyMillis = Math.toIntExact(patience.toMillis());
    }

    /** Reads an address as people write it, with or without {@code http://}. Throws {@link InputException}. */
    public static RpcClient of(String address) {
        String text = address.strip();
        try {
            URI uri = new URI(text.contains("://") ? text : "http://" + text);
            if (uri.getHost() != null && uri.getScheme().matches("(?i)https?") && uri.getPort() <= HIGHEST_PORT) {
                return new RpcClient(uri);
            }
        } catch (URISyntaxException e) {
            // The same complaint as for any other address that will not do.
        }
        throw new InputException("'" + address + "' is not a node's address, such as http://127.0.0.1:7401");
    }

    /** Returns bytes as a parameter that is encoded once, however often it is sent. */
    public static Object encoded(byte[] bytes) {
        byte[] base64 = Base64.getEncoder().encode(bytes);
        return new JsonSerializable.Base() {
            @Override
            public void serialize(JsonGenerator out, SerializerProvider provider) throws IOException {
                out.writeRawUTF8String(base64, 0, base64.length);
            }

            @Override
            public void serializeWithType(JsonGenerator out, SerializerProvider provider, TypeSerializer type)
                    throws IOException {
                serialize(out, provider);
            }
        };
    }

    public URI address() {
        return address;
    }

    /**
     * Returns the call's result, which may be a JSON null.
     *
     * @throws RpcException if the node answers with an error
     * @throws IOException naming the node and the cause, if there is no answer
     */
    public JsonNode call(String method, Object... params) throws IOException {
        return timed(method, params).result();
    }

    /** Like {@link #call}, with the times of the exchange alone: connecting and parsing are left out. */
    public Timed timed(String method, Object... params) throws IOException {
        Timed answer = post(write(List.of(new Call(method, List.of(params))), false));
        return new Timed(reply(answer.result()).result(), answer.sentNanos(), answer.answeredNanos());
    }

    /** Sends the calls in one request, and returns their replies in the same order. */
    public List<Reply> batch(List<Call> calls) throws IOException {
        JsonNode answer = post(write(calls, true)).result();
        if (!answer.isArray()) {
            // The batch was refused as a whole.
            reply(answer).result();
            throw notANode();
        }
        Map<Integer, JsonNode> byId = new HashMap<>();
        answer.forEach(message -> byId.put(message.path("id").asInt(-1), message));
        List<Reply> replies = new ArrayList<>();
        for (int id = 0; id < calls.size(); id++) {
            replies.add(reply(byId.getOrDefault(id, MissingNode.getInstance())));
        }
        return replies;
    }

    private static ByteArrayOutputStream write(List<Call> calls, boolean batch) throws IOException {
        ByteArrayOutputStream body = new ByteArrayOutputStream(TYPICAL_CALL_BYTES * calls.size());
        try (JsonGenerator out = JSON.createGenerator(body)) {
            if (batch) {
                out.writeStartArray();
            }
            for (int id = 0; id < calls.size(); id++) {
                out.writeStartObject();
                out.writeStringField("jsonrpc", "2.0");
                out.writeNumberField("id", id);
                out.writeStringField("method", calls.get(id).method());
                out.writePOJOField("params", calls.get(id).params());
                out.writeEndObject();
            }
            if (batch) {
                out.writeEndArray();
            }
        }
        return body;
    }

    private Reply reply(JsonNode message) throws IOException {
        if (!message.has("result") && !message.path("error").isObject()) {
            throw notANode();
        }
        return new Reply(message);
    }

    private Timed post(ByteArrayOutputStream request) throws IOException {
        HttpURLConnection connection = (HttpURLConnection) address.toURL().openConnection();
        int status;
        byte[] body;
        long sent;
        long answered;
        try {
            sent = send(connection, request);
            status = connection.getResponseCode();
            answered = System.nanoTime();
            try (InputStream in = status >= HttpURLConnection.HTTP_BAD_REQUEST
                    ? connection.getErrorStream()
                    : connection.getInputStream()) {
                body = in == null ? new byte[0] : in.readNBytes(MOST_REPLY_BYTES + 1);
            }
        } catch (IOException e) {
            throw new IOException("no answer from " + address + ": " + explain(e), e);
        }
        if (status != HttpURLConnection.HTTP_OK) {
            String text = new String(body, 0, Math.min(body.length, 200), StandardCharsets.UTF_8);
            throw new IOException(address + " answered with HTTP status " + status
                    + text.lines().findFirst().map(line -> ": " + line).orElse(""));
        }
        if (body.length > MOST_REPLY_BYTES) {
            throw new IOException(address + " answered with more than " + (MOST_REPLY_BYTES >> 20) + " MiB");
        }
        try {
            return new Timed(JSON.readTree(body), sent, answered);
        } catch (JsonProcessingException e) {
            throw notANode();
        }
    }

    /** Returns a time before the body left, and so before the node could act on it. */
    private long send(HttpURLConnection connection, ByteArrayOutputStream body) throws IOException {
        connection.setConnectTimeout(CONNECT_MILLIS);
        connection.setReadTimeout(replyMillis);
        connection.setInstanceFollowRedirects(false);
        connection.setRequestProperty("Content-Type", "application/json");
        connection.setDoOutput(true);
        // Without this the JDK repeats a POST whose connection broke, and an airdrop would be paid twice.
        connection.setFixedLengthStreamingMode(body.size());
        try (OutputStream out = connection.getOutputStream()) {
            long now = System.nanoTime();
            body.writeTo(out);
            return now;
        }
    }

    private static String explain(IOException failure) {
        if (failure instanceof UnknownHostException) {
            return "unknown host";
        }
        String reason = InputException.reason(failure);
        return failure instanceof ConnectException
                ? reason + "; is a node running there?"
                : reason + "; a node serves HTTP on the port after its peer port";
    }

    private IOException notANode() {
        return new IOException(address + " does not answer in JSON-RPC, as a node would");
    }
}
