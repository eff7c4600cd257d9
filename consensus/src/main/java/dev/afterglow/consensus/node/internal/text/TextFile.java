package dev.afterglow.consensus.node.internal.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A text file of bounded size, in whichever encoding it was saved. It is read once, so it may be a pipe. */
public final class TextFile {
    public static final int MOST_BYTES = 32 << 20;

    private static final int BYTE_ORDER_MARK = 0xFEFF;
    private static final int SNIFFED_BYTES = 512;
    private static final int PIECE_BYTES = 65_536;
    private static final Charset CODE_PAGE = Charset.forName("windows-1252");

    private final Path path;
    private final byte[] bytes;
    private final Charset charset;

    private TextFile(Path path, byte[] bytes) {
        this.path = path;
        this.bytes = bytes;
        if (startsWith('P', 'K', 3, 4) || startsWith(0xD0, 0xCF, 0x11, 0xE0)) {
            throw InputException.in(path, "this is a workbook or an archive, not text; save it as CSV");
        }
        if (startsWith(0x1F, 0x8B)) throw InputException.in(path, "this is compressed with gzip; unpack it first");
        charset = detectCharset();
        String head = head(SNIFFED_BYTES);
        if (head.indexOf('\0') >= 0) throw InputException.in(path, "this is not a text file");
        if (head.isBlank() && bytes.length <= SNIFFED_BYTES) throw InputException.in(path, "the file is empty");
    }

    public static TextFile read(Path path) {
        if (Files.isDirectory(path)) throw InputException.in(path, "this is a folder, not a file");
        try {
            return of(path, Files.isRegularFile(path) ? readRegular(path) : readStream(path));
        } catch (IOException e) {
            throw InputException.unusable(path, e);
        }
    }

    /** A file that is already in memory; the path only names it in messages. */
    public static TextFile of(Path path, byte[] bytes) {
        requireWithinLimit(path, bytes.length);
        return new TextFile(path, bytes);
    }

    public Path path() {
        return path;
    }

    /** Tells whether the file is in some legacy code page, so that letters beyond ASCII are a guess. */
    public boolean isInCodePage() {
        return charset.equals(CODE_PAGE);
    }

    /** The text from its start, without byte-order marks. */
    public BufferedReader reader() {
        BufferedReader reader = new BufferedReader(new InputStreamReader(new ByteArrayInputStream(bytes), charset));
        try {
            do {
                reader.mark(1);
            } while (reader.read() == BYTE_ORDER_MARK);
            reader.reset();
            return reader;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The start of the text, at most this many characters. */
    public String head(int chars) {
        CharBuffer head = CharBuffer.allocate(chars);
        try (BufferedReader reader = reader()) {
            boolean more = true;
            while (more && head.hasRemaining()) more = reader.read(head) >= 0;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return head.flip().toString();
    }

    private static byte[] readRegular(Path path) throws IOException {
        requireWithinLimit(path, Files.size(path));
        return Files.readAllBytes(path);
    }

    private static byte[] readStream(Path path) throws IOException {
        try (InputStream in = Files.newInputStream(path)) {
            // In pieces, so that an endless stream is refused before anything is copied.
            List<byte[]> pieces = new ArrayList<>();
            int size = 0;
            for (byte[] piece = in.readNBytes(PIECE_BYTES); piece.length > 0; piece = in.readNBytes(PIECE_BYTES)) {
                size += piece.length;
                requireWithinLimit(path, size);
                pieces.add(piece);
            }
            ByteBuffer whole = ByteBuffer.allocate(size);
            pieces.forEach(whole::put);
            return whole.array();
        }
    }

    private static void requireWithinLimit(Path path, long size) {
        if (size > MOST_BYTES) {
            throw InputException.in(path, "the file is larger than the limit of " + (MOST_BYTES >> 20) + " MiB");
        }
    }

    private Charset detectCharset() {
        if (startsWith(0xFF, 0xFE, 0, 0)) return Charset.forName("UTF-32LE");
        if (startsWith(0, 0, 0xFE, 0xFF)) return Charset.forName("UTF-32BE");
        if (startsWith(0xFF, 0xFE) || mostlyZeroAt(1)) return UTF_16LE;
        if (startsWith(0xFE, 0xFF) || mostlyZeroAt(0)) return UTF_16BE;
        // Code pages differ only in letters, and letters only ever have to match other letters.
        return startsWith(0xEF, 0xBB, 0xBF) || isUtf8() ? UTF_8 : CODE_PAGE;
    }

    /** UTF-16 without a mark shows itself by the empty half of its digits and separators. */
    private boolean mostlyZeroAt(int parity) {
        int pairs = Math.min(bytes.length, SNIFFED_BYTES) / 2;
        int zeros = 0;
        for (int pair = 0; pair < pairs; pair++) {
            if (bytes[2 * pair + parity] == 0) zeros++;
        }
        return zeros > pairs / 2;
    }

    private boolean isUtf8() {
        CharsetDecoder decoder = UTF_8.newDecoder();
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer discarded = CharBuffer.allocate(8192);
        CoderResult result;
        do {
            result = decoder.decode(in, discarded.clear(), true);
        } while (result.isOverflow());
        return !result.isError();
    }

    private boolean startsWith(int... prefix) {
        if (bytes.length < prefix.length) return false;
        for (int i = 0; i < prefix.length; i++) {
            if (bytes[i] != (byte) prefix[i]) return false;
        }
        return true;
    }
}
