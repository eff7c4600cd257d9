package dev.afterglow.tools.internal.snapshot;

import dev.afterglow.consensus.node.internal.proof.LinkedCheckpoint;
import dev.afterglow.consensus.node.internal.snapshot.Contents;
import dev.afterglow.consensus.node.internal.snapshot.Manifest;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.TextTable;
import java.io.PrintWriter;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * What the commands say of a snapshot file.
 *
 * @param stateRoot null for an export
 * @param firstState the hash by which a new genesis names it
 * @param proven whether its checkpoint is known to be true
 */
record Summary(
        String file,
        String network,
        String application,
        long slot,
        long entries,
        @Nullable String stateRoot,
        String firstState,
        boolean proven) {
    static Summary of(Path file, Manifest manifest, Contents.Sum sum, boolean proven) {
        LinkedCheckpoint checkpoint = manifest.checkpoint();
        return new Summary(
                file.toString(),
                manifest.network().toString(),
                manifest.application(),
                manifest.block().slot(),
                sum.entries(),
                checkpoint == null
                        ? null
                        : checkpoint.signed().body().stateRoot().toString(),
                sum.hash().toString(),
                proven);
    }

    void print(String verb, boolean json, PrintWriter out) {
        if (json) {
            Json.print(out, this);
            return;
        }
        out.println(verb + " " + file + ": the state of '" + application + "' after slot " + slot + ", with "
                + TextTable.number(entries) + (entries == 1 ? " entry." : " entries."));
        out.println("Network      " + network);
        if (stateRoot != null) out.println("State root   " + stateRoot);
        out.println("First state  " + firstState);
        if (stateRoot == null) {
            out.println(
                    "Nothing proves this state. Compare its slot and first state with those that other operators export.");
        } else {
            out.println(
                    proven
                            ? "More than 40% of stake signed this state."
                            : "The entries match the root; --genesis also checks who signed it.");
        }
    }
}
