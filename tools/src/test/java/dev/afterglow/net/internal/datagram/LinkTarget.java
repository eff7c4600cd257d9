package dev.afterglow.net.internal.datagram;

import static dev.afterglow.tools.fuzz.Oracles.require;

import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.MacKind;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.tools.fuzz.FuzzTarget;
import dev.afterglow.tools.fuzz.Steps;
import dev.afterglow.tools.fuzz.Steps.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Datagrams from a peer that holds the link's key, so each gets a valid tag. A step's choice says how much time passes
 * (high bits) and how many messages the node sends meanwhile (low bits). A true peer checks all that the node seals.
 */
public final class LinkTarget implements FuzzTarget {
    private static final int MOST_STEPS = 32;

    private static final class End implements DatagramLink.Sink {
        final Counters counters = new Counters();
        final MessageBacklog outbox = new MessageBacklog(counters);
        final DatagramLink link;
        int deliveries;

        End(int self) {
            DatagramLink.Local local = new DatagramLink.Local(self, new DatagramMac(MacKind.HMAC_SHA_256), counters);
            link = new DatagramLink(local, 1 - self, key(self), key(1 - self), outbox);
        }

        @Override
        public void confirmed(int peer) {}

        @Override
        public void deliver(int peer, byte[] message) {
            require(link.isConfirmed(), "a link is confirmed before it delivers");
            require(message.length > 0 && message.length <= Transport.MAX_MESSAGE, "a message has a legal length");
            deliveries++;
        }

        int open(byte[] datagram, long now) {
            return DatagramFormat.screen(datagram, datagram.length) == null
                    ? link.open(datagram, datagram.length, now, this)
                    : -1;
        }

        List<byte[]> send(int messages, long now) {
            for (int i = 0; i < messages; i++) outbox.add(new byte[1 + i * i * 3], i % 4 != 3, true);
            if (link.due(0) <= now) link.expire(now, 0);
            List<byte[]> sealed = new ArrayList<>();
            byte[] buffer = new byte[Transport.MAX_DATAGRAM];
            while (link.hasOutput(now)) {
                sealed.add(Arrays.copyOf(buffer, link.seal(buffer, now)));
                require(sealed.size() <= 16 * MOST_STEPS, "a link's output ends");
            }
            require(link.due(0) > now, "a link that has been served does not spin");
            return sealed;
        }
    }

    @Override
    public List<byte[]> seeds() {
        return List.of(conversation(1, 0x11), conversation(2, 0x33), conversation(3, 0xf9));
    }

    @Override
    public boolean run(byte[] input) {
        End node = new End(0);
        End listener = new End(1);
        DatagramMac mac = new DatagramMac(MacKind.HMAC_SHA_256);
        ReplayWindow numbers = new ReplayWindow();
        boolean accepted = true;
        long now = NetClock.SECOND;
        for (Step step : Steps.split(input).stream().limit(MOST_STEPS).toList()) {
            now += pause(step.choice());
            byte[] datagram = Arrays.copyOf(step.body(), step.body().length + DatagramFormat.TAG);
            if (DatagramFormat.screen(datagram, datagram.length) == null) {
                require(node.open(datagram, now) < 0, "a false tag is refused");
                long packet = numbers.expand(DatagramFormat.get(datagram, 3, 3));
                numbers.accept(packet);
                mac.seal(mac.key(key(1)), packet, datagram, step.body().length);
            }
            int before = node.deliveries;
            int messages = node.open(datagram, now);
            require(node.deliveries - before <= Math.max(0, messages), "a dropped datagram delivers nothing");
            require(node.open(datagram, now) < 0, "a replay is refused");
            accepted &= messages >= 0;
            for (byte[] sealed : node.send(step.choice() & 15, now)) {
                require(listener.open(sealed, now) >= 0, "a peer can open what we seal");
            }
        }
        return accepted;
    }

    @Override
    public long fixedAllocation() {
        return 16 << 20;
    }

    /** What a true peer sends if it hears one in so many of the node's datagrams. */
    private static byte[] conversation(int heardOneIn, int choice) {
        End node = new End(0);
        End peer = new End(1);
        peer.link.ping();
        List<Step> steps = new ArrayList<>();
        long now = NetClock.SECOND;
        for (int count = 0; steps.size() < 6; ) {
            for (byte[] datagram : peer.send(4, now)) {
                steps.add(new Step(choice, Arrays.copyOf(datagram, datagram.length - DatagramFormat.TAG)));
                node.open(datagram, now);
            }
            for (byte[] datagram : node.send(choice & 15, now)) {
                if (count++ % heardOneIn == 0) peer.open(datagram, now);
            }
            now += pause(choice);
        }
        return Steps.join(steps);
    }

    private static long pause(int choice) {
        return (choice >> 4) * 40L * NetClock.MILLI;
    }

    private static byte[] key(int sender) {
        byte[] key = new byte[DatagramFormat.KEY];
        Arrays.fill(key, (byte) sender);
        return key;
    }
}
