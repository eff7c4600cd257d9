package dev.afterglow.consensus.node.internal.execution;

import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;

/** A node's state hash after the block in a slot. As a frame: {@code 65(1) slot hash(32)}. */
public record StateReport(long slot, Hash hash) {
    public static final int TAG = Wire.FIRST_NODE_TAG + 1;

    public byte[] toFrame() {
        return new ByteWriter().u8(TAG).varint(slot).hash(hash).toBytes();
    }

    public static StateReport ofFrame(byte[] frame) {
        return ByteReader.parse(frame, in -> {
            in.u8();
            return new StateReport(in.slot(), in.hash());
        });
    }
}
