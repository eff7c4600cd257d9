package dev.afterglow.net.internal.tls;

import dev.afterglow.net.internal.common.Peer;
import java.net.Socket;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;

/**
 * Trusts a lone certificate that passes a test of its key. TLS itself proves possession of that key, so the
 * certificate's own signature and dates add nothing and are not checked.
 */
final class TrustedKeys extends X509ExtendedTrustManager {
    private final Predicate<X509Certificate> test;

    private TrustedKeys(Predicate<X509Certificate> test) {
        this.test = test;
    }

    /** Trusts the very key on record for the member that a certificate names. */
    static TrustedKeys pinned(List<Peer> members) {
        return new TrustedKeys(certificate -> {
            int number = TlsIdentity.claimedNumber(certificate);
            return number >= 0
                    && number < members.size()
                    && Arrays.equals(members.get(number).publicKey(), TlsIdentity.keyOf(certificate));
        });
    }

    /** Trusts every identity to be itself, and leaves it to the caller to decide what that one may do. */
    static TrustedKeys anyIdentity() {
        return new TrustedKeys(certificate -> true);
    }

    private void check(X509Certificate[] chain) throws CertificateException {
        if (chain.length != 1 || !TlsIdentity.holdsIdentity(chain[0]) || !test.test(chain[0])) {
            throw new CertificateException("the key is not a member's");
        }
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType) throws CertificateException {
        check(chain);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType, Socket socket)
            throws CertificateException {
        check(chain);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
            throws CertificateException {
        check(chain);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType) throws CertificateException {
        check(chain);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType, Socket socket)
            throws CertificateException {
        check(chain);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
            throws CertificateException {
        check(chain);
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
        return new X509Certificate[0];
    }
}
