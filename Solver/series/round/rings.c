/* Areas and volumes about an axis. */
#include "series/round/round.h"

#include "derived/sections/section.h"

static const double ROUNDING = 1e-3;
/* A voxel's face is on the axis within this part of its height: a grid of samples starts on the axis, or half
 * a step from it. */
static const double VOXEL_ON_AXIS = 0.75;
static const double FACING_AXIS = 0.9; /* A cosine. */

double sve_ring_length(double radius, const double span[2])
{
  const bool mirrored = fabs(radius) <= (1 + ROUNDING) * fmin(-span[0], span[1]);
  return (mirrored ? 1 : 2) * acos(-1.0) * fabs(radius);
}

/* The rings of a domain's samples, as a section or the whole fluid counts them. */
typedef struct {
  sve_symmetry_axis axis;
  const double *positions;
  double span[2];
} rings;

static sve_status get_rings(sve_call *call, const sve_domain *domain, const sve_section *section,
                            sve_location location, rings *result)
{
  *result = (rings){.positions = sve_mesh_positions(domain->mesh, location), .span = {INFINITY, -INFINITY}};
  SVE_TRY(sve_get_axis(call, domain, &result->axis));
  const sve_sparse *row = section ? sve_section_weights(section, location, false) : NULL;
  const int64_t n = row ? row->start[1] : sve_mesh_count(domain->mesh, location);
  for (int64_t k = 0; sve_is_round(&result->axis) && k < n; ++k) {
    const double radius = sve_radius(&result->axis, &result->positions[2 * (row ? row->column[k] : k)]);
    result->span[0] = fmin(result->span[0], radius);
    result->span[1] = fmax(result->span[1], radius);
  }
  return SVE_OK;
}

static double ring_at(const rings *all, int64_t sample)
{
  return sve_is_round(&all->axis)
             ? sve_ring_length(sve_radius(&all->axis, &all->positions[2 * sample]), all->span)
             : 1;
}

sve_status sve_true_mean(sve_call *call, const sve_domain *domain, const sve_section *section,
                         sve_location location, int width, const double *values, double *mean)
{
  rings all;
  SVE_TRY(get_rings(call, domain, section, location, &all));
  const sve_sparse *row = sve_section_weights(section, location, false);
  double measure = 0;
  for (int64_t k = 0; sve_is_round(&all.axis) && k < row->start[1]; ++k)
    measure += row->value[k] * ring_at(&all, row->column[k]);
  if (!(measure > 0)) { /* No axis, or a tiny sphere on it. */
    sve_section_mean(section, location, width, values, mean);
    return SVE_OK;
  }
  for (int c = 0; c < width; ++c)
    mean[c] = 0;
  for (int64_t k = 0; k < row->start[1]; ++k) {
    const double weight = row->value[k] * ring_at(&all, row->column[k]) / measure;
    for (int c = 0; c < width; ++c)
      mean[c] += weight * values[row->column[k] * width + c];
  }
  return SVE_OK;
}

sve_status sve_true_flow_rate(sve_call *call, const sve_domain *domain, const sve_section *section,
                              const double *velocity, double *rate)
{
  rings all;
  SVE_TRY(get_rings(call, domain, section, domain->location, &all));
  const sve_sparse *row = velocity ? sve_section_weights(section, domain->location, true) : NULL;
  *rate = row ? 0 : NAN;
  for (int64_t k = 0; row && k < row->start[1]; ++k)
    *rate += row->value[k] * ring_at(&all, row->column[k] / 2) * velocity[row->column[k]];
  return SVE_OK;
}

sve_status sve_true_volume(sve_call *call, const sve_domain *domain, double *volume)
{
  rings all;
  SVE_TRY(get_rings(call, domain, NULL, SVE_AT_CELLS, &all));
  *volume = 0;
  for (int64_t cell = domain->mesh->n_cells; cell-- > 0;)
    *volume += ring_at(&all, cell) * domain->mesh->volumes[cell];
  return SVE_OK;
}

sve_status sve_get_true_walls(sve_call *call, const sve_domain *domain, const sve_patches *patches,
                              const int **result)
{
  sve_symmetry_axis axis;
  *result = patches->ids;
  SVE_TRY(sve_get_axis(call, domain, &axis));
  if (!sve_is_round(&axis))
    return SVE_OK;
  const sve_mesh *mesh = domain->mesh;
  int *ids = SVE_COPY(&call->pool, patches->ids, patches->n_faces, int);
  SVE_TRY(sve_call_check(call));
  const bool voxels = sve_mesh_is_grid(mesh) && domain->location == SVE_AT_CELLS;
  for (int64_t f = 0; f < patches->n_faces; ++f) {
    const sve_face face = sve_mesh_face(mesh, f);
    const double near = (voxels ? VOXEL_ON_AXIS : ROUNDING) * sve_radial_extent(mesh, &axis, face.cell);
    if (fabs(sve_radius(&axis, face.center)) < near && fabs(sve_radial(&axis, face.normal)) > FACING_AXIS)
      ids[f] = -1;
  }
  *result = ids;
  return SVE_OK;
}
