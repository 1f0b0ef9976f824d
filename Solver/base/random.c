#include "base/random.h"

#include <math.h>

/* The SplitMix64 generator's output at position `index`. */
static uint64_t scramble(uint64_t state, uint64_t index)
{
  uint64_t bits = state + (index + 1) * 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31);
}

uint64_t sve_random_stream(uint64_t seed, uint64_t purpose)
{
  return scramble(scramble(seed, 0), purpose);
}

double sve_random_uniform(uint64_t stream, uint64_t index)
{
  return ((double)(scramble(stream, index) >> 12) + 0.5) * 0x1p-52;
}

/* Box-Muller. */
double sve_random_normal(uint64_t stream, uint64_t index)
{
  const double radius = sqrt(-2 * log(sve_random_uniform(stream, 2 * index)));
  return radius * cos(6.283185307179586 * sve_random_uniform(stream, 2 * index + 1));
}
