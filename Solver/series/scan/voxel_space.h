/* A grid of voxels over a domain: the means of a field there, and the field that has those means. */
#ifndef SVE_SERIES_SCAN_VOXEL_SPACE_H
#define SVE_SERIES_SCAN_VOXEL_SPACE_H

#include "series/series.h"

#include <sve/measurement.h>

/* In the user's length unit. */
typedef struct {
  vec3 first_center, size, axes[3];
  int64_t counts[3];
  int64_t normal; /* The axis across a 2D domain, along which there is one layer; -1 in 3D. */
} sve_world_grid;

/* Completes a grid of given size, and perhaps counts, around all of a geometry, fluid or not. Its axes are
 * the world's, or the data's own if those are oblique. `corner` is its low corner; NULL for that of the data.
 */
sve_status sve_fit_world_grid(sve_call *call, const sve_geometry *geometry, const sve_domain *domain,
                              const vec3 *corner, sve_world_grid *grid);

typedef struct {
  sve_shared shared;
  sve_domain *domain;
  sve_location location; /* Of fields on its mesh. */
  sve_voxels *voxels;
  sve_projection *projection; /* NULL until it is factored. */
} sve_voxel_space;

/* Lent to the call. */
sve_status sve_voxel_space_create(sve_call *call, sve_domain *domain, sve_location location,
                                  const sve_world_grid *grid, sve_voxel_space **space);

/* In place of any earlier factor. */
sve_status sve_voxel_space_factor(sve_context *context, sve_voxel_space *space,
                                  const sve_projection_options *options);

/* reconstruction.c: the field on a mesh of the vessel that has a scan's voxel means. */
sve_status sve_reconstruct(sve_call *call, const sve_data *mesh, int64_t index, sve_data *result);

/* Adds the array MeasuredVelocity, from three world components at the samples, and the note Misfit. */
sve_status sve_add_fit(sve_call *call, const sve_voxel_space *space, const double *means,
                       sve_location location, sve_data *result);

#endif
