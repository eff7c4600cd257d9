package dev.afterglow.consensus.core.internal;

import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * Verifies messages whose signatures add up, with one check for all that say the same. A group that fails is halved
 * until the false ones stand alone.
 *
 * <p>Two byzantine voters can make signatures that are false alone and true together. Counting them is sound, as both
 * could have signed properly, but <b>only the sum of whole groups is known to verify</b>.
 */
public final class Bisection {
    private Bisection() {}

    /** Tells which messages lie in a group that holds. Each group given to the test has one {@link Statement#shared}. */
    public static boolean[] verify(List<Signed> messages, Predicate<List<Signed>> holdTogether) {
        Map<Statement, List<Integer>> groups = new LinkedHashMap<>();
        for (int i = 0; i < messages.size(); i++) {
            groups.computeIfAbsent(messages.get(i).statement().shared(), absent -> new ArrayList<>())
                    .add(i);
        }
        boolean[] valid = new boolean[messages.size()];
        Deque<List<Integer>> open = new ArrayDeque<>(groups.values());
        for (List<Integer> group = open.poll(); group != null; group = open.poll()) {
            if (holdTogether.test(group.stream().map(messages::get).toList())) {
                group.forEach(position -> valid[position] = true);
            } else if (group.size() > 1) {
                open.add(group.subList(0, group.size() / 2));
                open.add(group.subList(group.size() / 2, group.size()));
            }
        }
        return valid;
    }
}
