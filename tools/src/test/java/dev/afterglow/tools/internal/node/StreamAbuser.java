package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.core.internal.message.EpochWire;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.Peer;
import dev.afterglow.net.internal.common.TransportConfig;
import dev.afterglow.net.internal.common.TransportListener;
import dev.afterglow.net.internal.scaffold.RawPeer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A validator that runs no consensus, and only misuses its streams to the first few validators. */
final class StreamAbuser implements AutoCloseable {
    /** One block with as many one-byte transactions as the longest frame takes. */
    private static final byte[] BLOCKS = blocksFrame();

    /** Each asks for a proof, or for votes and key batches. */
    private static final List<StreamMessage> REQUESTS =
            List.of(new StreamMessage.RootRequest(), new StreamMessage.Status(0, true));

    private static final int REQUESTS_AT_ONCE = 64;

    private final RawPeer raw = new RawPeer();
    private final EpochWire wire;
    private final Transport transport;

    StreamAbuser(Home home, int victims) throws IOException {
        Genesis genesis = home.genesis();
        wire = new EpochWire(genesis.parameters());
        List<Peer> peers = new ArrayList<>();
        for (int validator = 0; validator < genesis.validators().size(); validator++) {
            InetSocketAddress address = home.config().peers().get(validator);
            // Without a port it is not dialled, which spares the handshakes among the attackers.
            int port = validator < victims ? address.getPort() : 0;
            peers.add(new Peer(genesis.identities().get(validator).encoded(), address.getHostString(), port));
        }
        TransportConfig config = TransportConfig.of(
                home.validator(),
                genesis.networkId().toBytes(),
                home.identity().mlDsaSeed(),
                peers,
                home.config().listen());
        transport = Transport.bind(config.byIdentity().withSeam(raw), new TransportListener() {
            @Override
            public void onMessage(int peer, byte[] message) {}

            @Override
            public void onFrame(int peer, byte[] frame) {}
        });
        transport.start();
    }

    boolean isLinkedTo(int victim) {
        return transport.counters().isConnected(victim);
    }

    /** Returns whether the whole frame went out. */
    boolean sendUnrequestedBlocks(int victim) {
        return raw.writeFrame(victim, BLOCKS);
    }

    /** Stops reading, asks for replies, and leaves the longest frame one byte short. Returns whether all that went out. */
    boolean holdPartialFrame(int victim, BlockId finalized) {
        raw.setReading(false);
        List<StreamMessage> requests = new ArrayList<>(REQUESTS);
        requests.add(new StreamMessage.BlockRequest(finalized, 0));
        for (int i = 0; i < REQUESTS_AT_ONCE; i++) {
            if (!raw.writeFrame(victim, wire.encode(0, requests.get(i % requests.size())))) return false;
        }
        return raw.writePartOfFrame(victim, BLOCKS, BLOCKS.length - 1);
    }

    /** Closes the connection, so that the next one can begin another frame. */
    void letGo(int victim) {
        raw.hangUp(victim);
    }

    private static byte[] blocksFrame() {
        int transactions = Wire.MAX_FRAME_BYTES / 2 - 64;
        BlockId madeUp = new BlockId(1, Hash.ZERO);
        ByteWriter out = new ByteWriter().u8(Wire.BLOCKS).varint(0);
        madeUp.write(out);
        madeUp.write(out.varint(1).varint(2));
        byte[] ones = new byte[2 * transactions];
        Arrays.fill(ones, (byte) 1);
        return out.varint(transactions).bytes(ones).toBytes();
    }

    @Override
    public void close() {
        transport.close();
    }
}
