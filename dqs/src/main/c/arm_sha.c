// SHA-256 by ARMv8's SHA-2 instructions. Each round waits for the one before, so four blocks take turns.
#include "path.h"

#ifdef __aarch64__
#include <arm_neon.h>
#ifdef __linux__
#include <sys/auxv.h>
#endif

enum { LANES = 4, QUADS = BLOCK_WORDS / 4 };

typedef struct { uint32x4_t abcd, efgh; } state;

// Hashes each lane's block, and overwrites it with the end of its schedule.
INLINE void compress(uint32x4_t blocks[LANES][QUADS], state hashes[LANES]) {
    const state initial = {vld1q_u32(&INITIAL[0]), vld1q_u32(&INITIAL[4])};
    UNROLLED for (int lane = 0; lane < LANES; lane++) hashes[lane] = initial;
    UNROLLED for (int quad = 0; quad < ROUNDS / 4; quad++) {
        UNROLLED for (int lane = 0; lane < LANES; lane++) {
            uint32x4_t *words = &blocks[lane][quad % QUADS];
            if (quad >= QUADS) {
                uint32x4_t oldest = vsha256su0q_u32(*words, blocks[lane][(quad - 3) % QUADS]);
                *words = vsha256su1q_u32(oldest, blocks[lane][(quad - 2) % QUADS], blocks[lane][(quad - 1) % QUADS]);
            }
            uint32x4_t input = vaddq_u32(*words, vld1q_u32(&ROUND_CONSTANTS[4 * quad]));
            state before = hashes[lane];
            hashes[lane].abcd = vsha256hq_u32(before.abcd, before.efgh, input);
            hashes[lane].efgh = vsha256h2q_u32(before.efgh, before.abcd, input);
        }
    }
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
        hashes[lane].abcd = vaddq_u32(hashes[lane].abcd, initial.abcd);
        hashes[lane].efgh = vaddq_u32(hashes[lane].efgh, initial.efgh);
    }
}

static void advance(block lanes[], unsigned steps) {
    const uint32x4_t next_address = {0, 0, 1, 0};
    for (; steps > 0; steps--) {
        uint32x4_t schedule[LANES][QUADS];
        state hashes[LANES];
        UNROLLED for (int lane = 0; lane < LANES; lane++) {
            UNROLLED for (int quad = 0; quad < QUADS; quad++) schedule[lane][quad] = vld1q_u32(&lanes[lane].word[4 * quad]);
        }
        compress(schedule, hashes);
        UNROLLED for (int lane = 0; lane < LANES; lane++) {
            // The value a to f goes to words 7 to 12. Whole quads are stored, so that the next loads need not wait.
            uint32_t *word = lanes[lane].word;
            state value = hashes[lane];
            vst1q_u32(&word[4], vcopyq_laneq_u32(vaddq_u32(vld1q_u32(&word[4]), next_address), 3, value.abcd, 0));
            vst1q_u32(&word[8], vextq_u32(value.abcd, value.efgh, 1));
            vst1q_u32(&word[12], vcopyq_laneq_u32(vld1q_u32(&word[12]), 0, value.efgh, 1));
        }
    }
}

static void try_counters(const block *first, hash hashes[TRIES_AT_ONCE]) {
    const block fixed = *first;
    for (unsigned done = 0; done < TRIES_AT_ONCE; done += LANES) {
        uint32x4_t blocks[LANES][QUADS];
        state states[LANES];
        UNROLLED for (unsigned lane = 0; lane < LANES; lane++) {
            UNROLLED for (int quad = 0; quad < QUADS; quad++) blocks[lane][quad] = vld1q_u32(&fixed.word[4 * quad]);
            uint32x4_t *counter = &blocks[lane][COUNTER_WORD / 4];
            *counter = vsetq_lane_u32(fixed.word[COUNTER_WORD] + done + lane, *counter, COUNTER_WORD % 4);
        }
        compress(blocks, states);
        UNROLLED for (unsigned lane = 0; lane < LANES; lane++) {
            vst1q_u32(&hashes[done + lane].word[0], states[lane].abcd);
            vst1q_u32(&hashes[done + lane].word[4], states[lane].efgh);
        }
    }
}

static bool runs_here(void) {
#if defined(__linux__)
    return getauxval(AT_HWCAP) & HWCAP_SHA2;
#elif defined(__APPLE__)
    return true;
#else
    return false;
#endif
}

const path arm_sha_path = {"armv8-sha2", LANES, runs_here, advance, try_counters};
#endif
