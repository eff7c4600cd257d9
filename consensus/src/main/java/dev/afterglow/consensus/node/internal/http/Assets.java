package dev.afterglow.consensus.node.internal.http;

import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The dashboard's files. Only those listed here can be asked for. */
final class Assets {
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
    private static final Map<String, String> RESOURCES = Map.of(
            "/", "dashboard/index.html",
            "/dashboard.css", "dashboard/dashboard.css",
            "/dashboard.js", "dashboard/dashboard.js",
            "/explorer.js", "dashboard/explorer.js",
            "/common.js", "dashboard/common.js",
            "/icon.svg", "dashboard/icon.svg",
            "/uplot.js", UPLOT + "uPlot.iife.min.js",
            "/uplot.css", UPLOT + "uPlot.min.css");
    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");
    private static final Map<String, Reply> LOADED = new ConcurrentHashMap<>();

    private Assets() {}

    static @Nullable Reply find(String path) {
        String resource = RESOURCES.get(path);
        return resource == null ? null : LOADED.computeIfAbsent(resource, Assets::load);
    }

    private static Reply load(String resource) {
        String type = TYPES.get(resource.substring(resource.lastIndexOf('.') + 1)) + "; charset=utf-8";
        try (InputStream in = Objects.requireNonNull(Assets.class.getResourceAsStream(resource), resource)) {
            return new Reply(HttpResponseStatus.OK, type, Body.of(in.readAllBytes()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
