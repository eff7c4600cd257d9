package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.tools.internal.cli.Resources;
import java.io.IOException;

/** Writes the unit that runs a home as a service. */
final class SystemdUnit {
    private SystemdUnit() {}

    static void write(Home home) throws IOException {
        String name = "node" + home.validator();
        Home.writeNew(
                home.folder().resolve("afterglow-" + name + ".service"),
                Resources.text(SystemdUnit.class, "node.service").replace("@NODE@", name));
    }
}
