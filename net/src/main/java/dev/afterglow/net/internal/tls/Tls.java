package dev.afterglow.net.internal.tls;

import dev.afterglow.net.internal.common.Peer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.TrustManager;
import org.bouncycastle.crypto.params.MLDSAParameters;
import org.bouncycastle.crypto.params.MLDSAPrivateKeyParameters;
import org.bouncycastle.jsse.BCSSLEngine;
import org.bouncycastle.jsse.BCSSLParameters;

/** Makes one node's TLS engines: version 1.3, post-quantum algorithms only, and both ends authenticated. */
public final class Tls {
    /** Which end of which kind of connection an engine serves. */
    public enum Role {
        ACCEPTOR,
        PEER,
        GUEST
    }

    /** A guest asks for this application protocol, and a peer for none. */
    private static final String GUEST_PROTOCOL = "afterglow-guest";

    private final SSLContext context;
    private final boolean hasGuests;

    private Tls(int number, byte[] seed, byte[] publicKey, TrustedKeys trusted, boolean hasGuests) {
        this.hasGuests = hasGuests;
        try {
            TlsIdentity identity = new TlsIdentity(number, seed);
            if (!Arrays.equals(identity.publicKey(), publicKey)) {
                throw new IllegalArgumentException("the identity key is not the one on record for this node");
            }
            context = SSLContext.getInstance("TLSv1.3", TlsProviders.JSSE);
            context.init(new KeyManager[] {identity}, new TrustManager[] {trusted}, new SecureRandom());
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException("cannot set up TLS", e);
        }
    }

    /** For fixed members, whose certificates name their numbers. No other key gets through a handshake. */
    public static Tls pinned(int self, byte[] seed, List<Peer> members) {
        return new Tls(self, seed, members.get(self).publicKey(), TrustedKeys.pinned(members), false);
    }

    /** For members that change. Any identity gets through a handshake, so the caller must look at {@link #keyOf}. */
    public static Tls byIdentity(byte[] seed, byte[] publicKey) {
        return new Tls(0, seed, publicKey, TrustedKeys.anyIdentity(), true);
    }

    public static byte[] publicKeyOf(byte[] seed) {
        return new MLDSAPrivateKeyParameters(MLDSAParameters.ml_dsa_65, seed).getPublicKey();
    }

    public SSLEngine newEngine(Role role) {
        SSLEngine engine = context.createSSLEngine();
        engine.setUseClientMode(role != Role.ACCEPTOR);
        BCSSLParameters parameters =
                new BCSSLParameters(new String[] {"TLS_AES_256_GCM_SHA384"}, new String[] {"TLSv1.3"});
        parameters.setNamedGroups(new String[] {"X25519MLKEM768"});
        parameters.setSignatureSchemes(new String[] {"mldsa65"});
        parameters.setNeedClientAuth(true);
        if (hasGuests && role != Role.PEER) parameters.setApplicationProtocols(new String[] {GUEST_PROTOCOL});
        ((BCSSLEngine) engine).setParameters(parameters);
        return engine;
    }

    /** Runs a handshake in memory, under a throwaway key. */
    public static void warmUp() {
        byte[] seed = new byte[32];
        Tls tls = byIdentity(seed, publicKeyOf(seed));
        SSLEngine[] ends = {tls.newEngine(Role.PEER), tls.newEngine(Role.ACCEPTOR)};
        ByteBuffer[] wires = {ByteBuffer.allocate(1 << 16), ByteBuffer.allocate(1 << 16)};
        ByteBuffer plain = ByteBuffer.allocate(1 << 16);
        try {
            // Far more turns than a handshake has records.
            for (int turn = 0; turn < 64; turn++) {
                int end = turn % 2;
                ends[end].wrap(ByteBuffer.allocate(0), wires[end]);
                ends[1 - end].unwrap(wires[end].flip(), plain);
                wires[end].compact();
            }
            keyOf(ends[1]);
        } catch (SSLException e) {
            throw new IllegalStateException("TLS does not work on this JVM", e);
        }
    }

    /** The identity at the other end of a finished handshake. */
    public static byte[] keyOf(SSLEngine engine) throws SSLPeerUnverifiedException {
        return TlsIdentity.keyOf((X509Certificate) engine.getSession().getPeerCertificates()[0]);
    }

    /** Tells whether a finished handshake has made a guest's link. */
    public static boolean isGuestLink(SSLEngine engine) {
        return GUEST_PROTOCOL.equals(((BCSSLEngine) engine).getApplicationProtocol());
    }
}
