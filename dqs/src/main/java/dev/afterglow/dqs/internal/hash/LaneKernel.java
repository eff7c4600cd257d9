package dev.afterglow.dqs.internal.hash;

import static dev.afterglow.dqs.internal.hash.Chains.VALUE_WORDS;
import static dev.afterglow.dqs.internal.hash.Sha256.BLOCK_WORDS;
import static dev.afterglow.dqs.internal.hash.Sha256.HASH_WORDS;

import java.util.Arrays;

/** The kernel that hashes one chain, or one grinding try, in each lane of a vector. */
final class LaneKernel implements HashKernel {
    private static final int ADDRESS_WORD = VALUE_WORDS;
    private static final int VALUE_WORD = ADDRESS_WORD + 1;
    private static final int DIGEST_WORDS = Winternitz.DIGEST_BYTES / Integer.BYTES;
    private static final int COUNTER_WORD = DIGEST_WORDS + Winternitz.NONCE_BYTES / Integer.BYTES - 1;
    private static final int IDLE = -1;

    private final Sha256Lanes sha256;
    private final int lanes;
    private final ThreadLocal<Scratch> scratch;

    /** Kept between calls: fresh memory is cold, and costs a short call more than its hashing does. */
    private record Scratch(int[] schedule, int[] midstate, int[] hash, int[] sums) {}

    LaneKernel(Sha256Lanes sha256) {
        this.sha256 = sha256;
        this.lanes = sha256.lanes();
        this.scratch = ThreadLocal.withInitial(() -> new Scratch(
                new int[Sha256Lanes.SCHEDULE_WORDS * lanes],
                new int[HASH_WORDS * lanes],
                new int[HASH_WORDS * lanes],
                new int[lanes]));
    }

    @Override
    public String name() {
        return "vector-" + lanes;
    }

    @Override
    public void walk(Chains chains) {
        new Walk(chains).run();
    }

    @Override
    public int grind(byte[] digest, Winternitz parameters) {
        int[] schedule = paddedAfter(COUNTER_WORD + 1);
        int[] midstate = scratch.get().midstate;
        int[] hash = scratch.get().hash;
        int[] sums = scratch.get().sums;
        for (int word = 0; word < DIGEST_WORDS; word++) {
            Words.read(digest, word * Integer.BYTES, schedule, word * lanes, 1);
        }
        Sha256.start(schedule, COUNTER_WORD, midstate, 0, lanes);
        copyFirstLaneToAll(schedule, DIGEST_WORDS);
        copyFirstLaneToAll(midstate, HASH_WORDS);
        for (int first = 0; ; first += lanes) {
            for (int lane = 0; lane < lanes; lane++) {
                schedule[COUNTER_WORD * lanes + lane] = first + lane;
            }
            sha256.finish(schedule, midstate, COUNTER_WORD, hash);
            sumDigits(hash, parameters, sums);
            for (int lane = 0; lane < lanes; lane++) {
                if (sums[lane] == parameters.targetSum()) {
                    return first + lane;
                }
            }
        }
    }

    private void copyFirstLaneToAll(int[] words, int count) {
        for (int at = 0; at < count * lanes; at += lanes) {
            Arrays.fill(words, at + 1, at + lanes, words[at]);
        }
    }

    private void sumDigits(int[] hash, Winternitz parameters, int[] sums) {
        if (parameters == Winternitz.W256) {
            sha256.sumBytes(hash, sums);
            return;
        }
        for (int lane = 0; lane < lanes; lane++) {
            sums[lane] = parameters.digitSum(hash, lane, lanes);
        }
    }

    private int[] paddedAfter(int words) {
        int[] schedule = scratch.get().schedule;
        Arrays.fill(schedule, 0, BLOCK_WORDS * lanes, 0);
        Arrays.fill(schedule, words * lanes, (words + 1) * lanes, 1 << 31);
        Arrays.fill(schedule, (BLOCK_WORDS - 1) * lanes, BLOCK_WORDS * lanes, words * Integer.SIZE);
        return schedule;
    }

    /** Whenever a lane's chain ends, the lane takes the longest chain left, so that all lanes finish close together. */
    private final class Walk {
        private final Chains chains;
        private final int[] schedule = paddedAfter(VALUE_WORD + VALUE_WORDS);
        private final int[] midstate = scratch.get().midstate;
        private final int[] hash = scratch.get().hash;
        private final int[] chainOf = new int[lanes];
        private final int[] stepsLeft = new int[lanes];
        /** Length and number of each chain, shortest first. */
        private final long[] queue;

        private int waiting;

        Walk(Chains chains) {
            this.chains = chains;
            this.queue = new long[chains.size()];
            for (int chain = 0; chain < chains.size(); chain++) {
                if (chains.lengths[chain] > 0) {
                    queue[waiting++] = (long) chains.lengths[chain] << 32 | chain;
                }
            }
            Arrays.sort(queue, 0, waiting);
            Arrays.fill(chainOf, IDLE);
        }

        void run() {
            int[] trace = chains.trace;
            for (int steps = refill(); steps > 0; steps = refill()) {
                if (trace == null) {
                    advance(steps);
                } else {
                    steps = 1;
                    advance(steps);
                    record(trace);
                }
                retire(steps);
            }
        }

        /** Returns the steps until the next chain ends, or 0 if none is left. */
        private int refill() {
            int steps = 0;
            for (int lane = 0; lane < lanes; lane++) {
                if (chainOf[lane] == IDLE && waiting > 0) {
                    load(lane, (int) queue[--waiting]);
                }
                if (chainOf[lane] != IDLE && (steps == 0 || stepsLeft[lane] < steps)) {
                    steps = stepsLeft[lane];
                }
            }
            return steps;
        }

        private void load(int lane, int chain) {
            chainOf[lane] = chain;
            stepsLeft[lane] = chains.lengths[chain];
            schedule[ADDRESS_WORD * lanes + lane] = chains.addresses[chain];
            for (int word = 0; word < VALUE_WORDS; word++) {
                schedule[word * lanes + lane] = chains.domains[chain * VALUE_WORDS + word];
                schedule[(VALUE_WORD + word) * lanes + lane] = chains.values[chain * VALUE_WORDS + word];
            }
            Sha256.start(schedule, ADDRESS_WORD, midstate, lane, lanes);
        }

        private void advance(int steps) {
            for (int step = 0; step < steps; step++) {
                sha256.finish(schedule, midstate, ADDRESS_WORD, hash);
                System.arraycopy(hash, 0, schedule, VALUE_WORD * lanes, VALUE_WORDS * lanes);
                for (int lane = 0; lane < lanes; lane++) {
                    schedule[ADDRESS_WORD * lanes + lane]++;
                }
            }
        }

        private void record(int[] trace) {
            for (int lane = 0; lane < lanes; lane++) {
                int chain = chainOf[lane];
                if (chain != IDLE) {
                    copyValue(lane, trace, chains.traceOffset(chain, chains.lengths[chain] - stepsLeft[lane]));
                }
            }
        }

        private void retire(int steps) {
            for (int lane = 0; lane < lanes; lane++) {
                stepsLeft[lane] -= steps;
                if (chainOf[lane] != IDLE && stepsLeft[lane] == 0) {
                    copyValue(lane, chains.values, chainOf[lane] * VALUE_WORDS);
                    chainOf[lane] = IDLE;
                }
            }
        }

        private void copyValue(int lane, int[] out, int offset) {
            for (int word = 0; word < VALUE_WORDS; word++) {
                out[offset + word] = hash[word * lanes + lane];
            }
        }
    }
}
