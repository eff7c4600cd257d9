package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.tools.internal.node.TrafficLog.Route;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/** Holds all that any process of a network ever sent or finalized to one history. It knows nothing of journals. */
final class Eavesdropper {
    private record Key(long epoch, int signer, Kind kind, long slot, int index, boolean ofShreds) {}

    private record SignerAndSlot(long epoch, int signer, long slot) {}

    private record Use(Hash message, String signature, int process) {}

    private final Map<Key, Use> uses = new HashMap<>();
    private final Map<SignerAndSlot, List<Statement>> statements = new HashMap<>();
    private final NavigableMap<Long, Hash> finalized = new TreeMap<>();
    private final Map<Route, Integer> sightings = new EnumMap<>(Route.class);
    private final Set<Key> sentAgain = new HashSet<>();
    private final List<String> violations = new ArrayList<>();
    private long highestSigned;

    /** Takes the fields of a line of the {@link TrafficLog} of one process. */
    void hear(int process, String[] fields) {
        if (fields.length == 3) {
            Hash hash = Hash.fromHex(fields[2]);
            Hash known = finalized.putIfAbsent(Long.parseLong(fields[1]), hash);
            if (known != null && !known.equals(hash)) violations.add("two blocks are final in slot " + fields[1]);
            return;
        }
        Route route = Route.valueOf(fields[0]);
        Key key = new Key(
                Long.parseLong(fields[1]),
                Integer.parseInt(fields[2]),
                Kind.valueOf(fields[3]),
                Long.parseLong(fields[4]),
                Integer.parseInt(fields[5]),
                route == Route.SHRED);
        Use use = new Use(Hash.fromHex(fields[6]), fields[7], process);
        sightings.merge(route, 1, Integer::sum);
        highestSigned = Math.max(highestSigned, key.slot());
        Use first = uses.putIfAbsent(key, use);
        if (first == null) {
            if (route != Route.SHRED) onNewStatement(key, use.message());
        } else if (!first.message().equals(use.message()) || !first.signature().equals(use.signature())) {
            violations.add("two messages under one key: " + key + " by " + route);
        } else if (route == Route.DATAGRAM && first.process() != process) {
            sentAgain.add(key);
        }
    }

    List<String> violations() {
        return violations;
    }

    NavigableMap<Long, Hash> finalized() {
        return finalized;
    }

    Map<Route, Integer> sightings() {
        return sightings;
    }

    long highestSigned() {
        return highestSigned;
    }

    long keysUsed() {
        return statements.values().stream().mapToLong(List::size).sum();
    }

    /** Counts the messages that a node sent again after a restart. */
    int sentAgain() {
        return sentAgain.size();
    }

    List<Statement> signedBy(int validator) {
        return statements.entrySet().stream()
                .filter(entry -> entry.getKey().signer() == validator)
                .flatMap(entry -> entry.getValue().stream())
                .toList();
    }

    private void onNewStatement(Key key, Hash message) {
        Statement statement = new Statement(key.kind(), key.slot(), key.index(), message);
        List<Statement> earlier = statements.computeIfAbsent(
                new SignerAndSlot(key.epoch(), key.signer(), key.slot()), absent -> new ArrayList<>());
        earlier.stream()
                .filter(statement::conflictsWith)
                .forEach(other -> violations.add("validator " + key.signer() + " cast " + other + " and " + statement));
        earlier.add(statement);
    }
}
