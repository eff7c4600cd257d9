package dev.afterglow.tools.internal.wallet;

import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import dev.afterglow.ledger.internal.chain.Block;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Pattern;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Bytes for an application, as people give them on a command line, and its bytes as they are shown. */
final class Data {
    /** A terminal would obey these, or they stand for bytes that are no UTF-8. */
    private static final Pattern NOT_TEXT = Pattern.compile("[\\p{Cc}\uFFFD&&[^\n\t]]");

    /** Far more than the longest transaction takes, however it is spaced. */
    private static final int MOST_CHARS = 1 << 20;

    @Parameters(
            paramLabel = "DATA",
            description = "Text, or @FILE for a file's bytes. Write @@ for text that starts with @.")
    String data = "";

    @Option(names = "--hex", description = "DATA is in hex, and so is what the application returns.")
    boolean hex;

    @Option(names = "--base64", description = "DATA is in base64, and so is what the application returns.")
    boolean base64;

    /** Returns text as it is, and other bytes in hex. */
    static String forPeople(byte[] bytes) {
        return asText(bytes).orElseGet(() -> "0x" + HexFormat.of().formatHex(bytes));
    }

    static Optional<String> asText(byte[] bytes) {
        return Optional.of(new String(bytes, StandardCharsets.UTF_8))
                .filter(text -> !NOT_TEXT.matcher(text).find());
    }

    /** Throws {@link InputException}. */
    byte[] read() {
        if (hex && base64) throw new InputException("give --hex or --base64, not both");
        boolean named = data.startsWith("@") && !data.startsWith("@@");
        if (!named) {
            String text = data.startsWith("@") ? data.substring(1) : data;
            return limited(hex || base64 ? decode(text, "DATA") : text.getBytes(StandardCharsets.UTF_8), "DATA");
        }
        if (data.length() == 1) throw new InputException("@ must be followed by a file's name");
        Path file = Path.of(data.substring(1));
        return limited(
                hex || base64 ? decode(TextFile.read(file).head(MOST_CHARS), file.toString()) : start(file),
                file.toString());
    }

    /** Spells bytes as the data was spelled. */
    String show(byte[] bytes) {
        if (hex) return HexFormat.of().formatHex(bytes);
        return base64 ? StrictJson.base64(bytes) : forPeople(bytes);
    }

    private byte[] decode(String text, String source) {
        String digits = text.replaceAll("[\\s\\p{Z}\\p{Cf}]", "");
        try {
            return hex
                    ? HexFormat.of().parseHex(digits.replaceFirst("^0[xX]", ""))
                    : Base64.getDecoder().decode(digits);
        } catch (IllegalArgumentException e) {
            throw new InputException(source + " is not " + (hex ? "hex, with two digits for each byte" : "base64"), e);
        }
    }

    private static byte[] start(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(Block.MAX_TRANSACTION_BYTES + 1);
        } catch (IOException e) {
            throw InputException.unusable(file, e);
        }
    }

    private static byte[] limited(byte[] bytes, String source) {
        if (bytes.length <= Block.MAX_TRANSACTION_BYTES) return bytes;
        throw new InputException(source + " has more than " + Block.MAX_TRANSACTION_BYTES + " bytes");
    }
}
