package dev.afterglow.ledger.internal.chain;

import java.security.MessageDigest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A slot, a parent and opaque transactions. The transactions' arrays are shared, and must never be changed. */
public final class Block {
    /** The largest transaction: one must fit a slice with room to spare. */
    public static final int MAX_TRANSACTION_BYTES = 16 * 1024;

    private static final byte[] CONTENT_TAG = {'t', 'x', 's'};

    private final BlockHeader header;
    private final BlockId id;
    private final List<byte[]> transactions;
    private final long transactionBytes;

    /** Filled on demand, and empty for packed transactions. Threads that race here write equal, immutable values. */
    private final @Nullable Hash[] transactionIds;

    /** Makes a block without a stamp, as in a version 1 network. */
    public Block(long slot, BlockId parent, List<byte[]> transactions) {
        this(slot, parent, transactions, null);
    }

    public Block(long slot, BlockId parent, List<byte[]> transactions, @Nullable Stamp stamp) {
        boolean packed = transactions instanceof PackedTransactions;
        this.transactions = packed ? transactions : List.copyOf(transactions);
        this.header = new BlockHeader(slot, parent, contentHash(this.transactions), stamp);
        this.id = header.id();
        this.transactionBytes = PackedTransactions.lengthOf(this.transactions);
        this.transactionIds = new Hash[packed ? 0 : this.transactions.size()];
    }

    /** Returns a transaction's id: the first 32 bytes of its SHA-512. */
    public static Hash idOf(byte[] transaction) {
        return Hash.of(transaction);
    }

    /** Returns the block in slot 0, whose parent hash is the hash of the network's genesis. */
    public static Block genesis(Hash network) {
        return new Block(0, new BlockId(0, network), List.of());
    }

    public static Block read(ByteReader in) {
        Stamp stamp = Stamp.readPrefix(in);
        return new Block(in.slot(), BlockId.read(in), readTransactions(in), stamp);
    }

    /** Reads a count, then each transaction behind its length. None may be empty. */
    public static List<byte[]> readTransactions(ByteReader in) {
        return PackedTransactions.read(in);
    }

    /** Joins what {@link #readTransactions} returned for the parts of a block, and keeps it as compact. */
    public static List<byte[]> joinTransactions(List<List<byte[]>> parts) {
        return PackedTransactions.join(parts);
    }

    public static void writeTransactions(List<byte[]> transactions, ByteWriter out) {
        out.list(transactions, (transaction, item) -> item.sized(transaction));
    }

    public void write(ByteWriter out) {
        Stamp.writePrefix(header.stamp(), out);
        out.varint(slot());
        parent().write(out);
        writeTransactions(transactions, out);
    }

    public BlockId id() {
        return id;
    }

    public BlockHeader header() {
        return header;
    }

    public long slot() {
        return header.slot();
    }

    public BlockId parent() {
        return header.parent();
    }

    /** Returns the transactions. A block may hold millions of tiny ones, which are copied out as they are asked for. */
    public List<byte[]> transactions() {
        return transactions;
    }

    /** Returns the id of the transaction at this index, which is hashed only once unless the transactions are tiny. */
    public Hash transactionId(int index) {
        if (transactionIds.length == 0) {
            return idOf(transactions.get(index));
        }
        Hash known = transactionIds[index];
        if (known == null) {
            known = idOf(transactions.get(index));
            transactionIds[index] = known;
        }
        return known;
    }

    /** Returns the length of all transactions together. */
    public long transactionBytes() {
        return transactionBytes;
    }

    private static Hash contentHash(List<byte[]> transactions) {
        MessageDigest digest = Hash.sha512();
        digest.update(CONTENT_TAG);
        PackedTransactions.hash(transactions, digest);
        return Hash.fromBytes(digest.digest());
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Block block && id.equals(block.id);
    }

    @Override
    public int hashCode() {
        return id.hashCode();
    }

    @Override
    public String toString() {
        return "block " + id + " on " + parent();
    }
}
