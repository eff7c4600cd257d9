package dev.afterglow.consensus.core.internal;

import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import java.util.List;

/** Checks signatures from genesis alone. */
public interface AttestationVerifier {
    /** Returns the position of a message whose signature or batch signature is false, or -1 if all hold. */
    int findForged(List<Attested> messages);

    /** Tells whether all that a certificate names, who must be validators, signed it. Never so under DQS. */
    default boolean isSigned(SignedCertificate certificate) {
        return false;
    }
}
