// SHA-256 in ordinary vector arithmetic, with one block in each lane. The file that includes this defines LANES, and
// as TARGET the attribute that lets the compiler use instructions of that width.
#include "path.h"

typedef uint32_t vector __attribute__((vector_size(4 * LANES)));

#define IN_EVERY_LANE(word) ((vector){0} + (word))
#define ROTATE(x, bits) (((x) >> (bits)) | ((x) << (32 - (bits))))

// Hashes each lane's block, and overwrites it with the end of its schedule. The names are those of FIPS 180-4.
INLINE TARGET void compress(vector w[BLOCK_WORDS], vector hashes[HASH_WORDS]) {
    vector a = IN_EVERY_LANE(INITIAL[0]), b = IN_EVERY_LANE(INITIAL[1]), c = IN_EVERY_LANE(INITIAL[2]);
    vector d = IN_EVERY_LANE(INITIAL[3]), e = IN_EVERY_LANE(INITIAL[4]), f = IN_EVERY_LANE(INITIAL[5]);
    vector g = IN_EVERY_LANE(INITIAL[6]), h = IN_EVERY_LANE(INITIAL[7]);
    UNROLLED for (int round = 0; round < ROUNDS; round++) {
        if (round >= BLOCK_WORDS) {
            vector early = w[(round - 15) % BLOCK_WORDS], late = w[(round - 2) % BLOCK_WORDS];
            vector sigma0 = ROTATE(early, 7) ^ ROTATE(early, 18) ^ (early >> 3);
            vector sigma1 = ROTATE(late, 17) ^ ROTATE(late, 19) ^ (late >> 10);
            w[round % BLOCK_WORDS] += sigma0 + w[(round - 7) % BLOCK_WORDS] + sigma1;
        }
        vector choice = ((f ^ g) & e) ^ g, majority = ((a ^ b) & (b ^ c)) ^ b;
        vector sum0 = ROTATE(a, 2) ^ ROTATE(a, 13) ^ ROTATE(a, 22), sum1 = ROTATE(e, 6) ^ ROTATE(e, 11) ^ ROTATE(e, 25);
        vector t1 = w[round % BLOCK_WORDS] + ROUND_CONSTANTS[round] + h + choice + sum1;
        h = g;
        g = f;
        f = e;
        e = d + t1;
        d = c;
        c = b;
        b = a;
        a = t1 + sum0 + majority;
    }
    const vector last[HASH_WORDS] = {a, b, c, d, e, f, g, h};
    UNROLLED for (int i = 0; i < HASH_WORDS; i++) hashes[i] = last[i] + INITIAL[i];
}

// The compiler lifts the first rounds out of the loop over steps, since their words do not change.
static TARGET void advance(block lanes[], unsigned steps) {
    uint32_t columns[BLOCK_WORDS][LANES];
    for (int lane = 0; lane < LANES; lane++) {
        for (int i = 0; i < BLOCK_WORDS; i++) columns[i][lane] = lanes[lane].word[i];
    }
    vector blocks[BLOCK_WORDS];
    UNROLLED for (int i = 0; i < BLOCK_WORDS; i++) __builtin_memcpy(&blocks[i], columns[i], sizeof(vector));
    for (; steps > 0; steps--) {
        vector schedule[BLOCK_WORDS], hashes[HASH_WORDS];
        UNROLLED for (int i = 0; i < BLOCK_WORDS; i++) schedule[i] = blocks[i];
        compress(schedule, hashes);
        blocks[ADDRESS_WORD] += 1;
        UNROLLED for (int i = 0; i < VALUE_WORDS; i++) blocks[VALUE_WORD + i] = hashes[i];
    }
    UNROLLED for (int i = ADDRESS_WORD; i < VALUE_WORD + VALUE_WORDS; i++) {
        __builtin_memcpy(columns[i], &blocks[i], sizeof(vector));
    }
    for (int lane = 0; lane < LANES; lane++) {
        for (int i = ADDRESS_WORD; i < VALUE_WORD + VALUE_WORDS; i++) lanes[lane].word[i] = columns[i][lane];
    }
}

static TARGET void try_counters(const block *first, hash hashes[TRIES_AT_ONCE]) {
    vector lane_numbers = {0};
    for (unsigned lane = 0; lane < LANES; lane++) lane_numbers[lane] = lane;
    for (unsigned done = 0; done < TRIES_AT_ONCE; done += LANES) {
        vector blocks[BLOCK_WORDS], columns[HASH_WORDS];
        UNROLLED for (int i = 0; i < BLOCK_WORDS; i++) blocks[i] = IN_EVERY_LANE(first->word[i]);
        blocks[COUNTER_WORD] += lane_numbers + done;
        compress(blocks, columns);
        for (unsigned lane = 0; lane < LANES; lane++) {
            for (int i = 0; i < HASH_WORDS; i++) hashes[done + lane].word[i] = columns[i][lane];
        }
    }
}
