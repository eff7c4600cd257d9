package dev.afterglow.consensus.core.internal.message;

import dev.afterglow.consensus.core.Event;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import java.util.Arrays;

/**
 * The bytes of the core's messages in one network. Past version 1, each has its epoch after its first byte. Decoding
 * throws {@link MalformedException}.
 */
public final class EpochWire {
    private final boolean namesEpochs;

    public EpochWire(Parameters parameters) {
        this.namesEpochs = parameters.stampsBlocks();
    }

    public byte[] encode(long epoch, Datagram datagram) {
        return name(epoch, Wire.encode(datagram));
    }

    public byte[] encode(long epoch, StreamMessage message) {
        return name(epoch, Wire.encode(message));
    }

    /** Reads a datagram as an {@link Event.Received}. A vote's signer is given as the link's number. */
    public Event.InEpoch decodeDatagram(int link, byte[] bytes) {
        ByteReader in = new ByteReader(bytes);
        int tag = in.u8();
        return new Event.InEpoch(
                namesEpochs ? in.slot() : 0, new Event.Received(link, Wire.readDatagram(link, tag, in)));
    }

    /** Reads a frame as an {@link Event.Streamed}. */
    public Event.InEpoch decodeStream(int link, byte[] bytes) {
        return ByteReader.parse(bytes, in -> {
            int tag = in.u8();
            return new Event.InEpoch(namesEpochs ? in.slot() : 0, new Event.Streamed(link, Wire.readStream(tag, in)));
        });
    }

    private byte[] name(long epoch, byte[] bare) {
        if (!namesEpochs) {
            return bare;
        }
        byte[] head = new ByteWriter().u8(bare[0]).varint(epoch).toBytes();
        byte[] named = Arrays.copyOf(head, head.length + bare.length - 1);
        System.arraycopy(bare, 1, named, head.length, bare.length - 1);
        return named;
    }
}
