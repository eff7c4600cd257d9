package dev.afterglow.tools.internal.wallet;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.accounts.WalletKey;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads an account as people name it: by address, by key file, or as dev0, dev1 and so on. Throws {@link InputException}. */
public final class AccountNames {
    /** To be shown wherever the development accounts are. */
    public static final String DEVELOPMENT_WARNING =
            "For development only: these keys are public and the same on every run.";

    static final String ANY = "An address, a key file, or a development account such as dev0.";

    private static final Pattern DEVELOPMENT = Pattern.compile("dev(0|[1-9]\\d{0,5})");

    /** Wide enough that a mistyped address is reported as one, not as a missing file. */
    private static final Pattern ADDRESS = Pattern.compile("(?i)ag[0-9a-z]{16,}|(0x)?\\p{XDigit}{32,}");

    private static final int MOST_KEY_FILE_BYTES = 64 * 1024;

    private AccountNames() {}

    public static Address address(String name) {
        if (!isAddress(name)) return key(name).address();
        try {
            return Address.parse(name.strip());
        } catch (IllegalArgumentException e) {
            throw new InputException(String.valueOf(e.getMessage()), e);
        }
    }

    static WalletKey key(String name) {
        if (isAddress(name))
            throw new InputException(
                    "an address cannot sign; name its key file, or a development account such as dev0");
        Matcher development = DEVELOPMENT.matcher(name);
        if (!development.matches()) return read(name);
        if (Files.isRegularFile(Path.of(name))) {
            throw new InputException("'" + name + "' is both a development account and a file here; write ./" + name
                    + " for the file, or run this in another folder");
        }
        return DevelopmentAccounts.key(Integer.parseInt(development.group(1)));
    }

    /** Tells whether the name would be taken for something else than a file. */
    static boolean isReserved(String name) {
        return DEVELOPMENT.matcher(name).matches();
    }

    private static boolean isAddress(String name) {
        return ADDRESS.matcher(name.strip()).matches() && !Files.exists(Path.of(name));
    }

    private static WalletKey read(String name) {
        Path file = Path.of(name);
        if (name.isEmpty() || !Files.exists(file)) {
            throw new InputException(
                    "'" + name + "' is not an address, a key file that exists, or a development account such as dev0");
        }
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MOST_KEY_FILE_BYTES + 1);
            if (bytes.length > MOST_KEY_FILE_BYTES) throw InputException.in(file, "too large for a wallet key file");
            return WalletKey.fromKeyFile(bytes);
        } catch (IOException e) {
            throw InputException.unusable(file, e);
        } catch (IllegalArgumentException e) {
            throw InputException.in(file, String.valueOf(e.getMessage()));
        }
    }
}
