/* The samples of a field, at points or at cells, as a graph. */
#ifndef SVE_DERIVED_SAMPLES_H
#define SVE_DERIVED_SAMPLES_H

#include "mesh/mesh.h"

enum { SVE_MAX_NEIGHBOURS = 96 };

/* The cells across a cell's faces, or the points that share a cell with a point. Returns how many. */
int sve_sample_neighbours(const sve_mesh *mesh, sve_location location, int64_t sample,
                          int64_t neighbours[SVE_MAX_NEIGHBOURS]);

typedef struct {
  const sve_mesh *mesh;
  sve_location location;
  int wanted, capacity;
  bool *taken; /* A flag for each sample, all false between calls. */
  /* Whether a sample may join; NULL for all. */
  bool (*admits)(void *data, int64_t sample);
  void *data;
} sve_patch_rule;

/* Extends the `count` samples of `patch` by whole rings of neighbours until it has as many as wanted, but
 * never past the capacity. Returns the new count. */
int sve_sample_patch(const sve_patch_rule *rule, int count, int64_t *patch);

#endif
