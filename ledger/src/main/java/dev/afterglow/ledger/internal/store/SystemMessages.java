package dev.afterglow.ledger.internal.store;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Locale;
import java.util.UUID;

/**
 * Recognizes the operating system's errors in any language. Java and RocksDB pass on only their translated text, so we
 * cause the same error on purpose, and compare.
 */
final class SystemMessages {
    private SystemMessages() {}

    static boolean meansFullDisk(String message) {
        // A quota cannot be exceeded on purpose. The start script keeps the system's messages in English.
        return says(message, "no space left") || says(message, "quota exceeded") || says(message, fullDisk());
    }

    static boolean meansMissingFile(String message) {
        return says(message, "no such file or directory") || says(message, missingFile());
    }

    private static boolean says(String message, String words) {
        return !letters(words).isEmpty() && letters(message).contains(letters(words));
    }

    private static String letters(String text) {
        return text.toLowerCase(Locale.ROOT).replaceAll("\\P{L}", "");
    }

    /** Returns nothing on a system without Linux's device that is always full. */
    private static String fullDisk() {
        try (OutputStream device = Files.newOutputStream(Path.of("/dev/full"), StandardOpenOption.WRITE)) {
            device.write(0);
            return "";
        } catch (FileSystemException cannotOpen) {
            return "";
        } catch (IOException full) {
            return String.valueOf(full.getMessage());
        }
    }

    private static String missingFile() {
        String name = UUID.randomUUID().toString();
        try {
            new FileInputStream(name).close();
            return "";
        } catch (IOException missing) {
            return String.valueOf(missing.getMessage()).replace(name, "");
        }
    }
}
