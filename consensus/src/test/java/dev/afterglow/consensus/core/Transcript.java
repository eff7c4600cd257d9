package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Prints effects. Lines are sorted, so that a scenario says what the protocol requires and not the code's order. */
final class Transcript {
    /** What a scenario can ask to see, in the order of printing. Alarms always show. */
    enum Topic {
        DROPS,
        CERTIFICATES,
        READY,
        PROPOSALS,
        RELAYS,
        DISK,
        VOTES,
        APPROVALS,
        FINALITY,
        REQUESTS,
        STREAMS,
        ALARMS
    }

    private static final Comparator<String> NATURAL =
            Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder());

    private final BlockNames names;
    private final Map<Topic, Map<String, Map<String, Integer>>> lines = new EnumMap<>(Topic.class);
    private final Set<Topic> shown = EnumSet.of(Topic.ALARMS);

    Transcript(BlockNames names) {
        this.names = names;
    }

    static <E extends Enum<E>> E parse(Class<E> type, String word) {
        return Enum.valueOf(type, word.toUpperCase(Locale.ROOT).replace('-', '_'));
    }

    void show(String topics) {
        shown.retainAll(Set.of(Topic.ALARMS));
        Command.expand(topics).forEach(topic -> shown.add(parse(Topic.class, topic)));
    }

    void add(Effect effect) {
        if (effect instanceof Effect.Broadcast sent && sent.datagram() instanceof Signed message) {
            Statement statement = message.statement();
            add(message.kind().isVote() ? Topic.VOTES : Topic.APPROVALS, verb(statement), names.of(statement.block()));
        } else if (effect instanceof Effect.Broadcast sent) {
            add(
                    Topic.RELAYS,
                    "relay to all but v" + sent.except(),
                    Long.toString(sent.datagram().slot()));
        } else if (effect instanceof Effect.Dropped dropped) {
            add(Topic.DROPS, "drop " + word(dropped.reason()), "v" + dropped.peer());
        } else if (effect instanceof Effect.Certified raised) {
            String what =
                    word(raised.strength()) + " " + word(raised.certificate().type());
            add(Topic.CERTIFICATES, what, names.of(raised.certificate().block()));
        } else if (effect instanceof Effect.ParentReady ready) {
            add(Topic.READY, "parent-ready " + ready.slot(), names.of(ready.parent()));
        } else if (effect instanceof Effect.Journal entry) {
            add(
                    Topic.DISK,
                    "journal " + verb(entry.statement()),
                    names.of(entry.statement().block()));
        } else if (effect instanceof Effect.Sync) {
            add(Topic.DISK, "sync", "journal");
        } else if (effect instanceof Effect.Finalized finalized) {
            add(Topic.FINALITY, "finalized " + word(finalized.finality()), names.of(finalized.block()));
        } else if (effect instanceof Effect.StoreRoot store) {
            add(Topic.FINALITY, "root", names.of(store.proof().block()));
        } else if (effect instanceof Effect.Commit commit) {
            add(Topic.FINALITY, "commit", names.of(commit.proof().block()));
        } else if (effect instanceof Effect.Stream stream) {
            add("v" + stream.peer(), stream.message());
        } else if (effect instanceof Effect.StreamToAll stream) {
            add("all", stream.message());
        } else if (effect instanceof Effect.StoreEvidence store) {
            Evidence pair = store.evidence();
            String votes = text(pair.first().message().statement()) + " and "
                    + text(pair.second().message().statement());
            add(Topic.ALARMS, "evidence v" + pair.validator() + ":", votes);
        } else if (effect instanceof Effect.RefuseToSign refusal) {
            add(Topic.ALARMS, "refuse to sign: v" + refusal.peer() + " shows", text(refusal.missing()));
        }
    }

    void add(Topic topic, String start, String subject) {
        if (shown.contains(topic)) {
            lines.computeIfAbsent(topic, absent -> new TreeMap<>())
                    .computeIfAbsent(start, absent -> new TreeMap<>(NATURAL))
                    .merge(subject, 1, Integer::sum);
        }
    }

    /** Returns the lines so far. Subjects of like lines are joined, and {@code x*3} is x three times. */
    List<String> take() {
        List<String> taken = new ArrayList<>();
        lines.values().forEach(topic -> topic.forEach((start, subjects) -> taken.add(start + " " + join(subjects))));
        lines.clear();
        return taken.isEmpty() ? List.of("nothing") : taken;
    }

    private void add(String to, StreamMessage message) {
        if (message instanceof StreamMessage.BlockRequest request) {
            add(Topic.REQUESTS, "ask " + to + " for", names.of(request.block()));
        } else if (message instanceof StreamMessage.RootRequest) {
            add(Topic.REQUESTS, "ask " + to + " for", "its root");
        } else if (message instanceof StreamMessage.BatchRequest request) {
            add(Topic.REQUESTS, "ask " + to + " for batch " + request.index() + " of", "v" + request.validator());
        } else if (message instanceof StreamMessage.Status status) {
            add(Topic.STREAMS, "announce root " + status.rootSlot() + " to", to);
        } else if (message instanceof StreamMessage.Root root) {
            add(Topic.STREAMS, "prove to " + to, names.of(root.proof().block()));
        } else if (message instanceof StreamMessage.Resend resend) {
            resend.messages().forEach(own -> add(Topic.STREAMS, "resend to " + to, text(own.statement())));
        } else if (message instanceof StreamMessage.Witness witness) {
            witness.messages().forEach(theirs -> add(Topic.STREAMS, "show " + to, text(theirs.statement())));
        }
    }

    private String text(Statement statement) {
        return verb(statement) + " "
                + (statement.kind() == Kind.SLICE ? Long.toString(statement.slot()) : names.of(statement.block()));
    }

    private static String join(Map<String, Integer> subjects) {
        return subjects.entrySet().stream()
                .map(subject -> subject.getKey() + (subject.getValue() == 1 ? "" : "*" + subject.getValue()))
                .collect(Collectors.joining(","));
    }

    private static String verb(Statement statement) {
        return (statement.kind().isVote() ? "vote " : "")
                + word(statement.kind()).replace("approve-", "approve ");
    }

    private static String word(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
