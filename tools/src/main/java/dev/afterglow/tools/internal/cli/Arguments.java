package dev.afterglow.tools.internal.cli;

import dev.afterglow.consensus.node.internal.text.InputException;
import java.util.Objects;
import java.util.stream.Stream;

/** Refuses text that Java could not decode, which would else be signed, or used as a path, in its damaged form. */
final class Arguments {
    /** What Java puts in the place of bytes that are no character in the locale's encoding. */
    private static final char LOST = '\uFFFD';

    private Arguments() {}

    static void requireDecoded(String... args) {
        for (String argument : args) {
            require("the argument", argument);
        }
        require("the name of the working folder", System.getProperty("user.dir"));
    }

    private static void require(String what, String text) {
        if (text.indexOf(LOST) < 0) return;
        throw new InputException(what + " '" + text.replace(LOST, '?') + "' is not text in the encoding "
                + System.getProperty("sun.jnu.encoding") + " of the locale " + locale()
                + "; set LC_ALL to an installed locale with your terminal's encoding, such as C.UTF-8");
    }

    private static String locale() {
        return Stream.of("LC_ALL", "LC_CTYPE", "LANG")
                .map(System::getenv)
                .filter(Objects::nonNull)
                .filter(name -> !name.isEmpty())
                .findFirst()
                .orElse("POSIX");
    }
}
