/* Local means on voxels, by multilinear hats on a coarse lattice that is the same on all ranks. */
#ifndef SVE_CONDITIONING_HATS_H
#define SVE_CONDITIONING_HATS_H

#include "elements/stencils.h"

typedef struct {
  const sve_mesh *mesh;
  double origin[3], per_length[3];
  int64_t counts[3], n_nodes;
} sve_hats;

/* The 2^d hats over a cell. Their weights sum to 1. */
typedef struct {
  int64_t node[8];
  double weight[8];
} sve_hat_weights;

sve_hats sve_hats_lay(const sve_stencils *voxels);

SVE_KERNEL void sve_hats_at(int d, const sve_hats *hats, int64_t cell, sve_hat_weights *at)
{
  at->node[0] = 0;
  at->weight[0] = 1;
  int64_t stride = 1;
  for (int j = 0; j < d; stride *= hats->counts[j++]) {
    const double x = (hats->mesh->centers[cell * d + j] - hats->origin[j]) * hats->per_length[j];
    const int64_t last = hats->counts[j] - 2, below = x < 0 ? 0 : (int64_t)x > last ? last : (int64_t)x;
    const double part = x - (double)below;
    for (int a = 0; a < 1 << j; ++a) {
      at->node[a] += below * stride;
      at->node[a + (1 << j)] = at->node[a] + stride;
      at->weight[a + (1 << j)] = at->weight[a] * part;
      at->weight[a] *= 1 - part;
    }
  }
}

/* The value at a cell of `width` numbers on each node. */
SVE_KERNEL void sve_hats_interpolate(int d, const sve_hats *hats, int64_t cell, int width,
                                     const double *restrict nodal, double *restrict values)
{
  sve_hat_weights at;
  sve_hats_at(d, hats, cell, &at);
#pragma omp simd
  for (int c = 0; c < width; ++c) {
    double sum = 0;
    SVE_EACH (a, 1 << d)
      sum += at.weight[a] * nodal[at.node[a] * width + c];
    values[c] = sum;
  }
}

#endif
