package dev.afterglow.tools.internal.wallet;

import dev.afterglow.consensus.client.Client;
import dev.afterglow.consensus.client.Wallet;
import dev.afterglow.consensus.node.internal.home.MemberFile;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.accounts.SetChange;
import dev.afterglow.ledger.internal.app.Applications;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.tools.internal.cli.Ranges;
import dev.afterglow.tools.internal.cli.RunFailedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands with which the authority of the accounts application changes the validators. */
public abstract class SetChangeCommand extends SendingCommand {
    private static final String NEWCOMER = "The new validator's validator.json.";
    private static final String MEMBER = "The validator's validator.json, or its id.";

    @Option(
            names = "--from",
            paramLabel = "KEY",
            required = true,
            description = "The authority's key file; on a testnet, dev0.")
    String from = "";

    /** A change, and the words for it once it is made. */
    record Request(SetChange change, String done) {}

    abstract Request request();

    @Override
    final void run(Client node) throws IOException, InterruptedException {
        Request request = request();
        Wallet authority = wallet(node, AccountNames.key(from));
        String application = node.status().application();
        if (!application.equals(Applications.DEFAULT)) {
            throw new RunFailedException("this network runs the application '" + application
                    + "', which has its own rules for the validators; this command is for '" + Applications.DEFAULT
                    + "'");
        }
        report(
                settle("change", () -> authority.send(request.change().toBytes())),
                request.done() + ", from the epoch after the next");
    }

    private static Hash idOf(String member) {
        boolean isId = member.strip().matches("\\p{XDigit}{64}") && !Files.exists(Path.of(member));
        return Hash.fromHex(
                isId ? member.strip() : MemberFile.read(Path.of(member)).id());
    }

    private static long requireStake(long stake) {
        Ranges.require("--stake", stake, 1, Long.MAX_VALUE);
        return stake;
    }

    /** {@code validator add}. */
    @Command(
            name = "add",
            description = "Add a validator, and wait until the request is final.",
            footer = "  afterglow validator add fifth/validator.json --stake 1 --from dev0")
    public static final class Add extends SetChangeCommand {
        @Parameters(paramLabel = "FILE", description = NEWCOMER)
        Path file = Path.of("");

        @Option(names = "--stake", paramLabel = "N", required = true, description = "The weight of its votes.")
        long stake;

        @Override
        Request request() {
            Validator member = MemberFile.read(file).withStake(requireStake(stake));
            return new Request(new SetChange.Add(member), "Added " + member);
        }
    }

    /** {@code validator remove}. */
    @Command(
            name = "remove",
            description = "Remove a validator, and wait until the request is final.",
            footer = "  afterglow validator remove demo/node3/validator.json --from dev0")
    public static final class Remove extends SetChangeCommand {
        @Parameters(paramLabel = "FILE", description = MEMBER)
        String member = "";

        @Override
        Request request() {
            Hash id = idOf(member);
            return new Request(new SetChange.Remove(id), "Removed validator " + id.brief());
        }
    }

    /** {@code validator replace}. */
    @Command(
            name = "replace",
            description = "Give a validator's place and stake to a new key, and wait until the request is final.",
            footer = "  afterglow validator replace demo/node3/validator.json fresh/validator.json --from dev0")
    public static final class Replace extends SetChangeCommand {
        @Parameters(index = "0", paramLabel = "OLD", description = MEMBER)
        String member = "";

        @Parameters(index = "1", paramLabel = "NEW", description = NEWCOMER)
        Path file = Path.of("");

        @Override
        Request request() {
            Hash id = idOf(member);
            Validator successor = MemberFile.read(file);
            return new Request(
                    new SetChange.Replace(id, successor.identity(), successor.address()),
                    "Replaced validator " + id.brief() + " with "
                            + Hash.fromHex(successor.id()).brief());
        }
    }

    /** {@code validator stake}. */
    @Command(
            name = "stake",
            description = "Set a validator's stake, and wait until the request is final.",
            footer = "  afterglow validator stake demo/node0/validator.json --stake 5 --from dev0")
    public static final class Stake extends SetChangeCommand {
        @Parameters(paramLabel = "FILE", description = MEMBER)
        String member = "";

        @Option(names = "--stake", paramLabel = "N", required = true, description = "The new weight of its votes.")
        long stake;

        @Override
        Request request() {
            Hash id = idOf(member);
            return new Request(
                    new SetChange.Restake(id, requireStake(stake)),
                    "Gave validator " + id.brief() + " a stake of " + stake);
        }
    }
}
