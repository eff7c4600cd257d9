package dev.afterglow.ledger.accounts;

import dev.afterglow.ledger.internal.chain.MalformedException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The text of a wallet's key file. It is not encrypted, so whoever writes it must keep others from reading it. */
final class KeyFile {
    private static final String MAGIC = "afterglow-wallet-key";
    private static final String VERSION = "1";
    private static final Pattern HEAD = Pattern.compile(MAGIC + " (\\d+)\\b(.*)");
    private static final Pattern FIELDS = Pattern.compile(" scheme (\\S+) address (\\S+) secret (.+)");

    private KeyFile() {}

    static byte[] encode(WalletKey key) {
        String secret = Base64.getEncoder().encodeToString(Checksummed.wrap(key.secret()));
        return (MAGIC + " " + VERSION + "\nscheme " + key.scheme() + "\naddress " + key.address() + "\nsecret " + secret
                        + "\n")
                .getBytes(StandardCharsets.UTF_8);
    }

    /**
     * Reads a key file, however an editor or a shell has changed its encoding, spacing and line ends.
     *
     * @throws IllegalArgumentException that says what is wrong, and quotes none of the secret
     */
    static WalletKey decode(byte[] file) {
        String text = new String(file, charset(file))
                .replaceAll("[\\s\\p{Z}\\p{Cf}\\p{Cc}]+", " ")
                .strip();
        Matcher head = HEAD.matcher(text);
        if (!head.matches()) {
            throw new IllegalArgumentException("not a wallet key file: it does not start with '" + MAGIC + "'");
        }
        if (!head.group(1).equals(VERSION)) {
            throw new IllegalArgumentException(
                    "the key file has format version " + head.group(1) + "; this release reads version " + VERSION);
        }
        Matcher fields = FIELDS.matcher(head.group(2));
        if (!fields.matches()) {
            throw new IllegalArgumentException(
                    "the key file needs the lines scheme, address and secret, in that order");
        }
        WalletKey key = key(KeyScheme.named(fields.group(1)), fields.group(3).replace(" ", ""));
        if (!key.address().equals(Address.parse(fields.group(2)))) {
            throw new IllegalArgumentException("the key file's address is not that of its secret, " + key.address());
        }
        return key;
    }

    private static WalletKey key(KeyScheme scheme, String base64) {
        String damaged = "the key file's secret is cut short, changed, or not a " + scheme + " key";
        try {
            byte[] secret = Checksummed.unwrap(Base64.getDecoder().decode(base64));
            if (secret != null) {
                return new WalletKey(scheme, secret);
            }
        } catch (IllegalArgumentException | MalformedException | IndexOutOfBoundsException e) {
            throw new IllegalArgumentException(damaged, e);
        }
        throw new IllegalArgumentException(damaged);
    }

    /** The text is ASCII, so in UTF-16 its second character has a zero byte, whose place tells the byte order. */
    private static Charset charset(byte[] file) {
        if (file.length >= 4 && (file[2] == 0 || file[3] == 0)) {
            return file[2] == 0 ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
        }
        return StandardCharsets.UTF_8;
    }
}
