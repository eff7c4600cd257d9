package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.tree.StateKeys;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.List;

/** Adds up the entries that a new network would inherit from a snapshot file: all but the old chain's time and sets. */
public final class Contents {
    private final MessageDigest digest = Hash.sha512();
    private long entries;

    Contents(String application) {
        digest.update("afterglow first state".getBytes(StandardCharsets.US_ASCII));
        digest.update(new ByteWriter()
                .sized(application.getBytes(StandardCharsets.UTF_8))
                .toBytes());
    }

    /** How many entries there are, and the hash by which genesis names them. */
    public record Sum(long entries, Hash hash) {}

    /** Returns those of the entries that are inherited. */
    List<StateEntry> add(List<StateEntry> batch) {
        List<StateEntry> inherited = batch.stream()
                .filter(entry -> entry.key()[0] != StateKeys.CHAIN)
                .toList();
        ByteWriter out = new ByteWriter();
        inherited.forEach(entry -> out.sized(entry.key()).sized(entry.value()));
        digest.update(out.toBytes());
        entries += inherited.size();
        return inherited;
    }

    Sum sum() {
        return new Sum(entries, Hash.fromBytes(digest.digest()));
    }
}
