package dev.afterglow.ledger.internal.chain;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.RandomAccess;

/**
 * Tiny transactions, end to end in one array. With an array for each, a block of one-byte transactions would take 17
 * times its length; packed, it takes two and a half. {@link #get} makes a copy.
 */
final class PackedTransactions extends AbstractList<byte[]> implements RandomAccess {
    /** From this mean length on, an array for each transaction adds less than half. */
    private static final int SMALLEST_UNPACKED_MEAN = 64;
    /** So few arrays cost little, however short they are. */
    private static final int FEWEST_PACKED = 4;

    private final byte[] bytes;
    private final int[] ends;

    private PackedTransactions(int count, long length) {
        bytes = new byte[Math.toIntExact(length)];
        ends = new int[count];
    }

    /** Reads a count, then each transaction behind its length, and packs them if they are tiny. */
    static List<byte[]> read(ByteReader in) {
        int count = in.count(Integer.MAX_VALUE);
        long length = measure(in.lookAhead(), count);
        if (!areTiny(count, length)) {
            List<byte[]> transactions = new ArrayList<>(count);
            for (int i = 0; i < count; i++) {
                transactions.add(in.sized(Block.MAX_TRANSACTION_BYTES));
            }
            return transactions;
        }
        PackedTransactions packed = new PackedTransactions(count, length);
        for (int i = 0; i < count; i++) {
            int next = in.count(Block.MAX_TRANSACTION_BYTES);
            in.copyTo(packed.bytes, packed.start(i), next);
            packed.ends[i] = packed.start(i) + next;
        }
        return packed;
    }

    /** Joins lists, and packs the whole if its transactions are tiny. */
    static List<byte[]> join(List<List<byte[]>> parts) {
        int count = parts.stream().mapToInt(List::size).sum();
        long length = parts.stream().mapToLong(PackedTransactions::lengthOf).sum();
        if (!areTiny(count, length)) {
            List<byte[]> transactions = new ArrayList<>(count);
            parts.forEach(transactions::addAll);
            return transactions;
        }
        PackedTransactions packed = new PackedTransactions(count, length);
        int index = 0;
        for (List<byte[]> part : parts) {
            for (byte[] transaction : part) {
                System.arraycopy(transaction, 0, packed.bytes, packed.start(index), transaction.length);
                packed.ends[index] = packed.start(index) + transaction.length;
                index++;
            }
        }
        return packed;
    }

    /** Returns the length of all transactions together. */
    static long lengthOf(List<byte[]> transactions) {
        if (transactions instanceof PackedTransactions packed) {
            return packed.bytes.length;
        }
        long total = 0;
        for (byte[] transaction : transactions) {
            total += transaction.length;
        }
        return total;
    }

    /** Returns one transaction's length, without the copy that a packed list would make. */
    static int lengthAt(List<byte[]> transactions, int index) {
        return transactions instanceof PackedTransactions packed
                ? packed.ends[index] - packed.start(index)
                : transactions.get(index).length;
    }

    /** Feeds a digest each transaction behind its four-byte length. */
    static void hash(List<byte[]> transactions, MessageDigest digest) {
        ByteBuffer prefix = ByteBuffer.allocate(Integer.BYTES);
        for (int i = 0; i < transactions.size(); i++) {
            int length = lengthAt(transactions, i);
            digest.update(prefix.putInt(0, length).array());
            if (transactions instanceof PackedTransactions packed) {
                digest.update(packed.bytes, packed.start(i), length);
            } else {
                digest.update(transactions.get(i));
            }
        }
    }

    @Override
    public byte[] get(int index) {
        return Arrays.copyOfRange(bytes, start(index), ends[index]);
    }

    @Override
    public int size() {
        return ends.length;
    }

    private int start(int index) {
        return index == 0 ? 0 : ends[index - 1];
    }

    private static boolean areTiny(int count, long length) {
        return count >= FEWEST_PACKED && length < (long) SMALLEST_UNPACKED_MEAN * count;
    }

    /** Checks that so many transactions follow, before anything is allocated for them. */
    private static long measure(ByteReader in, int count) {
        long total = 0;
        for (int i = 0; i < count; i++) {
            int length = in.count(Block.MAX_TRANSACTION_BYTES);
            if (length == 0) {
                throw new MalformedException("an empty transaction");
            }
            in.skip(length);
            total += length;
        }
        return total;
    }
}
