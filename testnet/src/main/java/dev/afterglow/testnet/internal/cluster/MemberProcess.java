package dev.afterglow.testnet.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.testnet.internal.fault.LinkFaults;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The far end of a {@link ProcessMember}. It reads its assignment and then orders, a line each, and writes reports.
 *
 * <p>It ends when its input does. The system closes that pipe however the parent ends, so no node is left an orphan.
 */
public final class MemberProcess {
    static final String START = "start";
    static final String RELEASE = "release";

    static final String LINKS = "links ";
    static final String OPENED = "opened ";
    static final String READY = "ready ";
    static final String KERNEL = "kernel ";
    static final String SIGHTING = "saw ";
    static final String WRONG_INPUT = "input ";
    static final String FAILED = "failed ";

    private static final Logger LOG = LoggerFactory.getLogger(MemberProcess.class);
    private static final int POLL_MILLIS = 50;
    private static final int MOST_WAITING = 1 << 16;
    private static final String END = "end";

    private final PrintWriter reports;
    private final BlockingQueue<String> orders = new LinkedBlockingQueue<>();
    private final BlockingQueue<Sighting> sightings = new LinkedBlockingQueue<>(MOST_WAITING);
    private final Map<String, String> lastStates = new HashMap<>();

    public MemberProcess(PrintWriter reports) {
        this.reports = reports;
    }

    /** Runs the node in this home until the input ends, the node fails, or a stop is requested. */
    public void run(Path home, InputStream input, BooleanSupplier stopRequested)
            throws IOException, InterruptedException {
        Thread reader = new Thread(() -> readOrders(input), "afterglow-orders");
        reader.setDaemon(true);
        reader.start();
        String first = orders.take();
        if (first.equals(END)) return;
        Assignment assignment = new ObjectMapper().readValue(first, Assignment.class);
        try (Member member = LocalMember.open(Home.read(home), assignment, this::keep)) {
            LOG.info(
                    "node {} runs as process {}",
                    assignment.node(),
                    ProcessHandle.current().pid());
            report(OPENED, Long.toString(System.nanoTime()));
            follow(member, stopRequested);
            LOG.info("node {} stops", assignment.node());
        } catch (InputException | NodeFailure e) {
            report(e instanceof InputException ? WRONG_INPUT : FAILED, String.valueOf(e.getMessage()));
            throw e;
        } finally {
            reportSightings();
        }
    }

    private void follow(Member member, BooleanSupplier stopRequested) throws IOException, InterruptedException {
        boolean released = false;
        while (!stopRequested.getAsBoolean()) {
            String order = orders.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
            if (END.equals(order)) return;
            if (START.equals(order)) member.start();
            if (order != null && order.startsWith(LINKS)) {
                member.setLinks(new ObjectMapper().readValue(order.substring(LINKS.length()), LinkFaults.class));
            }
            if (RELEASE.equals(order)) {
                member.release();
                released = true;
            }
            if (!released) report(READY, Integer.toString(member.readyValidators()));
            report(KERNEL, member.hashKernel());
            reportSightings();
            member.stop().ifPresent(stop -> {
                throw new NodeFailure(stop.reason());
            });
        }
    }

    private void readOrders(InputStream input) {
        try (BufferedReader lines = new BufferedReader(new InputStreamReader(input, UTF_8))) {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) orders.add(line);
        } catch (IOException e) {
            LOG.warn("lost the testnet: {}", e.toString());
        }
        orders.add(END);
    }

    private void keep(Sighting sighting) {
        if (!sightings.offer(sighting)) LOG.debug("the testnet is not reading, so it misses {}", sighting);
    }

    private void reportSightings() {
        for (Sighting next = sightings.poll(); next != null; next = sightings.poll())
            reports.print(SIGHTING + next.toLine() + "\n");
        reports.flush();
    }

    /** Says nothing that it said last time. */
    private void report(String what, String state) {
        if (!state.equals(lastStates.put(what, state))) {
            reports.print(what + state.replaceAll("\\R", " ") + "\n");
            reports.flush();
        }
    }
}
