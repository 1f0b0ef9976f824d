/* The integrals of a cell's hat functions over its part in a voxel. */
#ifndef SVE_MEASUREMENT_OVERLAP_H
#define SVE_MEASUREMENT_OVERLAP_H

#include "mesh/mesh.h"

/* A cell in grid coordinates, in which voxel (i, j, k) is the unit cube with that low corner. */
typedef struct {
  int dimension;
  const sve_cell_shape *shape;
  bool aligned; /* A box with its edges along the grid's. */
  double points[8][3];
} sve_placed_cell;

/* Integrals for the voxel at `place`, over the cell's volume. They sum to the cell's part in the voxel. */
void sve_overlap(const sve_placed_cell *cell, const int64_t place[3], double integrals[8]);

#endif
