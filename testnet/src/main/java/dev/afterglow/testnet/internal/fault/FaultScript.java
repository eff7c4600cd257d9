package dev.afterglow.testnet.internal.fault;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import dev.afterglow.testnet.internal.topology.Faults;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;

/** The faults of a run in order of time, checked against its network. A node is killed only while it runs, and restarted only after that. */
public record FaultScript(List<TimedFault> faults) {
    public static final FaultScript NONE = new FaultScript(List.of());

    private static final int MOST_FAULTS = 10_000;
    private static final int LONGEST_LINE = 2_000;

    public FaultScript {
        faults = List.copyOf(faults);
    }

    /** A fault as the user wrote it, and where, for messages. */
    public record Line(String text, String source) {
        /** Returns the lines of a file that hold a fault. A comment runs from # to the end of its line. */
        public static List<Line> allOf(TextFile file) {
            List<Line> lines = new ArrayList<>();
            int number = 0;
            for (Iterator<String> each = file.reader().lines().iterator(); each.hasNext(); ) {
                number++;
                String text = each.next().replaceFirst("#.*|\\x1a$", "");
                if (text.matches("[\\h\\v]*")) continue;
                if (lines.size() == MOST_FAULTS) throw InputException.at(file.path(), number, tooMany());
                lines.add(new Line(text, file.path() + ", line " + number));
            }
            if (lines.isEmpty()) throw InputException.in(file.path(), "there is no fault in this file");
            return lines;
        }

        private InputException wrong(String cause) {
            return new InputException(source + ": " + cause);
        }
    }

    private record Entry(TimedFault timed, Line line) {}

    /** Reads lines in any order; faults of the same time keep theirs. Restarting a running node kills it first. */
    public static FaultScript of(List<Line> lines, int size, Faults faulty) {
        List<Entry> entries = new ArrayList<>();
        for (Line line : lines) {
            if (line.text().length() > LONGEST_LINE)
                throw line.wrong("a fault has at most " + LONGEST_LINE + " characters");
            try {
                FaultSyntax.parse(line.text(), size).forEach(timed -> entries.add(new Entry(timed, line)));
            } catch (InputException e) {
                throw line.wrong(String.valueOf(e.getMessage()));
            }
            if (entries.size() > MOST_FAULTS) throw line.wrong(tooMany());
        }
        entries.sort(Comparator.comparing(entry -> entry.timed().at()));

        List<TimedFault> faults = new ArrayList<>();
        BitSet killed = new BitSet();
        for (Entry entry : entries) {
            if (entry.timed().fault() instanceof Fault.Kill kill) {
                requireStarted(kill.node(), faulty, entry.line());
                if (killed.get(kill.node()))
                    throw entry.line().wrong("node " + kill.node() + " has been killed already");
                killed.set(kill.node());
            } else if (entry.timed().fault() instanceof Fault.Restart restart) {
                requireRestartable(restart.node(), faulty, entry.line());
                if (!killed.get(restart.node()))
                    faults.add(new TimedFault(entry.timed().at(), new Fault.Kill(restart.node())));
                killed.clear(restart.node());
            }
            faults.add(entry.timed());
        }
        return new FaultScript(faults);
    }

    public boolean isEmpty() {
        return faults.isEmpty();
    }

    /** Returns when the last fault comes. */
    public Duration length() {
        return faults.isEmpty() ? Duration.ZERO : faults.get(faults.size() - 1).at();
    }

    private static void requireStarted(int node, Faults faulty, Line line) {
        if (faulty.isCrashed(node))
            throw line.wrong("node " + node + " is one that --crash keeps down for the whole run");
    }

    private static void requireRestartable(int node, Faults faulty, Line line) {
        requireStarted(node, faulty, line);
        if (faulty.isByzantine(node)) {
            throw line.wrong("node " + node + " is byzantine and signs outside its journal, so it cannot be restarted");
        }
    }

    private static String tooMany() {
        return "a run takes at most " + MOST_FAULTS + " faults";
    }
}
