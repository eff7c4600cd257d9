package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Recovered;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.dqs.StakeTally;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Looks for signs that the journal was rolled back: a valid signature of ours, shown by a peer, that it lacks. Nothing
 * new is signed until 60% of stake, this node included, has shown what it holds; consensus needs that much anyway.
 */
final class JournalAudit {
    private final Context context;
    private final Notary notary;
    private final long startFloor;
    private final Set<Statement> recovered;
    private final StakeTally heard;

    /** One false showing ends our interest in a peer's, so it cannot keep us hashing. */
    private final BitSet liars = new BitSet();

    JournalAudit(Context context, Notary notary, Recovered recovered) {
        this.context = context;
        this.notary = notary;
        this.startFloor = recovered.floor();
        this.recovered = new HashSet<>(recovered.journal());
        this.heard = new StakeTally(context.validators);
        heard.add(context.self);
    }

    void onWitness(int peer, StreamMessage.Witness witness) {
        for (Signed shown : witness.messages()) {
            if (notary.isRefusing() || liars.get(peer) || isAccountedFor(shown.statement())) {
                continue;
            }
            if (shown.signer() == context.self && context.keys.recognizes(shown)) {
                notary.refuse();
                context.emit(new Effect.RefuseToSign(peer, shown.statement()));
            } else {
                liars.set(peer);
                context.drop(peer, Drop.BAD_SIGNATURE);
            }
        }
        if (witness.last()) {
            heard.add(peer);
        }
    }

    boolean hasPassed() {
        return heard.stake() >= context.parameters.quorum() && !notary.isRefusing();
    }

    private boolean isAccountedFor(Statement shown) {
        if (shown.kind() != Kind.NOTAR_FALLBACK || !context.parameters.sendsCertificates()) {
            return isJournaled(shown);
        }
        // A long-term key does not sign a vote's index, so a peer could show a true vote under another.
        return IntStream.range(0, shown.kind().allowance())
                .anyMatch(index -> isJournaled(new Statement(shown.kind(), shown.slot(), index, shown.hash())));
    }

    private boolean isJournaled(Statement shown) {
        Statement entry = shown.kind() == Kind.SLICE ? Statement.windowEndingAt(Window.lastSlot(shown.slot())) : shown;
        return shown.slot() < startFloor || recovered.contains(entry) || notary.mayHaveJournaled(entry);
    }
}
