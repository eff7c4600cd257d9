// Sixteen lanes, with rotations and three-way logic in one instruction each.
#include "path.h"

#ifdef __x86_64__
#define LANES 16
#define TARGET __attribute__((target("avx512f")))
#include "vector_lanes.h"

static bool runs_here(void) { return __builtin_cpu_supports("avx512f"); }

const path avx512_path = {"avx512", LANES, runs_here, advance, try_counters};
#endif
