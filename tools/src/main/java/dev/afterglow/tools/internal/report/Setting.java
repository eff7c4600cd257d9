package dev.afterglow.tools.internal.report;

import dev.afterglow.tools.internal.cli.Terminal;
import dev.afterglow.tools.internal.cli.TextTable;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** What a run was given, in words: its command, its input files, and what came of them. */
public final class Setting {
    private final List<String> arguments;
    private final List<Path> files;
    private final Map<String, String> facts = new LinkedHashMap<>();
    private final List<String> notes = new ArrayList<>();
    private TimeSource origin = TimeSource.MEASURED;
    private boolean fromFirstByte;

    public Setting(List<String> arguments, List<Path> files) {
        this.arguments = List.copyOf(arguments);
        this.files = List.copyOf(files);
    }

    /** Adds a line such as "Uplinks: 1 to 100 Gbit/s", or replaces the one with this label. */
    public Setting fact(String label, String text) {
        facts.put(label, text);
        return this;
    }

    /** Adds something that holds for every scheme and that the user may not expect. */
    public void note(String text) {
        notes.add(text);
    }

    /** Says that no node ran: every time is the simulator's. */
    public void simulated() {
        origin = TimeSource.SIMULATED;
        note("simulated: links and times are modelled; the consensus core is the node's own");
    }

    /** Says that latencies do not start where they usually do, at a block's last slice. */
    public void timedFromFirstByte() {
        fromFirstByte = true;
        fact("Clock", "each block is sent at once, and timed from its first byte");
    }

    boolean isTimedFromFirstByte() {
        return fromFirstByte;
    }

    public TimeSource origin() {
        return origin;
    }

    /** Prints the facts and notes, as for a banner. */
    public void print(PrintWriter out) {
        TextTable table = new TextTable().alignLeft(1);
        facts.forEach((label, text) -> table.row(label, text));
        notes.forEach(note -> table.row("Note", Terminal.printable(note)));
        table.print(out);
    }

    /** The command, as it could be pasted into a shell. */
    String command() {
        return "afterglow " + arguments.stream().map(Setting::quoted).collect(Collectors.joining(" "));
    }

    List<Path> files() {
        return files;
    }

    public Map<String, String> facts() {
        return Collections.unmodifiableMap(facts);
    }

    public List<String> notes() {
        return Collections.unmodifiableList(notes);
    }

    private static String quoted(String argument) {
        return argument.matches("[\\w.,:/=%+@-]+") ? argument : "'" + argument.replace("'", "'\\''") + "'";
    }
}
