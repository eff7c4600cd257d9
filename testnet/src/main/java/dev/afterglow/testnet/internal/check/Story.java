package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Puts events and effects into words. Shreds and routine writes are left out: they would bury the rest. */
final class Story {
    private static final int MOST_LISTED = 100;

    private Story() {}

    static List<String> of(List<Event> events) {
        List<String> lines = new ArrayList<>();
        for (Event wrapped : events) {
            Event event = wrapped instanceof Event.InEpoch named ? named.event() : wrapped;
            String gets = wrapped instanceof Event.InEpoch named ? "  gets [" + named.epoch() + "] " : "";
            if (event instanceof Event.Received received && received.datagram() instanceof Signed signed) {
                lines.add(gets + signed.statement() + " from h" + received.peer());
            } else if (event instanceof Event.Received received
                    && received.datagram() instanceof SignedCertificate certificate) {
                lines.add(gets + certificate + " from h" + received.peer());
            } else if (event instanceof Event.Streamed streamed) {
                lines.add(gets + of(streamed.message()) + " from h" + streamed.peer());
            } else if (event instanceof Event.Connected connected) {
                lines.add("  is connected to h" + connected.peer());
            } else if (event instanceof Event.Disconnected disconnected) {
                lines.add("  is disconnected from h" + disconnected.peer());
            }
        }
        return lines;
    }

    static Optional<String> of(Effect effect) {
        String line = null;
        if (effect instanceof Effect.Broadcast broadcast && broadcast.datagram() instanceof Signed signed) {
            line = "broadcasts " + signed.statement();
        } else if (effect instanceof Effect.Broadcast broadcast
                && broadcast.datagram() instanceof SignedCertificate certificate) {
            line = "broadcasts " + certificate;
        } else if (effect instanceof Effect.Proposed proposed) {
            line = "proposes " + proposed.block();
        } else if (effect instanceof Effect.StoreBlock store) {
            line = "holds " + store.block();
        } else if (effect instanceof Effect.Certified certified) {
            line = "holds " + Coverage.words(certified.strength()) + " " + certified.certificate();
        } else if (effect instanceof Effect.ParentReady ready) {
            line = "may build slot " + ready.slot() + " on " + ready.parent();
        } else if (effect instanceof Effect.Finalized finalized) {
            line = "finalizes " + finalized.block() + " (" + Coverage.words(finalized.finality()) + ")";
        } else if (effect instanceof Effect.StoreRoot root) {
            line = "moves its root to " + root.proof().block();
        } else if (effect instanceof Effect.StoreHandover store) {
            line = "stores the handover at " + store.proof().block();
        } else if (effect instanceof Effect.Entered entered) {
            line = "enters epoch " + entered.members().epoch() + " at " + entered.start()
                    + (entered.voting() ? " as v" + entered.members().self() : " without a vote");
        } else if (effect instanceof Effect.Behind behind) {
            line = "lacks the set of epoch " + behind.epoch() + ", and asks h" + behind.peer();
        } else if (effect instanceof Effect.Commit commit) {
            line = "commits " + commit.proof().block();
        } else if (effect instanceof Effect.StoreEvidence store) {
            line = "stores evidence: " + store.evidence();
        } else if (effect instanceof Effect.Fired fired) {
            line = "rule: " + Coverage.words(fired.rule()) + " in slot " + fired.slot();
        }
        return Optional.ofNullable(line);
    }

    private static String of(StreamMessage message) {
        if (message instanceof StreamMessage.Resend resend && resend.messages().size() > MOST_LISTED) {
            return resend.messages().size() + " messages again";
        }
        return message instanceof StreamMessage.Witness witness
                ? witness.messages().size() + " of its own messages"
                : message.toString();
    }
}
