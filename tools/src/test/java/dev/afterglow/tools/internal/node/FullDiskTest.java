package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.store.SigningJournal;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs a node on a small tmpfs, in a mount namespace of its own, and fills that. */
class FullDiskTest {
    /** Fills the disk once a line comes in, and copies the home out when the node has stopped. */
    private static final String ON_SMALL_DISK = """
            home=$1 disk=$2; shift 2
            mount -t tmpfs -o size=64m tmpfs "$disk" && cp -R "$home" "$disk/home" || exit 99
            exec 3<&0
            (read -r _ <&3 && exec cat /dev/zero >"$disk/filler" 2>/dev/null) &
            "$@"
            status=$?
            rm -r "$home" && cp -R "$disk/home" "$home"
            exit $status
            """;

    @TempDir
    Path folder;

    @Test
    void aFullDiskStopsTheNodeBeforeItSignsAnythingUnrecorded() throws Exception {
        Path disk = Files.createDirectory(folder.resolve("disk"));
        assumeTrue(canMount(disk), "this system does not let the test mount a tmpfs");
        List<Home> homes = Networks.init(folder, List.of(999, 1), 10, 100);
        Home home = homes.get(0);
        try (ProcessNetwork network = new ProcessNetwork(folder, homes.subList(0, 1))) {
            Eavesdropper heard = network.eavesdropper();
            List<String> prefix = List.of(
                    "unshare",
                    "-rm",
                    "sh",
                    "-c",
                    ON_SMALL_DISK,
                    "sh",
                    home.folder().toString(),
                    disk.toString());
            NodeProcess node = network.start(0, disk.resolve("home"), 16_000, prefix);
            network.awaitCommitted(4);
            try (OutputStream fill = node.process().getOutputStream()) {
                fill.write('\n');
            }

            assertThat(network.awaitExit(0, 1))
                    .contains("the disk is full", "Free some space")
                    .doesNotContain("\tat ");
            assertJournalCovers(home, heard.signedBy(0));

            network.start(List.of(0));
            network.awaitProgress();
            long last = heard.finalized().lastKey();
            network.awaitCommitted(last);
            network.stop(List.of(0));
            network.agreedChain(last);
            assertThat(heard.violations()).isEmpty();
        }
    }

    private static void assertJournalCovers(Home home, List<Statement> sent) {
        try (SigningJournal journal = Networks.journalOf(home)) {
            List<Statement> recorded = journal.entries().stream()
                    .map(entry -> ByteReader.parse(entry.message(), Statement::read))
                    .toList();
            assertThat(sent.stream()
                            .filter(statement -> statement.slot() >= journal.floorIn(0))
                            .map(statement -> statement.kind() == Kind.SLICE
                                    ? Statement.windowEndingAt(Window.lastSlot(statement.slot()))
                                    : statement))
                    .isNotEmpty()
                    .isSubsetOf(recorded);
        }
    }

    private static boolean canMount(Path disk) throws InterruptedException {
        try {
            return new ProcessBuilder("unshare", "-rm", "mount", "-t", "tmpfs", "tmpfs", disk.toString())
                            .start()
                            .waitFor()
                    == 0;
        } catch (IOException noSuchProgram) {
            return false;
        }
    }
}
