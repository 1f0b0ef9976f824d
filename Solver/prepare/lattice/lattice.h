/* Walking a lattice. */
#ifndef SVE_PREPARE_LATTICE_H
#define SVE_PREPARE_LATTICE_H

#include "base/dense.h"

#include <sve/lattice.h>

enum { SVE_LATTICE_BLOCK = 124 }; /* The neighbours within two steps, in 3D. */

/* Checks the lattice and counts its samples. */
sve_status sve_lattice_count(sve_context *context, const sve_lattice *lattice, int64_t *count);
void sve_lattice_index(const sve_lattice *lattice, int64_t sample, int64_t index[3]);
/* Lists the other fluid samples at most `reach` (1 or 2) steps away along each axis; returns their number. */
int sve_lattice_block(const sve_lattice *lattice, int64_t sample, int reach, int64_t *neighbours);
/* The same, of those with a valid velocity. */
int sve_lattice_valid_block(const sve_lattice *lattice, const double *velocity, int64_t sample, int reach,
                            int64_t *neighbours);
/* 2% of the speed that nine moving samples in ten stay below. `speeds` is room for `count` values. */
double sve_lattice_usual_noise(const sve_lattice *lattice, int64_t count, const double *velocity,
                               double *speeds);

static inline bool sve_lattice_is_fluid(const sve_lattice *lattice, int64_t sample)
{
  return !lattice->fluid || lattice->fluid[sample];
}

static inline bool sve_lattice_is_valid(const sve_lattice *lattice, const double *velocity, int64_t sample)
{
  const double *u = &velocity[3 * sample];
  return sve_lattice_is_fluid(lattice, sample) && isfinite(u[0]) && isfinite(u[1]) && isfinite(u[2]);
}

#endif
