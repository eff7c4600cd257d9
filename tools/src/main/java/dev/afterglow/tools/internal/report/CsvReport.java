package dev.afterglow.tools.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.afterglow.testnet.internal.input.Place;
import dev.afterglow.testnet.internal.measure.BlockTimes;
import dev.afterglow.testnet.internal.measure.FinalityPath;
import dev.afterglow.testnet.internal.measure.Leaders;
import dev.afterglow.testnet.internal.measure.Milestone;
import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.testnet.internal.topology.Region;
import dev.afterglow.testnet.internal.topology.Topology;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.apache.commons.csv.CSVFormat;
import org.jspecify.annotations.Nullable;

/**
 * A row for each finalized block and correct node, and on request for each skipped slot likewise. Each scheme's rows wait in a temporary file, so that they take no
 * memory, schemes may run at once, and an earlier result stays until there is a new one.
 */
public final class CsvReport implements AutoCloseable {
    private static final String HEADER = "scheme,slot,leader,node,stake,place,region,path,"
            + "block_ms,vote_ms,notar_ms,final_ms,strong_ms,parent_ready_ms,cpu_ms,time_ms\n";

    private final RunPlan plan;
    private final boolean withSkipped;
    private final Map<String, Part> parts = new ConcurrentHashMap<>();

    public CsvReport(RunPlan plan, boolean withSkipped) {
        this.withSkipped = withSkipped;
        this.plan = plan;
    }

    /** What takes one scheme's blocks. */
    public Consumer<BlockTimes> partFor(String scheme, Leaders leaders) {
        try {
            Part part = new Part(scheme, leaders);
            parts.put(scheme, part);
            return part::add;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public void write(Path file) throws IOException {
        for (Part part : parts.values()) {
            if (part.failure != null) throw part.failure;
        }
        try (OutputStream out = Files.newOutputStream(file)) {
            out.write(HEADER.getBytes(UTF_8));
            for (String scheme : plan.schemes()) {
                Part part = parts.get(scheme);
                if (part != null) part.copyTo(out);
            }
        }
    }

    @Override
    public void close() throws IOException {
        for (Part part : parts.values()) part.rows.close();
    }

    private final class Part {
        private final String scheme;
        private final Leaders leaders;
        private final int[] nodes = plan.faults().correct();
        private final List<String> nodeCells;
        // Not a channel, which would close if the node that writes to it were interrupted.
        private final RandomAccessFile rows;
        private volatile @Nullable IOException failure;

        Part(String scheme, Leaders leaders) throws IOException {
            this.scheme = scheme;
            this.leaders = leaders;
            nodeCells = Arrays.stream(nodes)
                    .mapToObj(node -> describe(plan.topology(), node))
                    .toList();
            Path temporary = Files.createTempFile("afterglow-", ".csv");
            rows = new RandomAccessFile(temporary.toFile(), "rw");
            // Where an open file can lose its name, nothing is left behind however we end.
            if (!temporary.toFile().delete()) temporary.toFile().deleteOnExit();
        }

        /** A full disk is reported at the end; it must not stop the node that happens to close a slot. */
        void add(BlockTimes block) {
            if (failure != null || (block.isSkipped() && !withSkipped)) return;
            String start = scheme + "," + block.slot() + "," + leaders.of(block.slot()) + ",";
            StringBuilder text = new StringBuilder();
            for (int i = 0; i < nodes.length; i++) {
                FinalityPath path = block.path(nodes[i]);
                text.append(start)
                        .append(nodeCells.get(i))
                        .append(',')
                        .append(block.isSkipped() ? "skipped" : path == null ? "" : Comparison.key(path));
                for (Milestone milestone : Milestone.values()) appendMillis(text, block.millis(nodes[i], milestone));
                appendMillis(text, block.cpuMillis(nodes[i]));
                appendMillis(text, 1000 * block.seconds());
                text.append('\n');
            }
            try {
                rows.write(text.toString().getBytes(UTF_8));
            } catch (IOException e) {
                failure = e;
            }
        }

        void copyTo(OutputStream out) throws IOException {
            rows.seek(0);
            Channels.newInputStream(rows.getChannel()).transferTo(out);
        }
    }

    private static String describe(Topology topology, int node) {
        String place = topology.placeOf(node).map(Place::name).orElse("");
        // A spreadsheet would run a name like "=..." as a formula.
        if (place.matches("(?s)[=+@-].*")) place = "'" + place;
        String region = topology.regionOf(node).map(Region::toString).orElse("");
        return CSVFormat.DEFAULT.format(node, topology.validators().stakeOf(node), place, region);
    }

    private static void appendMillis(StringBuilder text, double millis) {
        text.append(',');
        if (!Double.isNaN(millis)) text.append(BigDecimal.valueOf(Math.round(millis * 1000), 3));
    }
}
