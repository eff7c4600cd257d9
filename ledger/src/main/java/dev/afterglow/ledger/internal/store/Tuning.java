package dev.afterglow.ledger.internal.store;

import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.Cache;
import org.rocksdb.CompressionType;
import org.rocksdb.Filter;
import org.rocksdb.IndexType;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.WALRecoveryMode;

/** RocksDB's options, chosen so that dozens of nodes fit one process. Use only once the native library is loaded. */
final class Tuning {
    static final int JOURNAL_BUFFER_BYTES = 512 << 10;

    private static final long MIB = 1 << 20;

    /** One cache for the process, which also holds indexes and filters, so that memory does not grow with the data. */
    private static final Cache CACHE = new LRUCache(64 * MIB, 2);

    private static final Filter FILTER = new BloomFilter(10);

    private Tuning() {}

    static Options options(StoreSpec.Type type) {
        boolean journal = type == StoreSpec.Type.JOURNAL || type == StoreSpec.Type.FIRST_JOURNAL;
        boolean state = type == StoreSpec.Type.STATE;
        Options options = new Options();
        // The stricter modes refuse a tail torn by a power failure, and still miss a log cut between two records.
        // This one keeps the writes before the first flaw, and SyncMark decides whether those are enough.
        options.setWalRecoveryMode(WALRecoveryMode.PointInTimeRecovery);
        options.setRecycleLogFileNum(journal ? 1 : 0);
        options.setMergeOperatorName("uint64add");
        options.setMaxBgErrorResumeCount(0);

        // The state is overwritten at random, so each flush leads to compactions across all of it.
        long bufferBytes = state ? 8 * MIB : 4 * MIB;
        options.setWriteBufferSize(journal ? JOURNAL_BUFFER_BYTES : bufferBytes);
        options.setMaxWriteBufferNumber(state ? 3 : 4);
        if (state) {
            // Most reads look for the receipt of a new transaction, and find none.
            options.setMemtablePrefixBloomSizeRatio(0.03);
            options.setMemtableWholeKeyFiltering(true);
        }
        options.setArenaBlockSize(64 << 10);
        options.setTargetFileSizeBase(16 * MIB);
        options.setMaxBytesForLevelBase(8 * bufferBytes);
        // Signatures and hashes do not compress.
        options.setCompressionType(CompressionType.NO_COMPRESSION);
        BlockBasedTableConfig tables =
                new BlockBasedTableConfig().setBlockCache(CACHE).setFilterPolicy(FILTER);
        // The state's random reads would keep pushing its indexes and filters out of the cache. They stay with their
        // files instead, of which only so many are open.
        if (!state) {
            tables.setIndexType(IndexType.kTwoLevelIndexSearch)
                    .setPartitionFilters(true)
                    .setCacheIndexAndFilterBlocks(true);
        }
        options.setTableFormatConfig(tables);

        options.setAllowFAllocate(false);
        options.setAvoidUnnecessaryBlockingIO(true);
        options.setMaxOpenFiles(128);
        options.setTableCacheNumshardbits(2);
        options.setMaxFileOpeningThreads(1);
        options.setMaxManifestFileSize(MIB / 4);
        options.setInfoLogLevel(InfoLogLevel.WARN_LEVEL);
        options.setKeepLogFileNum(2);
        options.setMaxLogFileSize(MIB);
        options.setStatsDumpPeriodSec(0);
        options.setStatsPersistPeriodSec(0);
        return options;
    }
}
