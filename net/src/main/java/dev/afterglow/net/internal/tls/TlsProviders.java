package dev.afterglow.net.internal.tls;

import java.security.NoSuchAlgorithmException;
import java.security.Provider;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.NoSuchPaddingException;
import org.bouncycastle.jcajce.util.JcaJceHelper;
import org.bouncycastle.jcajce.util.ProviderJcaJceHelper;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.jsse.provider.BouncyCastleJsseProvider;
import org.bouncycastle.tls.crypto.impl.jcajce.JcaTlsCryptoProvider;

/** Bouncy Castle's JSSE, set up once for the JVM without installing anything in it. */
final class TlsProviders {
    /** Held, because java.util.logging forgets the level of a logger that nobody refers to. */
    private static final Logger JSSE_LOG = Logger.getLogger("org.bouncycastle.jsse");

    static {
        // It reports every connection on standard error. A level that the user has configured stands.
        if (JSSE_LOG.getLevel() == null) JSSE_LOG.setLevel(Level.OFF);
    }

    static final JcaJceHelper ALGORITHMS = new Algorithms();
    static final Provider JSSE = new BouncyCastleJsseProvider(false, new JcaTlsCryptoProvider() {
        @Override
        public JcaJceHelper getHelper() {
            return ALGORITHMS;
        }
    });

    private TlsProviders() {}

    /** Bouncy Castle's algorithms, but the JDK's ciphers and MACs, which use the processor's instructions. */
    private static final class Algorithms extends ProviderJcaJceHelper {
        Algorithms() {
            super(new BouncyCastleProvider());
        }

        @Override
        public Cipher createCipher(String algorithm) throws NoSuchAlgorithmException, NoSuchPaddingException {
            return Cipher.getInstance(algorithm);
        }

        @Override
        public Mac createMac(String algorithm) throws NoSuchAlgorithmException {
            return Mac.getInstance(algorithm);
        }
    }
}
