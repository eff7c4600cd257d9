package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.node.internal.genesis.ChainSpecs;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.MemberFile;
import dev.afterglow.consensus.node.internal.snapshot.FirstStateFile;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.Subcommand;
import dev.afterglow.tools.internal.cli.TextTable;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Defines a network without seeing any secret. */
@Command(
        name = "genesis",
        description = "Write a genesis file from the public files that 'validator new' made.",
        footer = {
            "  afterglow genesis --out genesis.json a/validator.json b/validator.json c/validator.json",
            "  afterglow genesis --out genesis.json a.json=40 b.json=30 c.json=30 --authority admin.key"
        })
public final class GenesisCommand extends Subcommand {
    @Parameters(
            paramLabel = "FILE[=STAKE]",
            arity = "1..*",
            description = "Each validator's public file, with its stake (default: 1).")
    List<String> entries = new ArrayList<>();

    @Option(names = "--out", paramLabel = "FILE", required = true, description = "Where to write. It must not exist.")
    Path file = Path.of("");

    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "Picks the first epoch's leaders and relays, never the keys (default: 1).")
    long seed = 1;

    @Mixin
    TuningOptions tuning = new TuningOptions();

    @Mixin
    ChainOptions chain = new ChainOptions();

    @Mixin
    GenesisStateOptions state = new GenesisStateOptions();

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Override
    protected void run() throws IOException {
        Genesis genesis = genesis();
        try {
            Home.writeNew(file, GenesisFile.text(genesis));
        } catch (FileAlreadyExistsException e) {
            throw InputException.in(file, "already exists, and a genesis is never overwritten; choose another name");
        } catch (FileSystemException e) {
            throw InputException.unusable(file, e);
        }
        if (json) {
            Json.print(out(), GenesisSummary.of(genesis, file));
        } else {
            describe(genesis);
        }
    }

    private Genesis genesis() {
        Genesis.Tuning protocol = tuning.tuning(chain);
        if (protocol.scheme().baseline() != null) {
            throw new InputException(
                    protocol.scheme()
                            + " is a baseline to measure against, and its keys are not in a validator's public file; use 'init'");
        }
        List<Validator> members = members(protocol.version());
        GenesisStateOptions.Choice application = state.choose(protocol.version());
        FirstStateFile firstState = application.firstState();
        Genesis genesis;
        try {
            genesis = new Genesis(
                    new Roster(members),
                    seed,
                    protocol,
                    chain.rules(protocol, members.size()),
                    application.name(),
                    application.settings(),
                    List.of(),
                    firstState == null ? null : firstState.hash());
        } catch (IllegalArgumentException e) {
            throw new InputException(String.valueOf(e.getMessage()), e);
        }
        application.requireAcceptedIn(ChainSpecs.of(genesis));
        return genesis;
    }

    private List<Validator> members(int version) {
        Map<String, String> entriesByName = new HashMap<>();
        List<Validator> members = new ArrayList<>();
        for (String entry : entries) {
            Validator member = member(entry);
            String sameKey = entriesByName.put(member.id(), entry);
            if (sameKey != null) throw new InputException(sameKey + " and " + entry + " hold the same identity");
            if (member.address().isEmpty() && version > 1) throw new InputException(entry + " has no address");
            String sameAddress = member.address().isEmpty() ? null : entriesByName.put(member.address(), entry);
            if (sameAddress != null)
                throw new InputException(sameAddress + " and " + entry + " have the same address, " + member.address());
            members.add(version == 1 ? new Validator(member.identity(), member.stake(), "") : member);
        }
        return members;
    }

    /** A file's own name may hold an equals sign. */
    private static Validator member(String entry) {
        int split = entry.lastIndexOf('=');
        if (split < 1 || Files.exists(Path.of(entry))) return MemberFile.read(Path.of(entry));
        return MemberFile.read(Path.of(entry.substring(0, split))).withStake(stake(entry, entry.substring(split + 1)));
    }

    private static long stake(String entry, String digits) {
        try {
            long stake = Long.parseLong(digits.strip());
            if (stake > 0) return stake;
        } catch (NumberFormatException e) {
            // The same complaint as for a number out of range.
        }
        throw new InputException("the stake in '" + entry + "' must be a whole number from 1 to " + Long.MAX_VALUE);
    }

    private void describe(Genesis genesis) {
        out().println("Wrote " + file + " for network " + genesis.networkId());
        out().println();
        TextTable table = new TextTable("Validator", "Stake", "Address").alignLeft(2);
        for (Validator member : genesis.roster().members()) {
            table.row(member.id(), TextTable.number(member.stake()), member.address());
        }
        table.print(out());
        out().println();
        state.describe(out());
        if (state.jar != null) out().println("Each home needs a copy of " + state.jar + ", named application.jar.");
        if (state.firstStateFile != null)
            out().println("Each operator needs a copy of that file, and adds to the first start: --first-state FILE");
        if (genesis.version() == 1)
            out().println("Version 1 holds no addresses, so each config.toml needs the list 'peers'.");
        out().println("Each operator starts with: afterglow node --home DIR --genesis " + file);
    }
}
