package dev.afterglow.consensus.node.internal.http;

import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import io.netty.util.AsciiString;

/** Netty's decoder, with our limits on a request's head, and the reply to one that it cannot decode. */
final class RequestDecoder extends HttpRequestDecoder {
    private static final int MAX_LINE_BYTES = 4 << 10;
    private static final int MAX_HEADER_BYTES = 8 << 10;

    /** A field of four bytes takes a hundred once it is decoded. */
    private static final int MAX_FIELDS = 128;

    private int fields;

    RequestDecoder() {
        super(new HttpDecoderConfig()
                .setMaxInitialLineLength(MAX_LINE_BYTES)
                .setMaxHeaderSize(MAX_HEADER_BYTES)
                .setMaxChunkSize(PartialMessage.MAX_BYTES));
    }

    static Reply refusal(HttpObject undecodable) {
        Throwable cause = undecodable.decoderResult().cause();
        if (cause instanceof TooLongHttpHeaderException) {
            return Reply.text(
                    HttpResponseStatus.REQUEST_HEADER_FIELDS_TOO_LARGE,
                    "the headers are over the limit of 8 KiB or " + MAX_FIELDS + " fields");
        }
        return cause instanceof TooLongHttpLineException && undecodable instanceof HttpRequest
                ? Reply.text(HttpResponseStatus.REQUEST_URI_TOO_LONG, "the request line is over the limit of 4 KiB")
                : Reply.text(HttpResponseStatus.BAD_REQUEST, "this is not a well-formed HTTP request");
    }

    @Override
    protected HttpMessage createMessage(String[] initialLine) throws Exception {
        fields = 0;
        return super.createMessage(initialLine);
    }

    @Override
    protected AsciiString splitHeaderName(byte[] line, int start, int length) {
        if (++fields > MAX_FIELDS) throw new TooLongHttpHeaderException();
        return super.splitHeaderName(line, start, length);
    }
}
