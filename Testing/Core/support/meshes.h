/* Meshes of a block, and fields on them, for the core's tests. */
#ifndef SVE_TEST_MESHES_H
#define SVE_TEST_MESHES_H

#include "mesh/mesh.h"

typedef struct {
  int dimension;
  sve_shape shape; /* Simplices are the boxes cut in 2 or 6 along their rising diagonal. */
  int64_t counts[3];
  double low[3], high[3];
  double jitter; /* Seeded shifts of the inner points (of the planes, on boxes), as a part of the spacing. */
  const uint8_t *fluid; /* For each box; NULL for all. */
} test_block;

sve_status block_mesh(sve_context *context, const test_block *block, sve_mesh **mesh);

typedef void (*test_field)(const double x[3], const void *parameters, double *value);
/* A field of `width` components at the points or cell centres, in an array of `pool`. */
double *sample_field(sve_pool *pool, const sve_mesh *mesh, sve_location location, int width, test_field field,
                     const void *parameters);
/* |values - exact| / |exact| in L2, with each region's mean removed from both. */
double level_free_error(const sve_mesh *mesh, sve_location location, const double *values,
                        const double *exact);

#endif
