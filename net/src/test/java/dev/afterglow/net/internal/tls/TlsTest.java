package dev.afterglow.net.internal.tls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.net.internal.LoopbackNetwork;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.datagram.DatagramFormat;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.security.Security;
import java.util.HexFormat;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSession;
import org.bouncycastle.jsse.BCSSLEngine;
import org.bouncycastle.jsse.BCSSLParameters;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What a node's TCP port negotiates, as seen by a client that offers more than it should. */
class TlsTest {
    private static final HexFormat HEX = HexFormat.of();
    /** The key_share extension (51) of 1,124 bytes: group 0x11ec, X25519MLKEM768, and its 1,120-byte share. */
    private static final String HYBRID_KEY_SHARE = "0033" + "0464" + "11ec" + "0460";

    private final LoopbackNetwork cluster = new LoopbackNetwork(2);
    private final ByteArrayOutputStream fromServer = new ByteArrayOutputStream();

    TlsTest() throws IOException {
        cluster.start(cluster.config(0));
    }

    @AfterEach
    void close() {
        cluster.close();
    }

    private SSLSession handshake(String[] groups, String[] schemes) throws IOException {
        SSLEngine engine = Tls.pinned(1, LoopbackNetwork.seed(1), cluster.peers).newEngine(Tls.Role.PEER);
        BCSSLParameters parameters = ((BCSSLEngine) engine).getParameters();
        parameters.setNamedGroups(groups);
        parameters.setEarlyKeyShares(groups);
        parameters.setSignatureSchemes(schemes);
        ((BCSSLEngine) engine).setParameters(parameters);
        try (Socket socket =
                new Socket(cluster.address(0).getAddress(), cluster.address(0).getPort())) {
            socket.setSoTimeout(60_000);
            engine.beginHandshake();
            while (engine.getHandshakeStatus() != SSLEngineResult.HandshakeStatus.NOT_HANDSHAKING) {
                ByteBuffer output = ByteBuffer.allocate(1 << 16);
                if (engine.getHandshakeStatus() == SSLEngineResult.HandshakeStatus.NEED_WRAP) {
                    engine.wrap(ByteBuffer.allocate(0), output);
                    socket.getOutputStream().write(output.array(), 0, output.position());
                } else {
                    engine.unwrap(readRecord(socket), output);
                }
            }
        }
        return engine.getSession();
    }

    private ByteBuffer readRecord(Socket socket) throws IOException {
        byte[] header = socket.getInputStream().readNBytes(5);
        if (header.length < 5) throw new SSLException("closed");
        byte[] body = socket.getInputStream().readNBytes((int) DatagramFormat.get(header, 3, 2));
        fromServer.writeBytes(body);
        return ByteBuffer.allocate(5 + body.length).put(header).put(body).flip();
    }

    @Test
    void onlyThePostQuantumGroupAndSignatureAreChosen() throws IOException {
        SSLSession session =
                handshake(new String[] {"x25519", "X25519MLKEM768"}, new String[] {"ed25519", "mldsa44", "mldsa65"});

        assertThat(session.getProtocol()).isEqualTo("TLSv1.3");
        assertThat(session.getCipherSuite()).isEqualTo("TLS_AES_256_GCM_SHA384");
        assertThat(HEX.formatHex(fromServer.toByteArray(), 0, 1300)).contains(HYBRID_KEY_SHARE);
        // In TLS 1.3 an ML-DSA key admits only the signature scheme of the same name.
        assertThat(session.getPeerCertificates()[0].getPublicKey().getAlgorithm())
                .isEqualTo("ML-DSA-65");
        assertThat(session.getPeerCertificates()[0].getPublicKey().getEncoded())
                .endsWith(cluster.peers.get(0).publicKey());
        assertThat(Security.getProviders())
                .noneMatch(provider -> provider.getName().startsWith("BC"));
    }

    @Test
    void warmingUpFinishesAHandshake() {
        assertThatCode(Transport::warmUp).doesNotThrowAnyException();
    }

    @Test
    void aClassicalGroupIsRefused() {
        assertThatThrownBy(() -> handshake(new String[] {"x25519"}, new String[] {"mldsa65"}))
                .isInstanceOf(SSLException.class);
    }

    @Test
    void aClassicalSignatureIsRefused() {
        assertThatThrownBy(() -> handshake(new String[] {"X25519MLKEM768"}, new String[] {"ed25519"}))
                .isInstanceOf(SSLException.class);
    }
}
