// Takes the place of avx512.c: the same code at the same width, in instructions that every processor has.
#define LANES 16
#define TARGET
#include "vector_lanes.h"

static bool runs_here(void) { return true; }

const path avx512_path = {"sixteen-plain-lanes", LANES, runs_here, advance, try_counters};
