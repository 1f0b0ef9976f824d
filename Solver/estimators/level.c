#include "estimators/level.h"

#include "base/dense.h"
#include "mesh/halo/halo.h"

/* A reference point may lie this part of a cell's width outside it, for curved and staircase walls. */
static const double point_tolerance = 0.5;

/* Of the ranks' candidates only the nearest stays, and of equals the first in the whole mesh.
 * Returns whether there is one. */
static bool elect(const sve_mesh *mesh, double outside, int64_t *cell)
{
  const double keys[3] = {-outside, *cell < 0 ? 0 : -mesh->halo->order[*cell], mesh->halo->ranks.rank};
  double best = 0;
  for (int k = 0; k < 3; ++k) {
    best = *cell < 0 ? -INFINITY : keys[k];
    sve_max_ranks(mesh, 1, &best);
    *cell = keys[k] == best ? *cell : -1;
  }
  return best >= 0;
}

static sve_status locate(sve_context *context, const sve_mesh *mesh, sve_level *level)
{
  const double *x = level->reference->point;
  double least = point_tolerance;
  for (int64_t cell = 0; cell < mesh->n_cells && least > 0; ++cell) {
    const double outside =
        sve_owns(mesh, SVE_AT_CELLS, cell) ? mesh->cell_shape->hats(mesh, cell, x, level->weights) : 1;
    if (outside < least) {
      least = outside;
      level->cell = cell;
    }
  }
  const bool found = mesh->halo ? elect(mesh, least, &level->cell) : level->cell >= 0;
  if (!found || sve_first_not_finite(mesh->dimension, x) >= 0)
    return sve_fail(
        context, SVE_ERR_INPUT,
        "The reference point lies outside the fluid. Move it inside, or choose another reference.");
  if (level->cell >= 0)
    mesh->cell_shape->hats(mesh, level->cell, x, level->weights);
  return SVE_OK;
}

sve_status sve_level_prepare(sve_context *context, sve_pool *scratch, const sve_estimator *estimator,
                             const sve_reference *reference, sve_level *level)
{
  const sve_mesh *mesh = estimator->mesh;
  *level =
      (sve_level){estimator, reference, -1, {0}, SVE_TAKE(scratch, SVE_LEVEL_SUMS * mesh->n_regions, double)};
  SVE_TRY(sve_pool_check(context, scratch));
  if (!isfinite(reference->pressure))
    return sve_fail(context, SVE_ERR_INPUT, "The reference pressure is not finite. Give a number.");
  switch (reference->kind) {
  case SVE_ZERO_MEAN:
    return SVE_OK;
  case SVE_REFERENCE_POINT:
    return locate(context, mesh, level);
  case SVE_REFERENCE_FACES:
    if (reference->n_faces < 1)
      return sve_fail(context, SVE_ERR_INPUT, "The reference has no faces. Give some, or choose another.");
    return sve_check_boundary_faces(context, mesh, reference->n_faces, reference->faces);
  }
  return sve_fail(context, SVE_ERR_INPUT, "Reference %d is unknown.", (int)reference->kind);
}

/* A box's value carried to x along its differences with the boxes beside it. */
static double extrapolate_box(const sve_mesh *mesh, const double *values, int64_t cell, const double *x)
{
  const int d = mesh->dimension;
  double value = values[cell];
  for (int axis = 0; axis < d; ++axis) {
    const double offset = x[axis] - mesh->centers[cell * d + axis];
    int64_t other = sve_mesh_neighbour(mesh, cell, 2 * axis + (offset > 0));
    other = other < 0 ? sve_mesh_neighbour(mesh, cell, 2 * axis + !(offset > 0)) : other;
    if (other >= 0)
      value += offset * (values[other] - values[cell]) /
               (mesh->centers[other * d + axis] - mesh->centers[cell * d + axis]);
  }
  return value;
}

/* The pressure at the reference point, from the values that the user reads: those where the samples lie. */
static double pressure_at_point(const sve_level *level, const sve_flow *flow, const sve_result *result)
{
  const sve_mesh *mesh = flow->mesh;
  if (flow->voxels)
    return extrapolate_box(mesh, result->cells.pressure, level->cell, level->reference->point);
  const int64_t *points = &mesh->cell_points[level->cell * mesh->points_per_cell];
  double value = 0, mean = 0;
  for (int a = 0; a < mesh->points_per_cell; ++a) {
    value += level->weights[a] * result->points.pressure[points[a]];
    mean += result->points.pressure[points[a]] / mesh->points_per_cell;
  }
  return flow->location == SVE_AT_POINTS ? value : value - mean + result->cells.pressure[level->cell];
}

