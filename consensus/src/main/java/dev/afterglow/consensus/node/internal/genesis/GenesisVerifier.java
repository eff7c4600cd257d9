package dev.afterglow.consensus.node.internal.genesis;

import dev.afterglow.consensus.core.internal.AttestationVerifier;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.dqs.keys.Credential;
import dev.afterglow.dqs.keys.CredentialVerifier;
import dev.afterglow.dqs.keys.KeySchedule;
import dev.afterglow.dqs.keys.PortableSignature;
import dev.afterglow.dqs.keys.PublicIdentity;
import java.util.List;
import java.util.stream.IntStream;

/** Checks the real signatures in a proof against the identities in genesis. */
public final class GenesisVerifier implements AttestationVerifier {
    private final CredentialVerifier verifier;

    public GenesisVerifier(KeySchedule schedule, List<PublicIdentity> identities) {
        this.verifier = new CredentialVerifier(schedule, identities);
    }

    @Override
    public int findForged(List<Attested> messages) {
        boolean[] valid = verifier.verifyAll(messages.stream()
                .map(attested -> new PortableSignature(
                        KeyLayout.toKeyLayer(attested.message()),
                        new Credential(attested.path(), attested.batchSignature())))
                .toList());
        return IntStream.range(0, valid.length)
                .filter(i -> !valid[i])
                .findFirst()
                .orElse(-1);
    }
}
