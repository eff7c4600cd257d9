// Eight lanes, for processors without SHA instructions.
#include "path.h"

#ifdef __x86_64__
#define LANES 8
#define TARGET __attribute__((target("avx2")))
#include "vector_lanes.h"

static bool runs_here(void) { return __builtin_cpu_supports("avx2"); }

const path avx2_path = {"avx2", LANES, runs_here, advance, try_counters};
#endif
