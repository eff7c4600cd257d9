package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Footprint;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.consensus.core.internal.proof.CertificateChecker;
import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.dqs.Strength;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Spreads certificates as Alpenglow was published, in place of approvals. A node joins a quorum of votes into one
 * message, or verifies a peer's, and broadcasts it. That takes no key of its own, and so no sync.
 *
 * <p>Invariant: a certificate is strong here exactly when it is held, and what is held has been broadcast. Every
 * correct node therefore has it within Δ.
 */
final class CertificateExchange {
    /** Beyond either of these, what has been received is verified without waiting for the flush. */
    private static final int MOST_RECEIVED = 256;

    private static final int MOST_RECEIVED_BYTES = 1 << 20;

    /** A certificate goes before those that it includes, which then need no verification. */
    private static final List<Certificate.Type> ORDER = List.of(
            Certificate.Type.FAST_FINAL,
            Certificate.Type.NOTAR,
            Certificate.Type.NOTAR_FALLBACK,
            Certificate.Type.FINAL,
            Certificate.Type.SKIP);

    private record Received(int peer, SignedCertificate certificate) {}

    private final Context context;
    private final Pool pool;
    private final CertificateChecker checker;

    /** By slot, and by each certificate that they prove. */
    private final NavigableMap<Long, Map<Certificate, SignedCertificate>> held = new TreeMap<>();

    private final List<Received> received = new ArrayList<>();

    /** Checking a certificate takes long, and no correct peer sends a false one. */
    private final BitSet liars = new BitSet();

    private long receivedBytes;

    CertificateExchange(Context context, Pool pool) {
        this.context = context;
        this.pool = pool;
        this.checker = new CertificateChecker(context.parameters, context.keys);
    }

    /** Takes a certificate of a live slot. Every peer sends each one, so a copy does not count as a mistake. */
    void onReceived(int peer, SignedCertificate certificate) {
        if (!context.parameters.sendsCertificates()) {
            context.drop(peer, Drop.UNREQUESTED);
        } else if (find(certificate.name()) == null) {
            received.add(new Received(peer, certificate));
            receivedBytes += certificate.signature().length;
            if (received.size() >= MOST_RECEIVED || receivedBytes >= MOST_RECEIVED_BYTES) {
                verifyReceived();
            }
        }
    }

    void verifyReceived() {
        if (received.isEmpty()) {
            return;
        }
        received.sort(
                Comparator.comparingInt(next -> ORDER.indexOf(next.certificate().type())));
        for (Received next : received) {
            SignedCertificate certificate = next.certificate();
            if (certificate.slot() >= context.root().slot() && find(certificate.name()) == null) {
                verify(next.peer(), certificate);
            }
        }
        received.clear();
        receivedBytes = 0;
    }

    /** Takes a certificate that is known to hold, and passes it on if it is news. */
    void adopt(SignedCertificate certificate) {
        if (find(certificate.name()) != null) {
            return;
        }
        context.emit(new Effect.Broadcast(certificate, context.self));
        for (Certificate proven : certificate.proves()) {
            held.computeIfAbsent(certificate.slot(), slot -> new LinkedHashMap<>())
                    .putIfAbsent(proven, certificate);
            pool.install(proven, Strength.STRONG);
        }
    }

    /** Returns the message behind a certificate that the pool has raised, making it from the votes if need be. */
    SignedCertificate obtain(Certificate certificate) {
        if (find(certificate) == null) {
            SignedCertificate fast = certificate.type() == Certificate.Type.NOTAR
                            && pool.holds(Strength.WEAK, Certificate.Type.FAST_FINAL, certificate.block())
                    ? obtain(Certificate.of(Certificate.Type.FAST_FINAL, certificate.block()))
                    : null;
            if (fast == null || !fast.hash().equals(certificate.hash())) {
                adopt(join(certificate));
            }
        }
        return Objects.requireNonNull(find(certificate));
    }

    /** Returns what a peer needs that has missed the broadcasts, lowest slot first. */
    List<SignedCertificate> live() {
        return held.values().stream()
                .flatMap(slot -> slot.values().stream().distinct())
                .toList();
    }

    long heldBytes() {
        long bytes = 0;
        for (SignedCertificate certificate : live()) {
            bytes += Footprint.of(certificate, context.validators.size());
        }
        return bytes;
    }

    void pruneBelow(long slot) {
        held.headMap(slot).clear();
    }

    private void verify(int peer, SignedCertificate certificate) {
        if (liars.get(peer) || !holds(certificate)) {
            liars.set(peer);
            context.drop(peer, Drop.BAD_PROOF);
        } else {
            adopt(certificate);
        }
    }

    private boolean holds(SignedCertificate certificate) {
        try {
            checker.check(certificate);
            return true;
        } catch (InvalidProofException e) {
            return false;
        }
    }

    /** Votes that were verified as one must stay together. Of others, the fewest make the shortest message. */
    private SignedCertificate join(Certificate certificate) {
        Support support = pool.state(certificate).votes();
        List<Signed> votes = new ArrayList<>();
        if (context.keys.verifiesAsOne()) {
            support.proveAll(votes);
        } else {
            support.prove(context.parameters.quorumOf(certificate.type()), votes);
        }
        return SignedCertificate.of(certificate.type(), votes, context.keys);
    }

    private @Nullable SignedCertificate find(Certificate certificate) {
        Map<Certificate, SignedCertificate> slot = held.get(certificate.slot());
        return slot == null ? null : slot.get(certificate);
    }
}
