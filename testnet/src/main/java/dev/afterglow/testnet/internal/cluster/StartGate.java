package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.node.internal.Node;
import java.util.ArrayList;
import java.util.List;

/**
 * Lets a node link and make keys, but neither vote nor lead, until the whole network is ready. It keeps back the peers'
 * showings, and the core signs nothing before it has heard those.
 */
final class StartGate {
    private final List<Event> withheld = new ArrayList<>();
    private boolean open;

    synchronized boolean withholds(Event.InEpoch event) {
        if (open
                || !(event.event() instanceof Event.Streamed frame && frame.message() instanceof StreamMessage.Witness))
            return false;
        withheld.add(event);
        return true;
    }

    synchronized void open(Node node) {
        open = true;
        withheld.forEach(node::post);
        withheld.clear();
    }
}
