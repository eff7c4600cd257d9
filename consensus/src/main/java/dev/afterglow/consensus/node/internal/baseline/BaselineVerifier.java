package dev.afterglow.consensus.node.internal.baseline;

import dev.afterglow.consensus.core.internal.AttestationVerifier;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Signed;
import java.util.List;
import java.util.stream.IntStream;

/** Checks messages against the vote keys in genesis. There are no key batches, so a message must come without one. */
abstract class BaselineVerifier implements AttestationVerifier {
    abstract boolean isSigned(Signed message);

    @Override
    public final int findForged(List<Attested> messages) {
        return IntStream.range(0, messages.size())
                .filter(i ->
                        !messages.get(i).isBare() || !isSigned(messages.get(i).message()))
                .findFirst()
                .orElse(-1);
    }
}
