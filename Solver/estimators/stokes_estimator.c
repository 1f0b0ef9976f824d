/* The Stokes Estimator: (grad w, grad v) - (p, div v) = -(f, v) - (S, grad v), with div w = 0, and w = 0 on
 * the boundary. The field w takes up the part of the momentum balance that is no gradient. */
#include "base/kernel.h"
#include "estimators/estimator.h"
#include "estimators/taylor_hood/stokes.h"

#include <sve/baselines.h>

#include <math.h>

typedef struct {
  sve_estimator base;
  sve_stokes stokes;
} stokes_estimator;

static void write_pressure(const sve_th_space *space, int width, const double *pressure,
                           const sve_result *result)
{
  const sve_mesh *mesh = space->mesh;
  const int n = mesh->points_per_cell;
  double *at_points = result->points.pressure;
  for (int64_t point = 0; at_points && point < mesh->n_points; ++point)
    at_points[point] = NAN;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    result->cells.pressure[cell] = 0;
    for (int q = 0; q < n; ++q) {
      const double value = pressure[sve_th_cell_unknowns(&space->pressure, cell)[q] * width];
      const int64_t point = mesh->cell_points[cell * n + q];
      result->cells.pressure[cell] += value / n;
      if (at_points && mesh->point_region[point] == mesh->cell_region[cell])
        at_points[point] = value;
    }
  }
}

typedef struct {
  int count;
  const sve_terms *const *terms;
} frames;

static void add_loads(const void *data, const sve_th_space *space, int width, double *block)
{
  const frames *given = data;
  sve_th_add_momentum(space, given->count, given->terms, space->n_free, width, block);
}

static sve_status solve(sve_context *context, sve_estimator *estimator, double reference_pressure,
                        int64_t n_frames, const sve_terms *const *terms, const sve_result *results)
{
  (void)reference_pressure;
  sve_stokes *stokes = &((stokes_estimator *)estimator)->stokes;
  const sve_th_space *space = &stokes->space;
  for (int64_t first = 0; first < n_frames; first += SVE_TH_MAX_WIDTH) {
    const int count = n_frames - first < SVE_TH_MAX_WIDTH ? (int)(n_frames - first) : SVE_TH_MAX_WIDTH;
    const int width = sve_stokes_width(count);
    const double *block;
    SVE_TRY(
        sve_stokes_solve(context, stokes, width, add_loads, &(frames){count, &terms[first]}, false, &block));
    const double *pressure = block + space->mesh->dimension * space->n_free * width;
#pragma omp parallel for if (space->mesh->n_cells * count > SVE_PARALLEL_GRAIN)
    for (int frame = 0; frame < count; ++frame)
      write_pressure(space, width, &pressure[frame], &results[first + frame]);
  }
  return SVE_OK;
}

static void release(sve_estimator *estimator)
{
  sve_stokes_release(&((stokes_estimator *)estimator)->stokes);
}

sve_status sve_estimator_create_stokes(sve_context *context, const sve_mesh *mesh,
                                       const sve_solver_options *options, sve_estimator **estimator)
{
  SVE_BEGIN(estimator);
  SVE_REQUIRE(mesh && (!options || (unsigned)options->kind <= SVE_SOLVER_ITERATIVE));
  static const sve_estimator_methods methods = {.solve = solve, .release = release};
  stokes_estimator *self = sve_object_create(context, sizeof *self);
  if (!self)
    return sve_estimator_deliver(SVE_ERR_MEMORY, NULL, estimator);
  self->base.methods = &methods;
  self->base.mesh = mesh;
  self->base.widest_block = SVE_TH_MAX_WIDTH;
  const sve_status status = sve_stokes_create(context, &self->base.pool, mesh, options, &self->stokes);
  self->stokes.coarse = !options || options->kind == SVE_SOLVER_AUTOMATIC;
  return sve_estimator_deliver(status, &self->base, estimator);
}
