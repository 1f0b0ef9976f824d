/* Differences between values at the centres of voxels. None reaches across the mask. */
#ifndef SVE_ELEMENTS_STENCILS_H
#define SVE_ELEMENTS_STENCILS_H

#include "mesh/mesh.h"

/* Inside the fluid a slope is a central difference. At its edge it comes from a quadratic fit. */
typedef enum {
  SVE_FIT_EVEN,  /* Weighted by distance alone, which lets the least noise through. */
  SVE_FIT_INNER, /* Trusts voxels less the more they touch the wall, where a mean is not the centre's value.
                  */
  SVE_FIT_KINDS
} sve_edge_fit;

typedef struct {
  const sve_mesh *mesh;
  bool means;      /* The samples are means over whole voxels. */
  int64_t *across; /* 2 d for each cell: the cell beyond each face, or the cell itself at the boundary. */
  double *central; /* 2 d for each inner cell: the weights of the differences to those. Zero at the edge. */
  uint8_t *reach;  /* 2 d for each cell: how many voxels of its own width follow beyond each face, up to 3. */
  int64_t *fit_start; /* A cell's fit is fit_start[cell] .. fit_start[cell + 1] - 1; inner cells have none. */
  int64_t *fit_cell;
  double *fit_weight[SVE_FIT_KINDS]; /* d for each entry. */
} sve_stencils;

sve_status sve_stencils_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh, bool means,
                               sve_stencils **stencils);

static inline bool sve_voxel_is_inner(const sve_stencils *voxels, int64_t cell)
{
  return voxels->fit_start[cell] == voxels->fit_start[cell + 1];
}

/* The central divergence in a cell is the sum of a_j (u_j high - u_j low); at the edge a is 0. Returns the
 * square of a bound on its norm, 4 sum a_j^2. */
SVE_KERNEL double sve_divergence_row(int d, const sve_stencils *voxels, int64_t cell, double a[3])
{
  const double *x = voxels->mesh->centers;
  const int64_t *across = &voxels->across[2 * d * cell];
  const bool inner = sve_voxel_is_inner(voxels, cell);
  double sum = 0;
  for (int j = 0; j < d; ++j) {
    a[j] = inner ? 1 / (x[across[2 * j + 1] * d + j] - x[across[2 * j] * d + j]) : 0;
    sum += 4 * a[j] * a[j];
  }
  return sum;
}

SVE_KERNEL double sve_apply_divergence_row(int d, const sve_stencils *voxels, const double *a,
                                           const double *u, int64_t cell)
{
  const int64_t *across = &voxels->across[2 * d * cell];
  double sum = 0;
  for (int j = 0; j < d; ++j)
    sum += a[j] * (u[across[2 * j + 1] * d + j] - u[across[2 * j] * d + j]);
  return sum;
}

/* slopes[i * d + j] = d/dx_j of a vector's component i, or of a tensor's component ij. */
SVE_KERNEL void sve_voxel_slopes(int d, const sve_stencils *voxels, sve_edge_fit fit, const double *values,
                                 bool tensor, int64_t cell, double slopes[9])
{
  const int row = tensor ? d : 1, column = tensor, width = row * d;
  const double *own = &values[cell * width];
  for (int j = 0; j < d; ++j) {
    const int64_t face = 2 * (cell * d + j);
    const double *low = &values[voxels->across[face] * width],
                 *high = &values[voxels->across[face + 1] * width];
    for (int i = 0; i < d; ++i) {
      const int k = i * row + j * column;
      slopes[i * d + j] =
          voxels->central[face] * (low[k] - own[k]) + voxels->central[face + 1] * (high[k] - own[k]);
    }
  }
  for (int64_t entry = voxels->fit_start[cell]; entry < voxels->fit_start[cell + 1]; ++entry) {
    const double *other = &values[voxels->fit_cell[entry] * width];
    for (int i = 0; i < d; ++i)
      for (int j = 0; j < d; ++j)
        slopes[i * d + j] += voxels->fit_weight[fit][entry * d + j] *
                             (other[i * row + j * column] - own[i * row + j * column]);
  }
}

/* Adds the divergence of a tensor to the cell's vector, and leaves its terms in `slopes`. */
SVE_KERNEL void sve_voxel_add_divergence(int d, const sve_stencils *voxels, const double *tensor,
                                         int64_t cell, double slopes[9], double *vector)
{
  sve_voxel_slopes(d, voxels, SVE_FIT_EVEN, tensor, true, cell, slopes);
  for (int k = 0; k < d * d; ++k)
    vector[cell * d + k / d] += slopes[k];
}

#endif
