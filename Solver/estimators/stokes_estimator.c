/* The Stokes Estimator: (grad w, grad v) - (p, div v) = -(f, v) - (S, grad v), with div w = 0, and w = 0 on
 * the boundary. The field w takes up the part of the momentum balance that is no gradient. */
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

static sve_status solve_block(sve_context *context, sve_pool *scratch, sve_stokes *stokes, int width,
                              const sve_terms *const *terms, const sve_result *results)
{
  const sve_th_space *space = &stokes->space;
  const int stride = space->mesh->dimension * width;
  double *velocity = SVE_TAKE(scratch, space->velocity.count * stride, double);
  double *pressure = SVE_TAKE(scratch, space->pressure.count * width, double);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int frame = 0; frame < width; ++frame)
    sve_th_add_momentum(space, terms[frame], width, &velocity[frame]);
  for (int64_t k = space->n_free * stride; k < space->velocity.count * stride; ++k)
    velocity[k] = 0;
  SVE_TRY(sve_stokes_solve(context, stokes, width, velocity, pressure));
  for (int frame = 0; frame < width; ++frame)
    write_pressure(space, width, &pressure[frame], &results[frame]);
  return SVE_OK;
}

static sve_status solve(sve_context *context, sve_estimator *estimator, double reference_pressure,
                        int64_t n_frames, const sve_terms *const *terms, const sve_result *results)
{
  (void)reference_pressure;
  sve_status status = SVE_OK;
  for (int64_t first = 0; first < n_frames && status == SVE_OK; first += SVE_TH_MAX_WIDTH) {
    const int width = n_frames - first < SVE_TH_MAX_WIDTH ? (int)(n_frames - first) : SVE_TH_MAX_WIDTH;
    sve_pool scratch = {0};
    status = solve_block(context, &scratch, &((stokes_estimator *)estimator)->stokes, width, &terms[first],
                         &results[first]);
    sve_pool_release(&scratch);
  }
  return status;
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
  const sve_status status = sve_stokes_create(context, &self->base.pool, mesh, options, &self->stokes);
  return sve_estimator_deliver(status, &self->base, estimator);
}
