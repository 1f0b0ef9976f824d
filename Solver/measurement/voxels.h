/* The voxel means as a matrix. */
#ifndef SVE_MEASUREMENT_VOXELS_H
#define SVE_MEASUREMENT_VOXELS_H

#include "base/sparse.h"
#include "mesh/mesh.h"

#include <sve/measurement.h>

struct sve_voxels {
  sve_pool pool;
  const sve_mesh *mesh;
  sve_location location;
  sve_voxel_grid grid; /* With its axes spelled out. */
  double voxel_volume;
  double *fractions;
  sve_sparse means; /* Voxels x points or cells: the mean over each voxel's fluid. */
};

/* A sample is one point, or the mean of a cell's points. Returns their number. */
static inline int sve_sample_points(const sve_voxels *voxels, int64_t sample, int64_t points[8])
{
  points[0] = sample;
  return voxels->location == SVE_AT_CELLS ? sve_mesh_cell_points(voxels->mesh, sample, points) : 1;
}

#endif
