/* The fluid of a user's data as a mesh, and the way of values to it and back. World positions are in the
 * user's length unit. The mesh has a scale and a frame of its own, which is orthonormal but may be mirrored.
 */
#ifndef SVE_DATA_DOMAIN_H
#define SVE_DATA_DOMAIN_H

#include "base/shared.h"
#include "base/vector.h"
#include "data/arrays.h"

typedef struct {
  sve_shared shared;
  sve_import *import;
  const sve_import_info *info;
  const sve_mesh *mesh;
  int dimension;
  sve_location location;    /* Of the velocity's samples on the mesh, */
  int64_t n_samples;        /* and their number. */
  int64_t counts[2];        /* The user's points and cells. */
  sve_selection reached[2]; /* Those of them that get results. */
  bool joined;
} sve_domain;

/* Entries that are not visible are never fluid. Sets options.voxel_centers itself. Released with sve_drop().
 */
sve_status sve_domain_create(sve_context *context, const sve_data *data, sve_import_options options,
                             sve_domain **domain);

/* Warns of the doubts and repairs of the import, each after `prefix`. */
sve_status sve_domain_warn(sve_context *context, const sve_domain *domain, int64_t frame, const char *prefix);

/* Warns if the velocity lies on cells that Slice or Clip has cut. */
sve_status sve_domain_warn_of_cut(sve_context *context, const sve_domain *domain,
                                  const sve_geometry *geometry, const sve_field *velocity, int64_t frame);

/* A field, times `factor`, on the mesh's cells or points. Only fluid entries are read. */
sve_status sve_domain_gather(sve_context *context, sve_pool *pool, const sve_domain *domain,
                             const sve_field *field, sve_quantity quantity, sve_location to, double factor,
                             double **values);

/* Where the user's entries at `location` lie on the mesh, with no fit from cells to points. */
static inline sve_location sve_domain_place(const sve_domain *domain, sve_location location)
{
  return location == SVE_AT_CELLS ? SVE_AT_CELLS : domain->location;
}

/* Adds values at sve_domain_place(), whose components do not turn, to data with the user's geometry. */
sve_status sve_domain_add_array(sve_context *context, const sve_domain *domain, sve_array array,
                                const double *values, sve_data *data);

/* A mesh position or vector has d components, and 0 beyond them. */
vec3 sve_vector_to_mesh(const sve_domain *domain, vec3 world);
vec3 sve_vector_to_world(const sve_domain *domain, vec3 mesh);
vec3 sve_position_to_mesh(const sve_domain *domain, vec3 world);
vec3 sve_position_to_world(const sve_domain *domain, vec3 mesh);

/* In the world; in 2D, axis 2 is the plane's normal. */
static inline vec3 sve_domain_axis(const sve_domain *domain, int axis)
{
  return vec3_of(domain->info->frame.axes[axis]);
}

double sve_domain_volume(const sve_domain *domain);

/* If so, a cross product taken in the mesh changes its sign in the world. Never in 2D. */
bool sve_domain_is_mirrored(const sve_domain *domain);

#endif
