/* Seeded random numbers without state: entry `index` of a stream is the same in any order or thread. */
#ifndef SVE_BASE_RANDOM_H
#define SVE_BASE_RANDOM_H

#include <stdint.h>

/* The stream of `seed` for one purpose, such as a frame or a sample. It can seed further streams. */
uint64_t sve_random_stream(uint64_t seed, uint64_t purpose);
double sve_random_uniform(uint64_t stream, uint64_t index); /* In (0, 1). */
double sve_random_normal(uint64_t stream, uint64_t index);

#endif
