// The two loops in which WOTS-TS spends its time, on any path. HashKernel.java says what they compute.
#ifndef AFTERGLOW_KERNEL_H
#define AFTERGLOW_KERNEL_H

#include <stddef.h>

#include "path.h"

enum {
    VALUE_BYTES = 4 * VALUE_WORDS,
    PREFIX_BYTES = 4 * COUNTER_WORD,
    MOST_STEPS = 256,
    // The rarest target sum takes about 900 tries, so no honest search comes near this.
    MOST_TRIES = 1 << 20,
};

// As in Chains.java: the input of the chain's first step, and how many steps to take. Numbers are big-endian.
typedef struct {
    uint8_t input[4 * (VALUE_WORD + VALUE_WORDS)];
    uint8_t steps[4];
} chain;

// Where the value after each step goes: `steps` values for each chain. There is no trace if that is 0.
typedef struct {
    uint8_t *values;
    size_t steps;
} trace;

// How a hash is read as digits, from its highest bit on, and what they must add up to.
typedef struct {
    unsigned bits, digits, sum;
} target;

// Returns the paths that this processor can run, the fastest at 0, and NULL after the last.
const path *kernel_path(int index);

uint32_t kernel_steps_of(const chain *chain);

// Puts each chain's last value in place of its first. No chain may have more steps than MOST_STEPS or the trace.
void kernel_walk(const path *path, chain chains[], size_t count, trace trace);

// Returns the lowest counter that hits the target, or -1 if none below MOST_TRIES does.
int32_t kernel_grind(const path *path, const uint8_t prefix[PREFIX_BYTES], target target);

#endif
