package dev.afterglow.net.internal.datagram;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.net.internal.common.MacKind;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DatagramMacTest {
    private static final long PACKET = 0x0102030405L;
    private static final int END = 70;

    private static byte[] counting(int from, int length) {
        byte[] bytes = new byte[length];
        for (int i = 0; i < length; i++) bytes[i] = (byte) (from + i);
        return bytes;
    }

    /** The tags come from Python's hashlib and hmac, by the formulas in docs/wire.md. */
    @ParameterizedTest
    @CsvSource({"PREFIX_SHA_256, 48f8fe66e51e8db10fa8163f71d11d09", "HMAC_SHA_256, 507053780a84411c054dce7a86fef8ad"})
    void aTagIsAsDocumentedAndCoversThePacketNumberAndEveryByte(MacKind kind, String tag) {
        DatagramMac mac = new DatagramMac(kind);
        DatagramMac.Key key = mac.key(counting(0, DatagramFormat.KEY));
        byte[] datagram = counting(100, END + DatagramFormat.TAG);
        mac.seal(key, PACKET, datagram, END);

        assertThat(HexFormat.of().formatHex(datagram, END, datagram.length)).isEqualTo(tag);
        assertThat(mac.verify(key, PACKET, datagram, END)).isTrue();
        assertThat(mac.verify(key, PACKET + (1L << 32), datagram, END)).isFalse();
        for (int i = 0; i < datagram.length; i++) {
            byte[] damaged = datagram.clone();
            damaged[i] ^= 1;
            assertThat(mac.verify(key, PACKET, damaged, END)).isFalse();
        }
    }
}
