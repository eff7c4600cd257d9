package dev.afterglow.consensus.node.internal.follow;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What each source says that it holds, and what it has been asked. Sources take turns, and each has one request at a
 * time. A request that is slow to be answered goes to another source too, so none can hold the follower up for long.
 */
final class Sources {
    /** How long a source has to answer. */
    static final long PATIENCE = TimeUnit.SECONDS.toNanos(20);
    /** After this long a second source is asked. The wait doubles with each, since our own line may be what is slow. */
    static final long SECOND_OPINION = TimeUnit.SECONDS.toNanos(1);

    private static final long REST = TimeUnit.SECONDS.toNanos(1);
    private static final int MOST_DOUBLINGS = 3;

    private static final class Source {
        FollowMessage.Held held = new FollowMessage.Held(0, 0);
        FollowMessage.@Nullable Request request;
        long askedAt;
        long restsUntil = Long.MIN_VALUE;

        boolean canMeet(FollowMessage.Request wanted) {
            long top = wanted instanceof FollowMessage.BlockRequest blocks
                    ? blocks.block().slot()
                    : wanted.aboveSlot() + 1;
            return held.firstSlot() <= wanted.aboveSlot() + 1 && held.tipSlot() >= top;
        }
    }

    /** By link, in the order of their turns. */
    private final Map<Integer, Source> sources = new LinkedHashMap<>();

    /** Returns false for one that is known. */
    boolean add(int link) {
        return sources.putIfAbsent(link, new Source()) == null;
    }

    /** Returns false for one that is not known. */
    boolean remove(int link) {
        return sources.remove(link) != null;
    }

    List<Integer> links() {
        return List.copyOf(sources.keySet());
    }

    /** Returns, in rising order, the links that say they have got to this slot. */
    List<Integer> reaching(long slot) {
        return where(source -> source.held.tipSlot() >= slot).sorted().toList();
    }

    void onHeld(int link, FollowMessage.Held held) {
        change(link, source -> source.held = held);
    }

    /** Leaves a source alone for a moment, as it could not help. */
    void rest(int link, long now) {
        change(link, source -> source.restsUntil = now + REST);
    }

    void wake(int link) {
        change(link, source -> source.restsUntil = Long.MIN_VALUE);
    }

    /** Returns what a reply on this link answers, if anything. */
    FollowMessage.@Nullable Request takeRequest(int link) {
        Source source = sources.get(link);
        if (source == null) {
            return null;
        }
        FollowMessage.Request request = source.request;
        source.request = null;
        return request;
    }

    List<Integer> overdue(long now) {
        return where(source -> source.request != null && now - source.askedAt > PATIENCE)
                .toList();
    }

    /** Returns the link to which this request should go now, if any, and takes it as sent. */
    Optional<Integer> ask(FollowMessage.Request request, long now) {
        LongSummaryStatistics asked = sources.values().stream()
                .filter(source -> request.equals(source.request))
                .mapToLong(source -> source.askedAt)
                .summaryStatistics();
        if (asked.getCount() > 0
                && now - asked.getMax() < SECOND_OPINION << Math.min(asked.getCount() - 1, MOST_DOUBLINGS)) {
            return Optional.empty();
        }
        Optional<Integer> next = where(
                        source -> source.request == null && now >= source.restsUntil && source.canMeet(request))
                .findFirst();
        next.ifPresent(link -> {
            Source source = Objects.requireNonNull(sources.remove(link));
            source.request = request;
            source.askedAt = now;
            sources.put(link, source);
        });
        return next;
    }

    private Stream<Integer> where(Predicate<Source> test) {
        return sources.entrySet().stream()
                .filter(entry -> test.test(entry.getValue()))
                .map(Map.Entry::getKey);
    }

    private void change(int link, Consumer<Source> change) {
        Source source = sources.get(link);
        if (source != null) {
            change.accept(source);
        }
    }
}
