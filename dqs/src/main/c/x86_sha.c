// SHA-256 by x86's SHA instructions. Each round waits for the one before, so four blocks take turns.
#include "path.h"

#ifdef __x86_64__
#include <cpuid.h>
#include <immintrin.h>

#define TARGET __attribute__((target("sha,sse4.1")))

enum { LANES = 4, QUADS = BLOCK_WORDS / 4 };

// The working variables as the instructions want them: a and c are in the highest words.
typedef struct { __m128i abef, cdgh; } state;

INLINE TARGET __m128i load(const uint32_t *words) { return _mm_loadu_si128((const __m128i *)words); }

INLINE TARGET void store(uint32_t *words, __m128i quad) { _mm_storeu_si128((__m128i *)words, quad); }

// Hashes each lane's block, and overwrites it with the end of its schedule.
INLINE TARGET void compress(__m128i blocks[LANES][QUADS], state hashes[LANES]) {
    const state initial = {
        _mm_set_epi32((int)INITIAL[0], (int)INITIAL[1], (int)INITIAL[4], (int)INITIAL[5]),
        _mm_set_epi32((int)INITIAL[2], (int)INITIAL[3], (int)INITIAL[6], (int)INITIAL[7]),
    };
    UNROLLED for (int lane = 0; lane < LANES; lane++) hashes[lane] = initial;
    UNROLLED for (int quad = 0; quad < ROUNDS / 4; quad++) {
        UNROLLED for (int lane = 0; lane < LANES; lane++) {
            __m128i *words = &blocks[lane][quad % QUADS];
            if (quad >= QUADS) {
                __m128i newest = blocks[lane][(quad - 1) % QUADS];
                __m128i seven_back = _mm_alignr_epi8(newest, blocks[lane][(quad - 2) % QUADS], 4);
                __m128i oldest = _mm_sha256msg1_epu32(*words, blocks[lane][(quad - 3) % QUADS]);
                *words = _mm_sha256msg2_epu32(_mm_add_epi32(oldest, seven_back), newest);
            }
            __m128i input = _mm_add_epi32(*words, load(&ROUND_CONSTANTS[4 * quad]));
            state *s = &hashes[lane];
            s->cdgh = _mm_sha256rnds2_epu32(s->cdgh, s->abef, input);
            s->abef = _mm_sha256rnds2_epu32(s->abef, s->cdgh, _mm_shuffle_epi32(input, _MM_SHUFFLE(3, 2, 3, 2)));
        }
    }
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
        hashes[lane].abef = _mm_add_epi32(hashes[lane].abef, initial.abef);
        hashes[lane].cdgh = _mm_add_epi32(hashes[lane].cdgh, initial.cdgh);
    }
}

// The compiler lifts the first rounds out of this loop and the next, since their words do not change.
static TARGET void advance(block lanes[], unsigned steps) {
    __m128i blocks[LANES][QUADS];
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
        UNROLLED for (int quad = 0; quad < QUADS; quad++) blocks[lane][quad] = load(&lanes[lane].word[4 * quad]);
    }
    for (; steps > 0; steps--) {
        __m128i schedule[LANES][QUADS];
        state hashes[LANES];
        UNROLLED for (int lane = 0; lane < LANES; lane++) {
            UNROLLED for (int quad = 0; quad < QUADS; quad++) schedule[lane][quad] = blocks[lane][quad];
        }
        compress(schedule, hashes);
        UNROLLED for (int lane = 0; lane < LANES; lane++) {
            // The value a to f goes to words 7 to 12, for which a and f already lie right within their quads.
            __m128i *next = blocks[lane], abef = hashes[lane].abef;
            __m128i dceb = _mm_unpackhi_epi64(hashes[lane].cdgh, _mm_slli_si128(abef, 4));
            next[1] = _mm_blend_epi16(_mm_add_epi32(next[1], _mm_set_epi32(0, 1, 0, 0)), abef, 0xc0);
            next[2] = _mm_shuffle_epi32(dceb, _MM_SHUFFLE(2, 0, 1, 3));
            next[3] = _mm_blend_epi16(next[3], abef, 0x03);
        }
    }
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
        UNROLLED for (int quad = 1; quad < QUADS; quad++) store(&lanes[lane].word[4 * quad], blocks[lane][quad]);
    }
}

static TARGET void try_counters(const block *first, hash hashes[TRIES_AT_ONCE]) {
    const block fixed = *first;
    for (int done = 0; done < TRIES_AT_ONCE; done += LANES) {
        __m128i blocks[LANES][QUADS];
        state states[LANES];
        UNROLLED for (int lane = 0; lane < LANES; lane++) {
            UNROLLED for (int quad = 0; quad < QUADS; quad++) blocks[lane][quad] = load(&fixed.word[4 * quad]);
            __m128i *counter = &blocks[lane][COUNTER_WORD / 4];
            *counter = _mm_add_epi32(*counter, _mm_set_epi32(done + lane, 0, 0, 0));
        }
        compress(blocks, states);
        UNROLLED for (int lane = 0; lane < LANES; lane++) {
            __m128i dcba = _mm_unpackhi_epi64(states[lane].cdgh, states[lane].abef);
            __m128i hgfe = _mm_unpacklo_epi64(states[lane].cdgh, states[lane].abef);
            store(&hashes[done + lane].word[0], _mm_shuffle_epi32(dcba, _MM_SHUFFLE(0, 1, 2, 3)));
            store(&hashes[done + lane].word[4], _mm_shuffle_epi32(hgfe, _MM_SHUFFLE(0, 1, 2, 3)));
        }
    }
}

static bool runs_here(void) {
    unsigned a, b, c, d;
    return __builtin_cpu_supports("sse4.1") && __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & bit_SHA);
}

const path x86_sha_path = {"sha-ni", LANES, runs_here, advance, try_counters};
#endif
