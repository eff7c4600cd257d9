package dev.afterglow.ledger.internal.chain;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/**
 * Reads untrusted bytes written by {@link ByteWriter}. Every failure is a {@link MalformedException}, and no length is
 * believed before the bytes behind it are seen to exist.
 */
public final class ByteReader {
    /** Far above any real slot, and low enough that sums of slots cannot overflow. */
    public static final long MAX_SLOT = 1L << 48;

    private final byte[] bytes;
    private int position;
    private int itemsLeft = Integer.MAX_VALUE;

    public ByteReader(byte[] bytes) {
        this.bytes = bytes;
    }

    /** Reads one value that must take up all of the bytes. */
    public static <T> T parse(byte[] bytes, Function<ByteReader, T> format) {
        ByteReader in = new ByteReader(bytes);
        T value = format.apply(in);
        if (in.remaining() > 0) {
            throw new MalformedException(in.remaining() + " bytes too many");
        }
        return value;
    }

    /** Limits the items of all lists from here on together, since an item's objects can be far larger than its bytes. */
    public void limitItems(int most) {
        itemsLeft = Math.min(itemsLeft, most);
    }

    public int remaining() {
        return bytes.length - position;
    }

    public int u8() {
        require(1);
        return bytes[position++] & 0xff;
    }

    public boolean flag() {
        return count(1) == 1;
    }

    /** Reads a non-negative LEB128 number in its shortest form. */
    public long varint() {
        long value = 0;
        for (int shift = 0; shift < 63; shift += 7) {
            int next = u8();
            value |= (long) (next & 0x7f) << shift;
            if (next < 0x80) {
                if (next == 0 && shift > 0) {
                    throw new MalformedException("a padded number");
                }
                return value;
            }
        }
        throw new MalformedException("a number of more than 63 bits");
    }

    public long slot() {
        return atMost(MAX_SLOT);
    }

    /** Reads a number from 0 to {@code most}. */
    public int count(int most) {
        return (int) atMost(most);
    }

    public Hash hash() {
        return Hash.fromBytes(bytes(Hash.BYTES));
    }

    public byte[] bytes(int length) {
        require(length);
        position += length;
        return Arrays.copyOfRange(bytes, position - length, position);
    }

    /** Reads a length of at most {@code most}, then that many bytes. */
    public byte[] sized(int most) {
        return bytes(count(most));
    }

    public byte[] rest() {
        return bytes(remaining());
    }

    /** Reads a count of at most {@code most}, then that many items of at least a byte each. */
    public <T> List<T> list(int most, Function<ByteReader, T> format) {
        int size = count(most);
        require(size);
        if (size > itemsLeft) {
            throw new MalformedException("a list of " + size + " items, where " + itemsLeft + " are allowed");
        }
        itemsLeft -= size;
        List<T> items = new ArrayList<>();
        for (int i = 0; i < size; i++) {
            items.add(format.apply(this));
        }
        return items;
    }

    /** Returns a reader of the same bytes from here on, which does not move this one. */
    ByteReader lookAhead() {
        ByteReader ahead = new ByteReader(bytes);
        ahead.position = position;
        return ahead;
    }

    void skip(int length) {
        require(length);
        position += length;
    }

    void copyTo(byte[] target, int at, int length) {
        skip(length);
        System.arraycopy(bytes, position - length, target, at, length);
    }

    private long atMost(long most) {
        long value = varint();
        if (value > most) {
            throw new MalformedException(value + " is over the limit of " + most);
        }
        return value;
    }

    private void require(int length) {
        if (length > remaining()) {
            throw new MalformedException("cut short");
        }
    }
}
