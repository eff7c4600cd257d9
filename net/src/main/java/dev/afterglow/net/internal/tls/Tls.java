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

/** Makes one node's TLS engines: version 1.3, post-quantum algorithms only, and both ends pinned. */
public final class Tls {
    private final SSLContext context;

    public Tls(int self, byte[] seed, List<Peer> members) {
        try {
            TlsIdentity identity = new TlsIdentity(self, seed);
            if (!Arrays.equals(identity.publicKey(), members.get(self).publicKey())) {
                throw new IllegalArgumentException("the identity key is not the one on record for node " + self);
            }
            context = SSLContext.getInstance("TLSv1.3", TlsProviders.JSSE);
            context.init(new KeyManager[] {identity}, new TrustManager[] {new PinnedKeys(members)}, new SecureRandom());
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException("cannot set up TLS", e);
        }
    }

    public SSLEngine newEngine(boolean client) {
        SSLEngine engine = context.createSSLEngine();
        engine.setUseClientMode(client);
        BCSSLParameters parameters =
                new BCSSLParameters(new String[] {"TLS_AES_256_GCM_SHA384"}, new String[] {"TLSv1.3"});
        parameters.setNamedGroups(new String[] {"X25519MLKEM768"});
        parameters.setSignatureSchemes(new String[] {"mldsa65"});
        parameters.setNeedClientAuth(true);
        ((BCSSLEngine) engine).setParameters(parameters);
        return engine;
    }

    /** Runs a handshake in memory, under a throwaway key. */
    public static void warmUp() {
        byte[] seed = new byte[32];
        byte[] publicKey = new MLDSAPrivateKeyParameters(MLDSAParameters.ml_dsa_65, seed).getPublicKey();
        Tls tls = new Tls(0, seed, List.of(new Peer(publicKey, "", 0)));
        SSLEngine[] ends = {tls.newEngine(true), tls.newEngine(false)};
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
            peerOf(ends[1]);
        } catch (SSLException e) {
            throw new IllegalStateException("TLS does not work on this JVM", e);
        }
    }

    /** The member at the other end of a finished handshake. */
    public static int peerOf(SSLEngine engine) throws SSLPeerUnverifiedException {
        return TlsIdentity.claimedNumber((X509Certificate) engine.getSession().getPeerCertificates()[0]);
    }
}
