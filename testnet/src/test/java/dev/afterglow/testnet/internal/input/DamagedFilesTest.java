package dev.afterglow.testnet.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class DamagedFilesTest {
    private static final String CITIES = "city;lat;lon\nA;1,5;2\n\"B\";3;4°W\n";
    private static final byte[] TELLING = "\",;\t\n\r.-e[]{}:#%=0 \0".getBytes(UTF_8);

    @Test
    void aDamagedFileIsReadOrRefusedButNeverCrashesAReader() {
        CityFile cities = CityFile.read(SavedForms.file(CITIES));
        Map<String, Consumer<TextFile>> readers = Map.of(
                "stake,lat,lon\n\"1,500\",1.5,2\n3e2,4,5\n",
                file -> assertThat(ValidatorFile.read(file).wholeStakes()).isNotEmpty(),
                "{\"validators\":[{\"stake\":1,\"lat\":\"2\",\"lon\":3,\"x\":[{}]}]}",
                ValidatorFile::read,
                "stake;loc;city\n1;1,5 2;Paris\n",
                ValidatorFile::read,
                "{\"result\":{\"current\":[{\"stake\":1,\"city\":\"Oslo, NO\"}]}}",
                ValidatorFile::read,
                "x,Paris,us-east-1\nParis,0,80\nus-east-1,81,0\n",
                file -> RoundTripFile.read(file, RoundTripFile.Times.ONE_WAY),
                "{\"data\":{\"A\":{\"B\":1},\"B\":{\"A\":\"2\"}}}",
                file -> RoundTripFile.read(file, cities),
                CITIES,
                CityFile::read,
                "sep=,\nfrom,to,rtt\nA,B,1.5\nB,A,2\n",
                file -> RoundTripFile.read(file, cities),
                "[fe80::1%e]:80\n::ffff:1.2.3.4\na.b 90\n",
                file -> HostFile.read(file, 7400));
        readers.forEach((sample, reader) -> {
            SplittableRandom random = new SplittableRandom(1);
            int refused = 0;
            for (int round = 0; round < 200; round++) {
                try {
                    reader.accept(TextFile.of(Path.of("in"), damage(sample.getBytes(UTF_8), random)));
                } catch (InputException e) {
                    refused++;
                }
            }
            assertThat(refused).as(sample).isBetween(1, 199);
        });
    }

    private static byte[] damage(byte[] bytes, SplittableRandom random) {
        for (int changes = random.nextInt(1, 4); changes > 0; changes--) {
            bytes[random.nextInt(bytes.length)] =
                    random.nextInt(4) == 0 ? (byte) random.nextInt() : TELLING[random.nextInt(TELLING.length)];
        }
        return random.nextInt(8) == 0 ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes;
    }
}
