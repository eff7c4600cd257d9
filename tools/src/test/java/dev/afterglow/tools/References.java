package dev.afterglow.tools;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Which classes each class of the product names. It reads the class files themselves, since ArchUnit does not see the
 * use of a constant, which the compiler copies.
 */
final class References {
    private static final Pattern CLASS_NAME = Pattern.compile("(dev/afterglow|io/netty|org/rocksdb|java)/[\\w/]+");

    /** A nested class counts as the class around it. */
    private final Map<String, Set<String>> named = new TreeMap<>();

    References(JavaClasses product) {
        for (JavaClass type : product) {
            Set<String> others =
                    named.computeIfAbsent(type.getName().replaceFirst("\\$.*", ""), absent -> new TreeSet<>());
            try (InputStream in =
                    type.getSource().orElseThrow().getUri().toURL().openStream()) {
                CLASS_NAME
                        .matcher(new String(in.readAllBytes(), StandardCharsets.ISO_8859_1))
                        .results()
                        .map(MatchResult::group)
                        .forEach(name -> others.add(name.replace('/', '.')));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    Set<String> classes() {
        return named.keySet();
    }

    Set<String> namedBy(String name) {
        return named.getOrDefault(name, Set.of());
    }

    /** Returns a shortest path to each forbidden class that these classes lead to, however indirectly. */
    List<String> pathsBetween(Predicate<String> starts, Predicate<String> forbidden) {
        Map<String, String> paths = new HashMap<>();
        Queue<String> open = classes().stream().filter(starts).collect(Collectors.toCollection(ArrayDeque::new));
        if (open.isEmpty()) {
            throw new IllegalArgumentException("there is no class to start from");
        }
        open.forEach(name -> paths.put(name, name));
        List<String> found = new ArrayList<>();
        for (String from = open.poll(); from != null; from = open.poll()) {
            for (String to : namedBy(from)) {
                String path = paths.get(from) + " -> " + to;
                if (paths.putIfAbsent(to, path) != null) {
                    continue;
                }
                if (forbidden.test(to)) {
                    found.add(path);
                } else {
                    open.add(to);
                }
            }
        }
        return found;
    }
}
