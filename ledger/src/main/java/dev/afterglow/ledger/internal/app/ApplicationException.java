package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.RefusedException;
import org.jspecify.annotations.Nullable;

/** An application cannot be loaded, rejects its genesis, or cannot finish a block. The message is for the operator. */
public final class ApplicationException extends RuntimeException {
    private static final long serialVersionUID = 1;

    ApplicationException(String message) {
        super(message);
    }

    ApplicationException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }

    static ApplicationException of(Application application, String what, Throwable cause) {
        String why = cause instanceof RefusedException ? cause.getMessage() : cause.toString();
        return new ApplicationException("application " + application.name() + " " + what + ": " + why, cause);
    }
}
