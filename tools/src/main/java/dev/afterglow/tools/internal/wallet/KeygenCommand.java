package dev.afterglow.tools.internal.wallet;

import dev.afterglow.consensus.node.internal.home.Folders;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.accounts.KeyScheme;
import dev.afterglow.ledger.accounts.WalletKey;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.Subcommand;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.Objects;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Makes a wallet key. */
@Command(
        name = "keygen",
        description = "Make a wallet key, and print its address.",
        footer = {"  afterglow keygen alice.key", "  afterglow keygen bob.key --scheme ml-dsa-44"})
public final class KeygenCommand extends Subcommand {
    @Parameters(
            paramLabel = "FILE",
            arity = "0..1",
            description = "The key file to write; it must not exist (default: wallet.key).")
    Path file = Path.of("wallet.key");

    @Option(
            names = "--scheme",
            paramLabel = "NAME",
            description = "falcon-512 (default; shorter transfers) or ml-dsa-44.")
    String scheme = KeyScheme.FALCON_512.toString();

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Override
    protected void run() throws IOException {
        if (AccountNames.isReserved(file.toString())) {
            throw new InputException(
                    "'" + file + "' names a development account; choose another name, such as " + file + ".key");
        }
        WalletKey key = WalletKey.generate(scheme());
        try {
            Home.writeNew(
                    file, new String(key.toKeyFile(), StandardCharsets.UTF_8), Folders.permissions(file, "rw-------"));
        } catch (FileAlreadyExistsException e) {
            throw InputException.in(file, "already exists, and a key is never overwritten; choose another name");
        } catch (FileSystemException e) {
            throw InputException.unusable(file, e);
        }
        Folders.sync(Objects.requireNonNull(file.toAbsolutePath().getParent()));
        err().println("Wrote " + file + ". It is not encrypted: whoever reads it can spend from this address.");
        if (json) {
            Json.print(
                    out(),
                    Json.object()
                            .put("address", key.address().toString())
                            .put("scheme", key.scheme().toString())
                            .put("file", file.toString()));
        } else {
            out().println(key.address());
        }
    }

    private KeyScheme scheme() {
        try {
            return KeyScheme.named(scheme);
        } catch (IllegalArgumentException e) {
            throw new InputException(String.valueOf(e.getMessage()), e);
        }
    }
}
