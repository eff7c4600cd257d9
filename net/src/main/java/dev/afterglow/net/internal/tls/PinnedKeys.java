package dev.afterglow.net.internal.tls;

import dev.afterglow.net.internal.common.Peer;
import java.net.Socket;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;

/**
 * Trusts a certificate if it holds the very key on record for the member that it names. TLS itself proves possession of
 * that key, so the certificate's own signature and dates add nothing and are not checked.
 */
final class PinnedKeys extends X509ExtendedTrustManager {
    private final List<Peer> members;

    PinnedKeys(List<Peer> members) {
        this.members = members;
    }

    private void check(X509Certificate[] chain) throws CertificateException {
        int number = chain.length == 1 ? TlsIdentity.claimedNumber(chain[0]) : -1;
        if (number < 0
                || number >= members.size()
                || !TlsIdentity.keyInfo(members.get(number).publicKey())
                        .equals(SubjectPublicKeyInfo.getInstance(
                                chain[0].getPublicKey().getEncoded()))) {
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
