package dev.afterglow.consensus.node.internal.text;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.Objects;

/** Something that the user gave is wrong. The command line prints the message as one line and exits with status 2. */
public final class InputException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public InputException(String message) {
        super(message);
    }

    public InputException(String message, Throwable cause) {
        super(message, cause);
    }

    public static InputException in(Path file, String cause) {
        return new InputException(file + ": " + cause);
    }

    public static InputException at(Path file, long line, String cause) {
        return new InputException(file + ", line " + line + ": " + cause);
    }

    /** A file that the user named cannot be read or written. */
    public static InputException unusable(Path file, IOException cause) {
        return new InputException(file + ": " + reason(cause), cause);
    }

    /** Why a file operation failed, in words; the JDK's messages often hold only the path. */
    public static String reason(IOException failure) {
        if (failure instanceof NoSuchFileException) return "no such file or folder";
        if (failure instanceof AccessDeniedException) return "permission denied";
        if (failure instanceof FileAlreadyExistsException) return "already exists";
        if (failure instanceof NotDirectoryException) return "not a folder";
        String reason = failure instanceof FileSystemException system ? system.getReason() : failure.getMessage();
        return Objects.requireNonNullElse(reason, failure.getClass().getSimpleName());
    }
}
