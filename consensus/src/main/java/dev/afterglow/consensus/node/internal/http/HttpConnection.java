package dev.afterglow.consensus.node.internal.http;

import io.netty.buffer.ByteBufHolder;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Answers one connection's requests in order, each once the reply to the one before has left. */
final class HttpConnection extends ClientConnection {
    private static final int STANDING_IDLE_SECONDS = 2;
    private static final Reply TOO_LARGE =
            Reply.text(HttpResponseStatus.REQUEST_ENTITY_TOO_LARGE, "the body is over the limit of 1 MiB");
    private static final Reply OUT_OF_MEMORY = Reply.text(HttpResponseStatus.SERVICE_UNAVAILABLE, NO_MEMORY);

    /** What to send next, once all before it has left. */
    private final Queue<Runnable> turns = new ArrayDeque<>();

    /** The request whose body is arriving. */
    private @Nullable RequestHead arriving;

    private boolean seated;
    private boolean answering;
    private boolean refused;

    private HttpConnection(SocketChannel channel, ServerState server) {
        super(channel, server);
    }

    static void attach(SocketChannel channel, ServerState server) {
        HttpConnection connection = new HttpConnection(channel, server);
        connection.seated = server.seats().admit(connection) && connection.reserve(OWN_BYTES);
        channel.pipeline().addLast(new HttpResponseEncoder(), new RequestDecoder(), connection);
        connection.watchIdleness(connection.seated ? IDLE_SECONDS : STANDING_IDLE_SECONDS);
    }

    @Override
    void onMessage(Object message) {
        if (refused || !(message instanceof HttpObject part)) return;
        if (part.decoderResult().isFailure()) {
            refuse(RequestDecoder.refusal(part), arriving);
        } else if (part instanceof HttpRequest request) {
            onHead(request);
        } else if (part instanceof HttpContent content && arriving != null) {
            onContent(arriving, content);
        }
    }

    private void onHead(HttpRequest request) {
        RequestHead head = RequestHead.of(request);
        String forbidden = server.guard().refusal(head.host(), head.origin());
        long length = HttpUtil.getContentLength(request, 0L);
        if (forbidden != null) {
            refuse(Reply.text(HttpResponseStatus.FORBIDDEN, forbidden), null);
        } else if (!seated) {
            Reply full = Reply.text(
                    HttpResponseStatus.SERVICE_UNAVAILABLE, server.seats().refusal());
            refuse(Routes.isProbe(head) ? Routes.probe(head, server) : full, head);
        } else if (head.path().equals("/ws")) {
            upgrade(request, head);
        } else if (length > PartialMessage.MAX_BYTES) {
            refuse(TOO_LARGE, head);
        } else if (!partial.expect((int) length)) {
            refuse(OUT_OF_MEMORY, head);
        } else {
            arriving = head;
            beginReceiving();
            if (HttpUtil.is100ContinueExpected(request)) enqueue(this::askForBody);
        }
    }

    private void onContent(RequestHead head, HttpContent content) {
        if (partial.wouldBeTooLong(content.content())) {
            refuse(TOO_LARGE, head);
        } else if (!partial.append(content.content())) {
            refuse(OUT_OF_MEMORY, head);
        } else if (content instanceof LastHttpContent) {
            arriving = null;
            endReceiving();
            onRequest(head, partial.take());
        }
    }

    private void onRequest(RequestHead head, byte[] body) {
        long waiting = answering ? (long) head.bytes() + body.length : 0;
        if (!reserve(waiting)) {
            refuse(OUT_OF_MEMORY, head);
            return;
        }
        enqueue(() -> {
            release(waiting);
            inTurn(body.length, () -> answer(head, body));
        });
    }

    private void answer(RequestHead head, byte[] body) {
        whenAnswered(
                Routes.answer(head, body, this, server),
                reply -> reply.sizeFor(head),
                reply -> replies.send(
                        reply.toResponse(head, head.keepAlive()), head.keepAlive() ? this::nextTurn : this::close));
    }

    private void askForBody() {
        payThen(
                0,
                () -> replies.send(
                        new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE),
                        this::nextTurn));
    }

    private void upgrade(HttpRequest request, RequestHead head) {
        Reply refusal = answering
                ? Reply.text(HttpResponseStatus.BAD_REQUEST, "wait for the earlier replies before opening a WebSocket")
                : WebSocketUpgrade.refusal(request);
        if (refusal != null) {
            refuse(refusal, head);
            return;
        }
        forget();
        WebSocketConnection.takeOver(this, request);
    }

    /** Ends the connection with this reply, after those to the requests before. */
    private void refuse(Reply reply, @Nullable RequestHead head) {
        refused = true;
        arriving = null;
        stopDecoding();
        enqueue(() -> endWith(reply.toResponse(head, false)));
    }

    private void enqueue(Runnable turn) {
        if (answering) {
            turns.add(turn);
            channel.config().setAutoRead(false);
        } else {
            answering = true;
            turn.run();
        }
    }

    private void nextTurn() {
        markActive();
        Runnable turn = turns.poll();
        if (turn != null) {
            turn.run();
        } else if (channel.isInputShutdown()) {
            close();
        } else {
            answering = false;
            channel.config().setAutoRead(true);
        }
    }

    @Override
    void onInputEnded() {
        if (arriving != null) {
            refuse(Reply.text(HttpResponseStatus.BAD_REQUEST, "the request ended before its body did"), arriving);
        } else if (!answering) {
            close();
        }
    }

    @Override
    void onIdle() {
        if (arriving != null && !answering) {
            String limit = "the request did not arrive whole within " + IDLE_SECONDS + " s";
            refuse(Reply.text(HttpResponseStatus.REQUEST_TIMEOUT, limit), arriving);
        } else {
            close();
        }
    }

    @Override
    ByteBufHolder overloaded(String reason) {
        return Reply.text(HttpResponseStatus.SERVICE_UNAVAILABLE, reason).toResponse(arriving, false);
    }

    @Override
    void forget() {
        turns.clear();
        super.forget();
    }

    @Override
    public boolean canPush() {
        return false;
    }

    @Override
    public void push(byte[] message) {
        throw new IllegalStateException("plain HTTP cannot be pushed to");
    }
}
