/* The samples of a field, at points or at cells, as a graph. */
#ifndef SVE_DERIVED_SAMPLES_H
#define SVE_DERIVED_SAMPLES_H

#include "mesh/mesh.h"

enum { SVE_MAX_NEIGHBOURS = 96 };

/* The cells across a cell's faces, or the points that share a cell with a point. Returns how many. */
int sve_sample_neighbours(const sve_mesh *mesh, sve_location location, int64_t sample,
                          int64_t neighbours[SVE_MAX_NEIGHBOURS]);

/* Extends the `count` samples of `patch` by whole rings of neighbours until it has `wanted`, but never past
 * `capacity`. Returns the new count. `taken` has a flag for each sample, all false before and after. */
int sve_sample_patch(const sve_mesh *mesh, sve_location location, int count, int wanted, int capacity,
                     bool *taken, int64_t *patch);

#endif
