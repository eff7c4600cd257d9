package dev.afterglow.consensus.node.internal.http;

import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The dashboard's files. Only those listed here can be asked for. */
final class Assets {
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
    private static final Set<String> DASHBOARD = Set.of(
            "/dashboard.css",
            "/icon.svg",
            "/dashboard.js",
            "/common.js",
            "/accounts.js",
            "/events.js",
            "/explorer.js",
            "/slots.js",
            "/validators.js",
            "/views.js");
    private static final Map<String, String> OTHERS = Map.of(
            "/",
            "dashboard/index.html",
            "/uplot.js",
            UPLOT + "uPlot.iife.min.js",
            "/uplot.css",
            UPLOT + "uPlot.min.css");
    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");
    private static final Map<String, Reply> LOADED = new ConcurrentHashMap<>();

    private Assets() {}

    static @Nullable Reply find(String path) {
        String resource = DASHBOARD.contains(path) ? "dashboard" + path : OTHERS.get(path);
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
