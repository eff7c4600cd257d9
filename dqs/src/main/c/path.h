// A path is one way to compute SHA-256 on several blocks at once, with instructions that only some processors have.
#ifndef AFTERGLOW_PATH_H
#define AFTERGLOW_PATH_H

#include <stdbool.h>
#include <stdint.h>

enum {
    BLOCK_WORDS = 16,
    HASH_WORDS = 8,
    ROUNDS = 64,
    MOST_LANES = 16,

    // The block of a chain step is domain[6] address[1] value[6], and then padding.
    ADDRESS_WORD = 6,
    VALUE_WORD = 7,
    VALUE_WORDS = 6,

    // The block of a grinding try is prefix[11] counter[1], and then padding.
    COUNTER_WORD = 11,
    TRIES_AT_ONCE = 16,
};

// One padded block, and one hash, in words of the processor's own byte order.
typedef struct { uint32_t word[BLOCK_WORDS]; } block;
typedef struct { uint32_t word[HASH_WORDS]; } hash;

typedef struct {
    const char *name;
    unsigned lanes;
    bool (*runs_here)(void);
    // Takes this many steps in every lane. A step puts the block's hash in place of its value, and adds 1 to its address.
    void (*advance)(block lanes[], unsigned steps);
    // Hashes the block with its own counter, and with each of those that follow.
    void (*try_counters)(const block *first, hash hashes[TRIES_AT_ONCE]);
} path;

extern const path avx512_path, x86_sha_path, avx2_path, arm_sha_path;

// Loops over rounds and lanes must be unrolled, or their arrays would not stay in registers.
#define INLINE static inline __attribute__((always_inline))
#ifndef UNROLLED
#define UNROLLED _Pragma("GCC unroll 64")
#endif

// FIPS 180-4, sections 5.3.3 and 4.2.2.
static const uint32_t INITIAL[HASH_WORDS] = {
    0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19
};

static const uint32_t ROUND_CONSTANTS[ROUNDS] = {
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2
};

#endif
