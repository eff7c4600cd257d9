package dev.afterglow.net.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.net.internal.common.PeerLimits;
import dev.afterglow.net.internal.common.TrafficClass;
import dev.afterglow.net.internal.scaffold.DelayLine;
import dev.afterglow.net.internal.scaffold.LinkShim;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class CutLinkTest {
    private final AtomicBoolean cut = new AtomicBoolean();
    private final AtomicInteger askedWhileCut = new AtomicInteger();

    private final LinkShim shim = new LinkShim() {
        @Override
        public long delayNanos(int from, int to) {
            return 0;
        }

        @Override
        public boolean isCut(int from, int to) {
            boolean now = cut.get();
            if (now) askedWhileCut.incrementAndGet();
            return now;
        }
    };

    @Test
    void nothingCrossesACutAndFramesFollowInOrderOnceItEnds() throws IOException {
        PeerLimits usual = PeerLimits.of(2);
        Duration minute = Duration.ofMinutes(1);
        PeerLimits patient =
                new PeerLimits(usual.memoryBytes(), usual.bytesPerSecond(), usual.streamQueueBytes(), minute, minute);
        try (LoopbackNetwork cluster = new LoopbackNetwork(2)) {
            List<LoopbackNetwork.Node> nodes =
                    cluster.link(config -> config.withLimits(patient).withSeam(new DelayLine(shim)));
            LoopbackNetwork.Node sender = nodes.get(0);
            LoopbackNetwork.Node receiver = nodes.get(1);

            cut.set(true);
            for (int i = 0; i < 20; i++) sender.transport.sendFrame(1, LoopbackNetwork.numbered(i, 4));
            sender.transport.sendReliable(1, LoopbackNetwork.numbered(7, 4));
            sender.transport.flush();
            cluster.await(() -> sender.transport.counters().retransmissions() > 0);
            assertThat(receiver.frames).isEmpty();
            assertThat(receiver.messages).isEmpty();

            cut.set(false);
            cluster.await(() -> receiver.frames.size() == 20 && receiver.messages.size() == 1);
            assertThat(receiver.frames.stream().map(frame -> LoopbackNetwork.number(frame.bytes())))
                    .isEqualTo(LoopbackNetwork.upTo(20));
        }
    }

    @Test
    void noConnectionIsMadeAcrossACut() throws IOException {
        cut.set(true);
        try (LoopbackNetwork cluster = new LoopbackNetwork(2)) {
            LoopbackNetwork.Node acceptor = cluster.start(cluster.config(0).withSeam(new DelayLine(shim)));
            cluster.start(cluster.config(1).withSeam(new DelayLine(shim)));
            cluster.await(() -> askedWhileCut.get() >= 2);
            assertThat(acceptor.transport.counters().bytesReceived(TrafficClass.STREAM))
                    .isZero();

            cut.set(false);
            cluster.await(() -> acceptor.connects.get() == 1);
        }
    }
}