static double pressure_at_face(const sve_face *face, const sve_flow *flow, const sve_result *result)
{
  if (flow->voxels)
    return extrapolate_box(flow->mesh, result->cells.pressure, face->cell, face->center);
  double mean = 0;
  for (int a = 0; a < face->n_points; ++a)
    mean += result->points.pressure[face->points[a]] / face->n_points;
  return mean;
}

static void find_shifts(const sve_level *level, const sve_flow *flow, const sve_result *result)
{
  const sve_mesh *mesh = flow->mesh;
  const sve_reference *reference = level->reference;
  double *sum = level->shift, *area = &level->shift[mesh->n_regions];
  for (int64_t r = 0; r < mesh->n_regions; ++r)
    sum[r] = area[r] = 0;
  if (level->cell >= 0) {
    sum[mesh->cell_region[level->cell]] = pressure_at_point(level, flow, result);
    area[mesh->cell_region[level->cell]] = 1;
  }
  for (int64_t k = 0; reference->kind == SVE_REFERENCE_FACES && k < reference->n_faces; ++k) {
    const sve_face face = sve_mesh_face(mesh, reference->faces[k]);
    sum[mesh->cell_region[face.cell]] += face.area * pressure_at_face(&face, flow, result);
    area[mesh->cell_region[face.cell]] += face.area;
  }
  sve_sum_ranks(mesh, mesh->n_regions, area);
  double *integrals = &level->shift[2 * mesh->n_regions];
  sve_integrate_traces(mesh, 1, result->cells.pressure, integrals);
  for (int64_t r = 0; r < mesh->n_regions; ++r)
    sum[r] += area[r] > 0 ? 0 : integrals[r];
  sve_sum_ranks(mesh, mesh->n_regions, sum);
  for (int64_t r = 0; r < mesh->n_regions; ++r) {
    const bool anchored = level->estimator->anchored && level->estimator->anchored[r];
    sum[r] = anchored ? 0 : reference->pressure - sum[r] / (area[r] > 0 ? area[r] : mesh->region_volume[r]);
  }
}

SVE_KERNEL void shift_entries(int d, const int64_t *regions, const double *shifts, int step,
                              sve_fields fields, sve_range range)
{
  for (int64_t k = range.begin; k < range.end; ++k) {
    const double shift = regions[k] < 0 ? NAN : shifts[step * regions[k]];
    if (fields.pressure)
      fields.pressure[k] += shift;
    if (fields.stress)
      sve_add_isotropic(d, -shift, &fields.stress[k * d * d]);
  }
}

/* By each region's shift, or with a `step` of 0 by the first. */
SVE_CLONED void shift_fields(const sve_mesh *mesh, const double *shifts, int step, sve_location location,
                             const sve_fields *fields)
{
  const int64_t n = fields->pressure || fields->stress ? sve_mesh_count(mesh, location) : 0;
#pragma omp parallel if (n > SVE_PARALLEL_CELLS)
  SVE_IN_DIMENSION(mesh->dimension, shift_entries, sve_mesh_regions(mesh, location), shifts, step, *fields,
                   sve_thread_range(n));
}

void sve_level_apply(const sve_level *level, const sve_flow *flow, const sve_result *result)
{
  find_shifts(level, flow, result);
  shift_fields(flow->mesh, level->shift, 1, SVE_AT_CELLS, &result->cells);
  shift_fields(flow->mesh, level->shift, 1, SVE_AT_POINTS, &result->points);
}

sve_status sve_level_change(sve_context *context, sve_pool *scratch, const sve_flow *flow,
                            const sve_reference *reference, const sve_result *result)
{
  const sve_estimator unanchored = {.mesh = flow->mesh};
  sve_level level;
  SVE_TRY(sve_level_prepare(context, scratch, &unanchored, reference, &level));
  sve_level_apply(&level, flow, result);
  return sve_roll_call(context, flow->mesh);
}

void sve_level_raise(const sve_mesh *mesh, double pressure, const sve_result *result)
{
  shift_fields(mesh, &pressure, 0, SVE_AT_CELLS, &result->cells);
  shift_fields(mesh, &pressure, 0, SVE_AT_POINTS, &result->points);
}
