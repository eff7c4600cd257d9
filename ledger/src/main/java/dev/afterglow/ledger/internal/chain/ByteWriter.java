package dev.afterglow.ledger.internal.chain;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Writes what {@link ByteReader} reads. */
public final class ByteWriter {
    private byte[] bytes = new byte[64];
    private int size;
    private @Nullable List<Pieces.Piece> pieces;

    /** Returns how many bytes {@link #varint} writes for a value. */
    public static int varintBytes(long value) {
        return Math.max(1, (Long.SIZE - Long.numberOfLeadingZeros(value) + 6) / 7);
    }

    /** Returns the bytes of one value. */
    public static <T> byte[] encode(T value, BiConsumer<T, ByteWriter> format) {
        ByteWriter out = new ByteWriter();
        format.accept(value, out);
        return out.toBytes();
    }

    /** Returns the bytes of one value, in pieces. */
    public static <T> Pieces encodeInPieces(T value, BiConsumer<T, ByteWriter> format) {
        ByteWriter out = new ByteWriter();
        List<Pieces.Piece> pieces = new ArrayList<>();
        out.pieces = pieces;
        format.accept(value, out);
        pieces.add(new Pieces.Piece(out.toBytes(), false));
        return new Pieces(pieces);
    }

    public ByteWriter u8(int value) {
        reserve(1);
        bytes[size++] = (byte) value;
        return this;
    }

    public ByteWriter flag(boolean value) {
        return u8(value ? 1 : 0);
    }

    public ByteWriter varint(long value) {
        if (value < 0) {
            throw new IllegalArgumentException("negative: " + value);
        }
        long rest = value;
        for (; rest >= 0x80; rest >>>= 7) {
            u8((int) (rest & 0x7f) | 0x80);
        }
        return u8((int) rest);
    }

    public ByteWriter hash(Hash hash) {
        return bytes(hash.toBytes());
    }

    public ByteWriter bytes(byte[] more) {
        reserve(more.length);
        System.arraycopy(more, 0, bytes, size, more.length);
        size += more.length;
        return this;
    }

    public ByteWriter sized(byte[] more) {
        return varint(more.length).bytes(more);
    }

    /** As {@link #sized}, for a large array that never changes and is part of many values. */
    public ByteWriter lasting(byte[] more) {
        if (pieces == null) {
            return sized(more);
        }
        pieces.add(new Pieces.Piece(varint(more.length).toBytes(), false));
        pieces.add(new Pieces.Piece(more, true));
        size = 0;
        return this;
    }

    public <T> ByteWriter list(List<T> items, BiConsumer<T, ByteWriter> format) {
        varint(items.size());
        for (T item : items) {
            format.accept(item, this);
        }
        return this;
    }

    public int size() {
        return size;
    }

    public byte[] toBytes() {
        return Arrays.copyOf(bytes, size);
    }

    private void reserve(int more) {
        if (more > bytes.length - size) {
            bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, size + more));
        }
    }
}
