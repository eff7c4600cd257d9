package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.snapshot.FirstStateFile;
import dev.afterglow.consensus.node.internal.snapshot.History;
import dev.afterglow.consensus.node.internal.snapshot.Manifest;
import dev.afterglow.consensus.node.internal.snapshot.SnapshotFiles;
import dev.afterglow.consensus.node.internal.snapshot.SnapshotWriter;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.KeyScheme;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.tree.StateKeys;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** A follower joins a large chain by snapshot and by replay, for {@code .ci/snapshot}, which judges the two times. */
@EnabledIfSystemProperty(named = "afterglow.snapshot.accounts", matches = "\\d+")
class SnapshotDrillTest {
    private static final int ACCOUNTS = Integer.getInteger("afterglow.snapshot.accounts", 0);
    private static final long SLOTS = Long.getLong("afterglow.snapshot.slots", 20_000);
    private static final int PER_SLOT = Integer.getInteger("afterglow.snapshot.transfers", 20);
    private static final long BALANCE = 1_000;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void aFollowerJoinsFromASnapshotDespiteALiarAndAStall() throws Exception {
        Path firstState = writeAccounts(folder.resolve("accounts.snapshot"));
        // A block lasts about as long as its transfers take to sign.
        Home validatorHome = LongChains.validator(
                folder.resolve("net"), 100, Math.max(1, PER_SLOT / 2), "--first-state", firstState);
        Home liarHome = LongChains.follower(folder.resolve("liar"), History.DEFAULT, validatorHome);
        Home stallerHome = LongChains.follower(folder.resolve("staller"), History.DEFAULT, validatorHome);
        try (Node validator = Networks.start(validatorHome)) {
            Transfers transfers = new Transfers(validator, KeyScheme.ML_DSA_44, number -> account(number % ACCOUNTS));
            long start = System.nanoTime();
            for (int tenth = 1; tenth <= 10; tenth++) {
                transfers.runTo(SLOTS * tenth / 10, PER_SLOT);
                print(
                        "slot %d, %d transfers, %.0f s",
                        validator.chain().tip().slot(), transfers.sent(), secondsSince(start));
            }
            double bySnapshot;
            try (Node liar = LongChains.startLiar(liarHome);
                    Node staller = LongChains.startStaller(stallerHome)) {
                // By then both offer a snapshot that the validator offers too.
                for (Node node : List.of(liar, staller))
                    LongChains.awaitProven(node, validator.chain().tip().slot());
                long shared = validator.chain().tip().slot() + 40;
                for (Node node : List.of(liar, staller)) LongChains.awaitProven(node, shared);
                bySnapshot = join(
                        LongChains.follower(
                                folder.resolve("fresh"), History.DEFAULT, liarHome, stallerHome, validatorHome),
                        validator);
            }
            Home replaying =
                    LongChains.follower(folder.resolve("replay"), new History(0, true, null, null), validatorHome);
            Files.copy(firstState, replaying.folder().resolve(FirstStateFile.NAME));
            double byReplay = join(replaying, validator);
            print(
                    "%d accounts, %d slots, %d transfers: %.1f s by snapshot, %.1f s by replay",
                    ACCOUNTS, SLOTS, transfers.sent(), bySnapshot, byReplay);
            print("replay / snapshot = %.1f", byReplay / bySnapshot);
        }
    }

    /** Returns the seconds from the launch of a follower's JVM until it has executed what was final then. */
    private static double join(Home home, Node validator) throws Exception {
        long target = validator.chain().tip().slot();
        long start = System.nanoTime();
        try (PlainNode follower = new PlainNode(home, List.of(), "-Xmx512m")) {
            RpcClient rpc = follower.rpc();
            while (!follower.log().contains("HTTP on")
                    || rpc.call("getStatus").path("appliedSlot").asLong() < target) {
                follower.requireAlive();
                assertThat(secondsSince(start))
                        .as("the time that %s took", follower)
                        .isLessThan(3600);
                Thread.sleep(100);
            }
            double seconds = secondsSince(start);
            JsonNode status = rpc.call("getStatus");
            long slot = status.path("appliedSlot").asLong();
            LongChains.awaitProven(validator, slot);
            assertThat(status.path("stateHash").asText())
                    .isEqualTo(String.valueOf(validator.execution().executor().stateHash(slot)));
            System.out.print(follower.log());
            print(
                    "joined in %.1f s, with %.1f s of processor time",
                    seconds, follower.cpuTime().toMillis() / 1e3);
            boolean replay = home.config().history().replay();
            assertThat(follower.metric("snapshot_events_total{event=\"taken")).isEqualTo(replay ? 0 : 1);
            if (!replay) {
                assertThat(follower.metric("snapshot_events_total{event=\"false_chunk"))
                        .isPositive();
                assertThat(follower.metric("snapshot_events_total{event=\"stall"))
                        .isPositive();
            }
            return seconds;
        }
    }

    private static Address account(int number) {
        return Address.keyless("account " + number);
    }

    /** Writes the accounts as the export of a version 1 network would. */
    private static Path writeAccounts(Path file) {
        byte[] supply = Long.toString(BALANCE * ACCOUNTS).getBytes(StandardCharsets.US_ASCII);
        byte[] funded = new ByteWriter().varint(BALANCE).varint(0).toBytes();
        Manifest manifest =
                new Manifest("accounts", Hash.ZERO, Block.genesis(Hash.ZERO).header(), null);
        SnapshotFiles.write(
                file,
                out -> new SnapshotWriter(out, manifest).writeEntries(visitor -> {
                    visitor.accept(StateKeys.ofApplication("supply".getBytes(StandardCharsets.US_ASCII)), supply);
                    IntStream.range(0, ACCOUNTS)
                            .forEach(number -> visitor.accept(
                                    StateKeys.ofApplication(account(number).bytes()), funded));
                }));
        return file;
    }

    private static double secondsSince(long start) {
        return (System.nanoTime() - start) / 1e9;
    }

    private static void print(String format, Object... figures) {
        System.out.println(String.format(Locale.ROOT, format, figures));
    }
}
