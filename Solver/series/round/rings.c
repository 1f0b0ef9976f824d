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

/* The length of the ring of each sample, as this section counts it; NULL if there is no axis. */
static sve_status get_rings(sve_call *call, const sve_domain *domain, const sve_section *section,
                            sve_location location, double **result)
{
  sve_symmetry_axis axis;
  *result = NULL;
  SVE_TRY(sve_get_axis(call, domain, &axis));
  if (!sve_is_round(&axis))
    return SVE_OK;
  const int64_t n = sve_mesh_count(domain->mesh, location);
  double *rings = *result = SVE_TAKE(&call->pool, n, double), span[2] = {INFINITY, -INFINITY};
  SVE_TRY(sve_call_check(call));
  for (int64_t i = 0; i < n; ++i) {
    rings[i] = sve_radius(&axis, &sve_mesh_positions(domain->mesh, location)[2 * i]);
    span[0] = fmin(span[0], rings[i]);
    span[1] = fmax(span[1], rings[i]);
  }
  if (section)
    sve_section_span(section, location, rings, span);
  for (int64_t i = 0; i < n; ++i)
    rings[i] = sve_ring_length(rings[i], span);
  return SVE_OK;
}

static sve_status weigh(sve_call *call, int64_t n, int width, const double *rings, const double **values)
{
  double *weighted = SVE_TAKE(&call->pool, n * width, double);
  SVE_TRY(sve_call_check(call));
  for (int64_t k = 0; k < n * width; ++k)
    weighted[k] = rings[k / width] * (*values)[k];
  *values = weighted;
  return SVE_OK;
}

sve_status sve_true_mean(sve_call *call, const sve_domain *domain, const sve_section *section,
                         sve_location location, int width, const double *values, double *mean)
{
  double *rings, ring = 0;
  SVE_TRY(get_rings(call, domain, section, location, &rings));
  if (rings)
    sve_section_mean(section, location, 1, rings, &ring);
  if (ring > 0) /* Not so for a tiny sphere on the axis. */
    SVE_TRY(weigh(call, sve_mesh_count(domain->mesh, location), width, rings, &values));
  sve_section_mean(section, location, width, values, mean);
  for (int c = 0; ring > 0 && c < width; ++c)
    mean[c] /= ring;
  return SVE_OK;
}

sve_status sve_true_flow_rate(sve_call *call, const sve_domain *domain, const sve_section *section,
                              const double *velocity, double *rate)
{
  double *rings;
  SVE_TRY(get_rings(call, domain, section, domain->location, &rings));
  if (rings && velocity)
    SVE_TRY(weigh(call, domain->n_samples, 2, rings, &velocity));
  *rate = sve_section_flow_rate(section, domain->location, velocity);
  return SVE_OK;
}

sve_status sve_true_volume(sve_call *call, const sve_domain *domain, double *volume)
{
  double *rings;
  SVE_TRY(get_rings(call, domain, NULL, SVE_AT_CELLS, &rings));
  *volume = 0;
  for (int64_t cell = domain->mesh->n_cells; cell-- > 0;)
    *volume += (rings ? rings[cell] : 1) * domain->mesh->volumes[cell];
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
