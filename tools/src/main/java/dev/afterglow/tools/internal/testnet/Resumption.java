package dev.afterglow.tools.internal.testnet;

import dev.afterglow.consensus.node.internal.genesis.ChainSpecs;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.snapshot.FirstStateFile;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.testnet.internal.cluster.Sizing;
import dev.afterglow.testnet.internal.cluster.TestnetFolder;
import dev.afterglow.tools.internal.node.GenesisStateOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Makes a command's options those of a kept network: what is left out is filled in, and what contradicts it is refused. */
final class Resumption {
    /** Genesis holds neither places nor paths, so the folder remembers these. Each group is given as a whole or not at all. */
    private static final List<List<String>> REMEMBERED =
            List.of(List.of("--geo", "--validators"), List.of("--rtt", "--cities"));

    private static final List<String> FIRST_STATE =
            List.of("--app-setting", "--fund", "--dev-accounts", "--faucet", "--fee", "--authority", "--first-state");

    private final CommandSpec command;

    Resumption(CommandSpec command) {
        this.command = command;
    }

    /** Returns what a new network's folder is to remember. */
    Map<String, String> remembered() {
        Map<String, String> options = new TreeMap<>();
        REMEMBERED.stream().flatMap(List::stream).filter(this::isGiven).forEach(name -> {
            Object value = command.findOption(name).getValue();
            options.put(name, value instanceof Path path ? path.toAbsolutePath().toString() : value.toString());
        });
        return options;
    }

    void adopt(TestnetFolder folder, Genesis genesis) {
        Genesis.Tuning tuning = genesis.tuning();
        adopt(folder, "--genesis-version", genesis.version());
        adopt(folder, "--nodes", genesis.validators().size());
        adopt(folder, "--scheme", List.of(tuning.scheme().label()));
        adopt(folder, "--winternitz", tuning.winternitz());
        adopt(folder, "--slot-ms", tuning.slotMillis());
        adopt(folder, "--seed", genesis.scheduleSeed());
        adopt(folder, "--batch-slots", tuning.batchSlots());
        adopt(folder, "--max-slices", tuning.maxSlices());
        adopt(folder, "--epoch-slots", genesis.rules().epochSlots());
        adopt(folder, "--checkpoint-slots", genesis.rules().checkpointSlots());
        adopt(folder, "--clock-tolerance-ms", genesis.rules().clockToleranceMillis());
        for (List<String> group : REMEMBERED) {
            if (group.stream().noneMatch(this::isGiven))
                group.forEach(name -> recall(name, folder.options().get(name)));
        }
    }

    /** The application is part of genesis, and a different jar would execute the same chain differently. */
    void requireSameApplication(TestnetFolder folder, Home home, GenesisStateOptions options) throws IOException {
        Genesis genesis = home.genesis();
        if (isGiven("--app")
                && !genesis.application().equals(command.findOption("--app").getValue())) {
            throw contradiction(folder, "runs the application '" + genesis.application() + "'");
        }
        Path keptJar = home.applicationJar();
        OptionSpec jar = command.findOption("--app-jar");
        if (isGiven("--app-jar") && (keptJar == null || Files.mismatch(keptJar, jar.<Path>getValue()) >= 0)) {
            throw contradiction(folder, "runs " + (keptJar == null ? "no jar" : "another jar"));
        }
        if (FIRST_STATE.stream().noneMatch(this::isGiven)) return;
        command.findOption("--app").setValue(genesis.application());
        jar.setValue(keptJar);
        GenesisStateOptions.Choice choice = options.chooseFunded(Sizing.ACCOUNTS, genesis.version());
        choice.requireAcceptedIn(ChainSpecs.of(genesis));
        FirstStateFile firstState = choice.firstState();
        if (firstState != null && !firstState.hash().equals(genesis.firstState())) {
            throw contradiction(folder, "began with another state");
        }
        if (!choice.settings().equals(genesis.applicationSettings())) {
            throw contradiction(folder, "began with other settings or balances");
        }
    }

    static InputException contradiction(TestnetFolder folder, String what) {
        return InputException.in(
                folder.path(),
                "the network here " + what + "; leave the option out to resume it, or add --reset to start afresh");
    }

    private void adopt(TestnetFolder folder, String name, Object kept) {
        OptionSpec option = command.findOption(name);
        if (isGiven(name) && !spell(option.getValue()).equalsIgnoreCase(spell(kept))) {
            throw contradiction(folder, "has " + name + " " + spell(kept) + ", not " + spell(option.getValue()));
        }
        option.setValue(kept);
    }

    private void recall(String name, @Nullable String value) {
        if (value == null) return;
        OptionSpec option = command.findOption(name);
        option.setValue(option.type() == Path.class ? Path.of(value) : Boolean.valueOf(value));
    }

    private boolean isGiven(String name) {
        return command.commandLine().getParseResult().hasMatchedOption(name);
    }

    private static String spell(Object value) {
        return value instanceof List<?> list
                ? list.stream().map(item -> item.toString().strip()).collect(Collectors.joining(","))
                : value.toString();
    }
}
