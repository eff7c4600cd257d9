package dev.afterglow.tools.internal.deploy;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.Ranges;
import dev.afterglow.tools.internal.cli.Subcommand;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What the commands for all engines share: the shape of the network, and where the files go. */
abstract class EngineCommand extends Subcommand {
    /** A ConfigMap holds 1 MiB, and genesis takes 2.7 KB for each validator. */
    private static final int MOST_VALIDATORS = 300;

    private static final int LEAST_MEMORY_MIB = 512;
    private static final int MOST_MEMORY_MIB = 1 << 20;
    private static final int MOST_MEASURED_SLOTS = 1_000_000;

    /** Kubernetes adds suffixes to it, and then holds it to the 63 characters of a DNS label. */
    private static final String NAME = "[a-z]([-a-z0-9]{0,38}[a-z0-9])?";

    @Option(names = "--nodes", paramLabel = "N", description = "Validators (default: 4).")
    int nodes = 4;

    @Option(names = "--name", paramLabel = "NAME", description = "Names the network's parts (default: afterglow).")
    String name = "afterglow";

    @Option(names = "--image", paramLabel = "IMAGE", description = "The image that you built (default: afterglow).")
    String image = "afterglow";

    @Option(
            names = "--memory-mb",
            paramLabel = "MB",
            description = "Each container's memory, of which the heap takes half (default: 1024).")
    int memoryMib = 1024;

    @Option(
            names = "--slots",
            paramLabel = "N",
            description = "Slots that the measuring container counts (default: 100).")
    int measuredSlots = 100;

    @Option(
            names = "--node-option",
            paramLabel = "OPTION",
            description = "An option for every node, as in --node-option=--keep-slots=100000. Repeatable.")
    List<String> nodeOptions = new ArrayList<>();

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Write the files there, and overwrite none that differs.")
    @Nullable
    Path folder;

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    /** Returns the name by which the others reach a validator. */
    abstract String host(int validator);

    /** Returns each file's text by its path, the engine's own file first. It may add to the values. */
    abstract Map<String, String> files(Map<String, String> values);

    @Override
    protected final void run() throws IOException {
        Map<String, String> files = files(sharedValues());
        if (folder != null) {
            write(files, folder);
        } else if (json) {
            Json.print(out(), Map.of("files", files));
        } else {
            out().print(files.values().iterator().next());
            if (files.size() > 1) err().println("This file mounts others beside it; --out DIR writes them all.");
        }
    }

    private Map<String, String> sharedValues() {
        Ranges.require("--nodes", nodes, 1, MOST_VALIDATORS);
        Ranges.require("--memory-mb", memoryMib, LEAST_MEMORY_MIB, MOST_MEMORY_MIB);
        Ranges.require("--slots", measuredSlots, 1, MOST_MEASURED_SLOTS);
        require("--name", name, NAME, "up to 40 small letters, digits and dashes, beginning with a letter");
        require("--image", image, "\\w[\\w.:/@-]*", "an image's name, such as registry.example/afterglow:1");
        Map<String, String> values = new HashMap<>();
        values.put("NAME", name);
        values.put("IMAGE", image);
        values.put("MEMORY_MIB", Integer.toString(memoryMib));
        values.put("MEASURED_SLOTS", Integer.toString(measuredSlots));
        values.put("NODE_OPTIONS", items(nodeOptions));
        values.put("PEERS", forEachValidator(",", validator -> host(validator) + ":7400"));
        values.put("RPC", forEachValidator(",", validator -> "http://" + host(validator) + ":7401"));
        return values;
    }

    private void write(Map<String, String> files, Path to) throws IOException {
        for (Map.Entry<String, String> file : files.entrySet()) {
            Path path = to.resolve(file.getKey());
            if (Files.exists(path) && !Files.readString(path).equals(file.getValue())) {
                throw new InputException(path + " exists and differs; delete it, or choose another --out");
            }
        }
        List<String> written = new ArrayList<>();
        for (Map.Entry<String, String> file : files.entrySet()) {
            Path path = to.resolve(file.getKey());
            Files.createDirectories(Objects.requireNonNull(path.toAbsolutePath().getParent()));
            Files.writeString(path, file.getValue());
            written.add(path.toString());
        }
        if (json) Json.print(out(), Map.of("written", written));
        else written.forEach(path -> out().println("Wrote " + path));
    }

    final String forEachValidator(String between, IntFunction<String> text) {
        return IntStream.range(0, nodes).mapToObj(text).collect(Collectors.joining(between));
    }

    /** Returns a YAML list. A JSON string is a YAML one too, and both engines read a doubled dollar sign as one. */
    static String items(List<String> arguments) {
        return arguments.stream()
                .map(argument -> "- " + TextNode.valueOf(argument.replace("$", "$$")) + "\n")
                .collect(Collectors.joining());
    }

    static void require(String option, String value, String form, String inWords) {
        if (!value.matches(form)) throw new InputException(option + " must be " + inWords + ", not '" + value + "'");
    }
}
