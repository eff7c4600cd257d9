package dev.afterglow.consensus.node.internal.http;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** All that is kept of a request's line and headers. */
record RequestHead(
        HttpMethod method,
        String path,
        @Nullable String host,
        @Nullable String origin,
        boolean keepAlive) {
    private static final Pattern ABSOLUTE = Pattern.compile("(?i)https?://([^/?#]*)(.*)");
    private static final int OVERHEAD_BYTES = 256;

    static RequestHead of(HttpRequest request) {
        String target = request.uri();
        String host = request.headers().get(HttpHeaderNames.HOST);
        if (!target.startsWith("/")) {
            // RFC 9112, 3.2.2: the host of an absolute URL takes the place of the header.
            Matcher absolute = ABSOLUTE.matcher(target);
            if (absolute.matches()) {
                host = absolute.group(1);
                target = absolute.group(2).startsWith("/") ? absolute.group(2) : "/";
            }
        }
        return new RequestHead(
                request.method(),
                new QueryStringDecoder(target).rawPath(),
                host,
                request.headers().get(HttpHeaderNames.ORIGIN),
                HttpUtil.isKeepAlive(request));
    }

    boolean reads(String resource) {
        return path.equals(resource) && (method.equals(HttpMethod.GET) || method.equals(HttpMethod.HEAD));
    }

    /** Returns about how much memory this takes. */
    int bytes() {
        return OVERHEAD_BYTES
                + method.name().length()
                + path.length()
                + (host == null ? 0 : host.length())
                + (origin == null ? 0 : origin.length());
    }
}
