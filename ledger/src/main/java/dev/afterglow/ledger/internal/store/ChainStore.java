package dev.afterglow.ledger.internal.store;

import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Blocks, the committed chain among them, and the proofs and evidence that go with it. Thread-safe. Writes survive a
 * kill of the process at once, and a power failure after {@link #sync}.
 *
 * <p>Invariant: at or below the tip, only the tip and its ancestors are stored. Headers are keyed by slot and hash, so
 * their order is also the index from slot to committed block. Above the tip, one slot may hold blocks of several epochs,
 * and void ones. They lose like any other block that is no ancestor of the tip.
 *
 * <p>The chain is held whole from {@link #firstSlot} on. Of what lies below, only the last block's header is kept.
 */
public final class ChainStore implements AutoCloseable {
    public static final int DEFAULT_PROOF_SPACING = 256;

    private static final char BODIES = 'b';
    private static final char HEADERS = 'h';
    private static final char[] BY_SLOT = {BODIES, HEADERS, Proofs.FINALITY, ExecutionRecord.STATE_HASHES};
    private static final byte[] TIP = TableKeys.of('t');
    private static final byte[] BASE = TableKeys.of('f');
    private static final int DELETES_PER_WRITE = 4096;

    private final Database database;
    private final ChainRules rules;
    private final Proofs proofs;
    private final EvidenceLog evidence;
    private final ExecutionRecord executed;
    private final CheckpointLog checkpoints;
    private final RecentBlocks recent = new RecentBlocks();
    private volatile BlockId tip;

    private volatile long firstSlot;

    private ChainStore(Database database, ChainRules rules, int proofSpacing) {
        this.database = database;
        this.rules = rules;
        this.proofs = new Proofs(database, rules, proofSpacing);
        this.evidence = new EvidenceLog(database);
        this.executed = new ExecutionRecord(database);
        this.checkpoints = new CheckpointLog(database);
        this.tip = database.require(TIP, BlockId::read);
        BlockId base = database.get(BASE, BlockId::read);
        this.firstSlot = base == null ? 0 : base.slot() + 1;
    }

    /** Opens the store to read it, or for a chain of one endless epoch. */
    public static ChainStore open(Path folder, Hash network) {
        return open(folder, network, ChainRules.VERSION_1);
    }

    /** Opens the store, or creates it with the genesis block as its tip. */
    public static ChainStore open(Path folder, Hash network, ChainRules rules) {
        return open(folder, network, rules, DEFAULT_PROOF_SPACING);
    }

    static ChainStore open(Path folder, Hash network, ChainRules rules, int proofSpacing) {
        Block genesis = Block.genesis(network);
        Database database = Database.openOrCreate(
                new StoreSpec(StoreSpec.Type.CHAIN, folder, network, ""),
                records(genesis).put(TIP, ByteWriter.encode(genesis.id(), BlockId::write)));
        try {
            return new ChainStore(database, rules, proofSpacing);
        } catch (RuntimeException e) {
            database.close();
            throw e;
        }
    }

    public Hash network() {
        return database.spec().network();
    }

    public Proofs proofs() {
        return proofs;
    }

    public EvidenceLog evidence() {
        return evidence;
    }

    public CheckpointLog checkpoints() {
        return checkpoints;
    }

    public ExecutionRecord executed() {
        return executed;
    }

    /** Stores a block. One at or below the tip is ignored: it is already here, or it lost. */
    public synchronized void put(Block block) {
        if (block.slot() > tip().slot() && !contains(block.id())) {
            database.write(records(block));
            recent.add(block);
        }
    }

    /** Makes all earlier writes durable, those of proofs and evidence too. */
    public void sync() {
        database.sync();
    }

    public boolean contains(BlockId id) {
        return database.get(key(HEADERS, id)) != null;
    }

    public @Nullable BlockHeader header(BlockId id) {
        return database.get(key(HEADERS, id), BlockHeader::read);
    }

    public @Nullable Block get(BlockId id) {
        byte[] body = database.get(key(BODIES, id));
        return body == null ? null : decode(id, body);
    }

    /** Returns the headers of the highest {@code most} blocks above the tip, lowest first. */
    public List<BlockHeader> headersAboveTip(int most) {
        List<BlockHeader> headers = new ArrayList<>();
        database.scanDown(firstKeyAbove(tip.slot()), TableKeys.end(HEADERS), collect(headers, most));
        Collections.reverse(headers);
        return headers;
    }

    /**
     * Returns a block and its ancestors above {@code aboveSlot}, newest first, up to the first that is not stored. Their
     * encodings take at most {@code maxBytes}, except that the first is returned whatever its size.
     */
    public List<Block> ancestors(BlockId from, long aboveSlot, int maxBlocks, long maxBytes) {
        List<Block> blocks = new ArrayList<>();
        long bytes = 0;
        BlockId next = from;
        while (next.slot() > aboveSlot && blocks.size() < maxBlocks) {
            byte[] body = database.get(key(BODIES, next));
            if (body == null || (bytes + body.length > maxBytes && !blocks.isEmpty())) {
                break;
            }
            Block block = decode(next, body);
            blocks.add(block);
            bytes += body.length;
            next = block.parent();
        }
        return blocks;
    }

    /** Returns the highest committed block. */
    public BlockId tip() {
        database.requireOpen();
        return tip;
    }

    /** Returns the tip's header, which is held even if the block itself is not. */
    public BlockHeader tipHeader() {
        while (true) {
            BlockId asked = tip();
            BlockHeader header = header(asked);
            if (header != null) {
                return header;
            }
            synchronized (this) {
                if (asked.equals(tip)) {
                    throw database.spec().damaged("the header of its tip " + asked + " is missing");
                }
            }
        }
    }

    /** Returns the slot from which on every committed block is held: 0 until the chain is pruned or begins anew. */
    public long firstSlot() {
        return firstSlot;
    }

    /**
     * Commits a finalized block with all its ancestors, and deletes the other blocks at or below its slot. Committing a
     * block again, or one below the first slot, does nothing. A crash leaves the tip at the old block or the new one.
     *
     * @throws IllegalStateException with nothing changed, if an ancestor is missing, or the block is void or on another
     *     branch
     */
    public synchronized void commit(BlockId finalized) {
        if (finalized.slot() <= tip().slot()) {
            if (finalized.slot() >= firstSlot && !contains(finalized)) {
                throw conflict(finalized);
            }
            return;
        }
        Batch batch = new Batch();
        // The first walk only checks. After it the losers may go before the tip moves, since finality is for good.
        if (walkToTip(finalized, loser -> {}) > 0) {
            walkToTip(finalized, loser -> {
                batch.delete(key(HEADERS, loser)).delete(key(BODIES, loser));
                if (batch.size() >= DELETES_PER_WRITE) {
                    database.write(batch);
                    batch.clear();
                }
            });
        }
        database.write(batch.put(TIP, ByteWriter.encode(finalized, BlockId::write)));
        tip = finalized;
    }

    /**
     * Makes the chain begin after this block, which must be final: a snapshot's. All below it is dropped, and the tip
     * moves up to it if it was lower. One atomic write, which is synced.
     *
     * @throws IllegalStateException with nothing changed, if the block is void or conflicts with the committed chain
     */
    public synchronized void beginAt(BlockHeader block) {
        requireNotVoid(block);
        if (block.slot() <= tip().slot()) {
            commit(block.id());
        }
        if (block.slot() >= firstSlot) {
            dropThrough(block);
        }
        database.sync();
    }

    /**
     * Drops the committed blocks below a slot, with their proofs and state hashes, but never the tip. The caller must
     * have executed them and synced the result.
     */
    public synchronized void pruneBelow(long slot) {
        List<BlockHeader> highest = new ArrayList<>();
        long end = Math.min(slot, tip().slot());
        if (end > firstSlot) {
            database.scanDown(TableKeys.of(HEADERS, firstSlot), TableKeys.of(HEADERS, end), collect(highest, 1));
        }
        highest.forEach(this::dropThrough);
    }

    private void dropThrough(BlockHeader base) {
        BlockId id = base.id();
        BlockId newTip = id.slot() > tip.slot() ? id : tip;
        long first = id.slot() + 1;
        Batch batch = new Batch();
        for (char table : BY_SLOT) {
            batch.deleteRange(TableKeys.of(table), TableKeys.of(table, first));
        }
        batch.put(key(HEADERS, id), ByteWriter.encode(base, BlockHeader::write))
                .put(BASE, ByteWriter.encode(id, BlockId::write))
                .put(TIP, ByteWriter.encode(newTip, BlockId::write));
        // Before the write, so that a reader who misses a block can tell why.
        firstSlot = first;
        database.write(batch);
        tip = newTip;
    }

    /** Gives the space of dropped blocks back to the file system. It may take long, and holds up no write. */
    public void reclaim() {
        for (char table : BY_SLOT) {
            database.compact(TableKeys.of(table), TableKeys.of(table, firstSlot));
        }
    }

    private void requireNotVoid(BlockHeader block) {
        if (rules.isVoid(block)) {
            throw new IllegalStateException(
                    "block " + block.id() + " is void: epoch " + block.epoch() + " ended below it");
        }
    }

    /** Follows parents down to the tip in one backward scan. Reports the other blocks on the way, and counts them. */
    private long walkToTip(BlockId from, Consumer<BlockId> losers) {
        var walk = new Database.Visitor() {
            BlockId wanted = from;
            long lost;

            @Override
            public boolean visit(byte[] key, byte[] header) {
                BlockId id = idOf(key);
                if (id.equals(wanted)) {
                    BlockHeader ancestor = database.decode(header, BlockHeader::read);
                    requireNotVoid(ancestor);
                    wanted = ancestor.parent();
                } else {
                    losers.accept(id);
                    lost++;
                }
                return id.slot() >= wanted.slot();
            }
        };
        database.scanDown(firstKeyAbove(tip.slot()), firstKeyAbove(from.slot()), walk);
        if (walk.wanted.slot() > tip.slot()) {
            throw new IllegalStateException("cannot commit " + from + ": block " + walk.wanted + " is not stored");
        }
        if (!walk.wanted.equals(tip)) {
            throw conflict(from);
        }
        return walk.lost;
    }

    private IllegalStateException conflict(BlockId block) {
        return new IllegalStateException(
                "block " + block + " conflicts with the committed chain, which ends at " + tip);
    }

    /** Returns the committed block in a slot, or null if the slot was skipped, is above the tip or is not held. */
    public @Nullable Block committed(long slot) {
        return firstCommitted(slot, slot);
    }

    /** Returns the first committed block above a slot, or null if there is none yet or it is not held. */
    public @Nullable Block nextCommitted(long afterSlot) {
        return firstCommitted(Math.min(afterSlot, ByteReader.MAX_SLOT) + 1, Long.MAX_VALUE);
    }

    /** Returns the first {@code most} committed headers held from one slot to another, both included, lowest first. */
    public List<BlockHeader> committedHeaders(long fromSlot, long toSlot, int most) {
        List<BlockHeader> headers = new ArrayList<>();
        long first = Math.max(fromSlot, 0);
        long last = Math.min(toSlot, tip().slot());
        if (first <= last) {
            database.scan(TableKeys.of(HEADERS, first), firstKeyAbove(last), collect(headers, most));
        }
        return headers;
    }

    private @Nullable Block firstCommitted(long fromSlot, long toSlot) {
        List<BlockHeader> headers = committedHeaders(fromSlot, toSlot, 1);
        if (headers.isEmpty() || fromSlot < firstSlot) {
            return null;
        }
        BlockId id = headers.get(0).id();
        Block held = recent.find(id);
        Block block = held != null ? held : get(id);
        if (block == null && id.slot() >= firstSlot) {
            throw database.spec().damaged("the body of committed block " + id + " is missing");
        }
        return block;
    }

    private Database.Visitor collect(List<BlockHeader> headers, int most) {
        return (key, header) -> {
            if (headers.size() < most) {
                headers.add(database.decode(header, BlockHeader::read));
            }
            return headers.size() < most;
        };
    }

    private Block decode(BlockId id, byte[] body) {
        Block block = database.decode(body, Block::read);
        if (!block.id().equals(id)) {
            throw database.spec().damaged("block " + id + " does not match its hash");
        }
        return block;
    }

    private static Batch records(Block block) {
        return new Batch()
                .put(key(HEADERS, block.id()), ByteWriter.encode(block.header(), BlockHeader::write))
                .put(key(BODIES, block.id()), ByteWriter.encode(block, Block::write));
    }

    private static byte[] key(char table, BlockId id) {
        return TableKeys.start(table, Long.BYTES + Hash.BYTES)
                .putLong(id.slot())
                .put(id.hash().toBytes())
                .array();
    }

    private static BlockId idOf(byte[] key) {
        ByteBuffer fields = TableKeys.fields(key);
        return new BlockId(
                fields.getLong(), new Hash(fields.getLong(), fields.getLong(), fields.getLong(), fields.getLong()));
    }

    private static byte[] firstKeyAbove(long slot) {
        return TableKeys.of(HEADERS, slot + 1);
    }

    /** Syncs and closes, once the calls in progress have returned. */
    @Override
    public void close() {
        database.close();
    }
}
