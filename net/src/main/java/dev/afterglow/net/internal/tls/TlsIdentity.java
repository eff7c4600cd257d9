package dev.afterglow.net.internal.tls;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Date;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.bouncycastle.asn1.ASN1Encoding;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.nist.NISTObjectIdentifiers;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.Certificate;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x509.TBSCertificate;
import org.bouncycastle.asn1.x509.Time;
import org.bouncycastle.asn1.x509.V1TBSCertificateGenerator;
import org.bouncycastle.crypto.params.MLDSAParameters;
import org.bouncycastle.crypto.params.MLDSAPrivateKeyParameters;
import org.bouncycastle.jcajce.provider.asymmetric.mldsa.BCMLDSAPrivateKey;

/** A node's ML-DSA-65 key, in a self-signed certificate whose serial number is a given number plus one. */
final class TlsIdentity extends X509ExtendedKeyManager {
    private static final String ALGORITHM = "ML-DSA-65";
    private static final String ALIAS = "identity";
    /** RFC 5280's date for a certificate that never expires. */
    private static final Instant FOR_EVER = Instant.parse("9999-12-31T23:59:59Z");

    private final PrivateKey key;
    private final byte[] publicKey;
    private final X509Certificate certificate;

    TlsIdentity(int number, byte[] seed) throws GeneralSecurityException, IOException {
        MLDSAPrivateKeyParameters parameters = new MLDSAPrivateKeyParameters(MLDSAParameters.ml_dsa_65, seed);
        key = new BCMLDSAPrivateKey(parameters);
        publicKey = parameters.getPublicKey();
        certificate = certify(number, key, publicKey);
    }

    byte[] publicKey() {
        return publicKey;
    }

    /** The number that a certificate claims, or -1. */
    static int claimedNumber(X509Certificate certificate) {
        BigInteger serial = certificate.getSerialNumber();
        return serial.signum() > 0 && serial.bitLength() < Integer.SIZE ? serial.intValue() - 1 : -1;
    }

    static boolean holdsIdentity(X509Certificate certificate) {
        return keyInfo(keyOf(certificate))
                .equals(SubjectPublicKeyInfo.getInstance(
                        certificate.getPublicKey().getEncoded()));
    }

    /** The raw public key in a certificate. */
    static byte[] keyOf(X509Certificate certificate) {
        return SubjectPublicKeyInfo.getInstance(certificate.getPublicKey().getEncoded())
                .getPublicKeyData()
                .getBytes();
    }

    private static SubjectPublicKeyInfo keyInfo(byte[] publicKey) {
        return new SubjectPublicKeyInfo(new AlgorithmIdentifier(NISTObjectIdentifiers.id_ml_dsa_65), publicKey);
    }

    private static X509Certificate certify(int number, PrivateKey key, byte[] publicKey)
            throws GeneralSecurityException, IOException {
        SubjectPublicKeyInfo keyInfo = keyInfo(publicKey);
        X500Name name = new X500Name("CN=afterglow");
        V1TBSCertificateGenerator fields = new V1TBSCertificateGenerator();
        fields.setSerialNumber(new ASN1Integer(number + 1L));
        fields.setIssuer(name);
        fields.setSubject(name);
        fields.setStartDate(new Time(Date.from(Instant.EPOCH)));
        fields.setEndDate(new Time(Date.from(FOR_EVER)));
        fields.setSubjectPublicKeyInfo(keyInfo);
        fields.setSignature(keyInfo.getAlgorithm());
        TBSCertificate body = fields.generateTBSCertificate();

        Signature signer = TlsProviders.ALGORITHMS.createSignature(ALGORITHM);
        signer.initSign(key);
        signer.update(body.getEncoded(ASN1Encoding.DER));
        byte[] encoded = new Certificate(body, keyInfo.getAlgorithm(), new DERBitString(signer.sign())).getEncoded();
        return (X509Certificate) TlsProviders.ALGORITHMS
                .createCertificateFactory("X.509")
                .generateCertificate(new ByteArrayInputStream(encoded));
    }

    @Override
    public String chooseEngineClientAlias(String[] keyTypes, Principal[] issuers, SSLEngine engine) {
        return ALIAS;
    }

    @Override
    public String chooseEngineServerAlias(String keyType, Principal[] issuers, SSLEngine engine) {
        return ALIAS;
    }

    @Override
    public String chooseClientAlias(String[] keyTypes, Principal[] issuers, Socket socket) {
        return ALIAS;
    }

    @Override
    public String chooseServerAlias(String keyType, Principal[] issuers, Socket socket) {
        return ALIAS;
    }

    @Override
    public String[] getClientAliases(String keyType, Principal[] issuers) {
        return new String[] {ALIAS};
    }

    @Override
    public String[] getServerAliases(String keyType, Principal[] issuers) {
        return new String[] {ALIAS};
    }

    @Override
    public X509Certificate[] getCertificateChain(String alias) {
        return new X509Certificate[] {certificate};
    }

    @Override
    public PrivateKey getPrivateKey(String alias) {
        return key;
    }
}
