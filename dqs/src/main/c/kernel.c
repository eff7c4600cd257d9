#include "kernel.h"

// Chains are sorted in groups of this many, which is 32 signatures at w = 256.
enum { GROUP = 768 };

static const path *usable_paths[4];

// Runs as the library is loaded: asking the processor takes microseconds in a virtual machine.
__attribute__((constructor)) static void find_usable_paths(void) {
#if defined(__x86_64__)
    __builtin_cpu_init();
    const path *const fastest_first[] = {&avx512_path, &x86_sha_path, &avx2_path, NULL};
#elif defined(__aarch64__)
    const path *const fastest_first[] = {&arm_sha_path, NULL};
#else
#error "the hash kernel has no path for this processor"
#endif
    for (int i = 0, found = 0; fastest_first[i]; i++) {
        if (fastest_first[i]->runs_here()) usable_paths[found++] = fastest_first[i];
    }
}

const path *kernel_path(int index) {
    return index >= 0 && (size_t)index < sizeof usable_paths / sizeof *usable_paths ? usable_paths[index] : NULL;
}

static uint32_t read_word(const uint8_t *bytes) {
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

// Starts a block with these bytes, and pads it as a message of `message_words` words.
static void fill(block *block, const uint8_t *bytes, unsigned words, unsigned message_words) {
    for (unsigned i = 0; i < BLOCK_WORDS; i++) block->word[i] = i < words ? read_word(&bytes[4 * i]) : 0;
    block->word[message_words] = 0x80000000;
    block->word[BLOCK_WORDS - 1] = 32 * message_words;
}

static void write_value(uint8_t *out, const block *block) {
    for (int i = 0; i < VALUE_WORDS; i++, out += 4) {
        uint32_t word = block->word[VALUE_WORD + i];
        const uint8_t bytes[4] = {(uint8_t)(word >> 24), (uint8_t)(word >> 16), (uint8_t)(word >> 8), (uint8_t)word};
        __builtin_memcpy(out, bytes, sizeof bytes);
    }
}

uint32_t kernel_steps_of(const chain *chain) { return read_word(chain->steps); }

// Lists the chains that have steps to take, the longest first, and returns how many those are.
static size_t sort_by_steps(const chain chains[], size_t count, uint16_t order[GROUP]) {
    uint16_t place[MOST_STEPS + 1] = {0};
    for (size_t i = 0; i < count; i++) place[kernel_steps_of(&chains[i])]++;
    size_t listed = 0;
    for (int steps = MOST_STEPS; steps > 0; steps--) {
        size_t as_long = place[steps];
        place[steps] = (uint16_t)listed;
        listed += as_long;
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t steps = kernel_steps_of(&chains[i]);
        if (steps > 0) order[place[steps]++] = (uint16_t)i;
    }
    return listed;
}

// A lane takes the next chain as soon as its own ends. The shortest come last, so all lanes end at nearly one time.
static void walk_group(const path *path, chain chains[], size_t count, trace trace) {
    uint16_t order[GROUP];
    size_t listed = sort_by_steps(chains, count, order), started = 0;
    block blocks[MOST_LANES] = {0};
    struct { size_t chain; uint32_t taken, left; } lanes[MOST_LANES] = {0};
    for (;;) {
        uint32_t steps = UINT32_MAX;
        for (unsigned i = 0; i < path->lanes; i++) {
            if (lanes[i].left == 0 && started < listed) {
                lanes[i].chain = order[started++];
                lanes[i].taken = 0;
                lanes[i].left = kernel_steps_of(&chains[lanes[i].chain]);
                fill(&blocks[i], chains[lanes[i].chain].input, VALUE_WORD + VALUE_WORDS, VALUE_WORD + VALUE_WORDS);
            }
            if (lanes[i].left > 0 && lanes[i].left < steps) steps = lanes[i].left;
        }
        if (steps == UINT32_MAX) return;
        if (trace.steps > 0) steps = 1;
        path->advance(blocks, steps);
        for (unsigned i = 0; i < path->lanes; i++) {
            if (lanes[i].left == 0) continue;
            if (trace.steps > 0) {
                write_value(&trace.values[(lanes[i].chain * trace.steps + lanes[i].taken) * VALUE_BYTES], &blocks[i]);
            }
            lanes[i].taken += steps;
            lanes[i].left -= steps;
            if (lanes[i].left == 0) write_value(&chains[lanes[i].chain].input[4 * VALUE_WORD], &blocks[i]);
        }
    }
}

void kernel_walk(const path *path, chain chains[], size_t count, trace trace) {
    for (; count > GROUP; count -= GROUP, chains += GROUP) {
        walk_group(path, chains, GROUP, trace);
        if (trace.steps > 0) trace.values += GROUP * trace.steps * VALUE_BYTES;
    }
    walk_group(path, chains, count, trace);
}

static unsigned digit_sum(const hash *hash, target target) {
    unsigned sum = 0;
    if (target.bits == 8 && target.digits == VALUE_BYTES) {
        // At w = 256, where there are the most tries, two digits are added at once.
        for (int i = 0; i < VALUE_WORDS; i++) sum += (hash->word[i] & 0x00ff00ff) + (hash->word[i] >> 8 & 0x00ff00ff);
        return (sum & 0xffff) + (sum >> 16);
    }
    uint64_t window = 0;
    for (unsigned digit = 0, bits_held = 0, next_word = 0; digit < target.digits; digit++) {
        if (bits_held < target.bits) {
            window = window << 32 | hash->word[next_word++];
            bits_held += 32;
        }
        bits_held -= target.bits;
        sum += (unsigned)(window >> bits_held) & ((1u << target.bits) - 1);
    }
    return sum;
}

int32_t kernel_grind(const path *path, const uint8_t prefix[PREFIX_BYTES], target target) {
    block first;
    fill(&first, prefix, COUNTER_WORD, COUNTER_WORD + 1);
    for (int32_t counter = 0; counter < MOST_TRIES; counter += TRIES_AT_ONCE) {
        hash hashes[TRIES_AT_ONCE];
        first.word[COUNTER_WORD] = (uint32_t)counter;
        path->try_counters(&first, hashes);
        for (int32_t i = 0; i < TRIES_AT_ONCE; i++) {
            if (digit_sum(&hashes[i], target) == target.sum) return counter + i;
        }
    }
    return -1;
}
