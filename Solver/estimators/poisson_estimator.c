/* The Pressure Poisson Estimator: (grad p, grad q) = (g, grad q), with g = div(tau_v - rho R) - f.
 *
 * Where div u = 0, div tau_v = div A + 2 (grad u)^T grad mu, with the antisymmetric A = mu (grad u - grad
 * u^T). Tested with a gradient, div A leaves only the boundary term (A n, grad q) = (mu curl u x n, grad q),
 * so no second derivative of the data enters inside the fluid. A is made continuous by the recovery, which
 * takes it out to the wall. */
#include "estimators/estimator.h"
#include "estimators/poisson.h"

#include <sve/baselines.h>

typedef struct {
  sve_estimator base;
  sve_poisson *poisson;
  bool inviscid;
  double *tensor;                         /* A - rho R in each cell. */
  double *point_tensor, *point_viscosity; /* Recovered. */
} poisson_estimator;

static void recover_tensor(poisson_estimator *self, const sve_terms *terms)
{
  const int d = self->base.mesh->dimension;
  for (int64_t cell = 0; cell < self->base.mesh->n_cells; ++cell) {
    const double *gradient = &terms->gradient[cell * d * d];
    const double viscosity = self->inviscid ? 0 : terms->viscosity[cell];
    for (int i = 0; i < d; ++i)
      for (int j = 0; j < d; ++j) {
        const int64_t entry = (cell * d + i) * d + j;
        self->tensor[entry] = viscosity * (gradient[d * i + j] - gradient[d * j + i]) -
                              (terms->reynolds ? terms->reynolds[entry] : 0);
      }
  }
  sve_recover(&terms->flow->recovery, d * d, self->tensor, self->point_tensor);
  if (!self->inviscid)
    sve_recover(&terms->flow->recovery, 1, terms->viscosity, self->point_viscosity);
}

static void find_gradient(poisson_estimator *self, const sve_terms *terms, double *g)
{
  const sve_mesh *mesh = self->base.mesh;
  const int d = mesh->dimension;
  recover_tensor(self, terms);
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double hats[24];
    mesh->cell_shape->gradients(mesh, cell, hats);
    for (int i = 0; i < d; ++i) {
      double sum = -terms->force[d * cell + i];
      if (terms->across) /* A has the part that a viscosity's slope gives. */
        sum -= terms->across[cell].force_of_slope[i] + (self->inviscid ? terms->across[cell].force[i] : 0);
      for (int a = 0; a < mesh->points_per_cell; ++a) {
        const int64_t point = mesh->cell_points[cell * mesh->points_per_cell + a];
        for (int j = 0; j < d; ++j)
          sum +=
              hats[d * a + j] * (self->point_tensor[(point * d + i) * d + j] +
                                 2 * terms->gradient[(cell * d + j) * d + i] * self->point_viscosity[point]);
      }
      g[d * cell + i] = sum;
    }
  }
}

static sve_status solve(sve_context *context, sve_estimator *estimator, double reference_pressure,
                        int64_t n_frames, const sve_terms *const *terms, const sve_result *results)
{
  (void)reference_pressure;
  poisson_estimator *self = (poisson_estimator *)estimator;
  const int64_t size = estimator->mesh->dimension * estimator->mesh->n_cells;
  sve_pool scratch = sve_frame_scratch(context);
  sve_poisson_frame *frames = SVE_TAKE(&scratch, n_frames, sve_poisson_frame);
  double *gradients = SVE_TAKE(&scratch, n_frames * size, double);
  sve_status status = sve_pool_check(context, &scratch);
  for (int64_t k = 0; k < n_frames && status == SVE_OK; ++k) {
    double *g = &gradients[k * size];
    find_gradient(self, terms[k], g);
    frames[k] = (sve_poisson_frame){g, results[k].cells.pressure, g, results[k].points.pressure,
                                    terms[k]->flow->voxels};
  }
  if (status == SVE_OK)
    status = sve_poisson_solve(context, self->poisson, n_frames, frames);
  for (int64_t k = 0; k < n_frames && status == SVE_OK; ++k)
    if (frames[k].points && sve_mesh_is_grid(estimator->mesh))
      sve_recover_pressure(terms[k]->flow, frames[k].pressure, frames[k].gradient, frames[k].points);
  sve_pool_release(&scratch);
  return status;
}

static void release(sve_estimator *estimator)
{
  sve_poisson_destroy(((poisson_estimator *)estimator)->poisson);
}

/* A dropped cell keeps a trace of weight, so that it has a pressure and cuts no branch off. */
static sve_status set_up(sve_context *context, poisson_estimator *self, const sve_poisson_options *options)
{
  const sve_mesh *mesh = self->base.mesh;
  const int d = mesh->dimension;
  sve_pool *pool = &self->base.pool;
  self->inviscid = options->inviscid;
  self->tensor = SVE_TAKE(pool, mesh->n_cells * d * d, double);
  self->point_tensor = SVE_TAKE(pool, mesh->n_points * d * d, double);
  self->point_viscosity = SVE_TAKE(pool, mesh->n_points, double);
  double *weights = options->drop_outer_cells ? SVE_TAKE(pool, mesh->n_cells, double) : NULL;
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t cell = 0; weights && cell < mesh->n_cells; ++cell)
    weights[cell] = 1;
  for (int64_t face = 0; weights && face < mesh->n_boundary_faces; ++face)
    weights[mesh->face_cells[2 * face]] = 1e-4;
  return sve_poisson_create(context, mesh, weights, &options->solver, &self->poisson);
}

sve_status sve_estimator_create_poisson(sve_context *context, const sve_mesh *mesh,
                                        const sve_poisson_options *options, sve_estimator **estimator)
{
  SVE_BEGIN(estimator);
  SVE_REQUIRE(mesh && (!options || (unsigned)options->solver.kind <= SVE_SOLVER_ITERATIVE));
  static const sve_estimator_methods methods = {.solve = solve, .release = release};
  static const sve_poisson_options defaults = {0};
  poisson_estimator *self = sve_object_create(context, sizeof *self);
  if (!self)
    return sve_estimator_deliver(SVE_ERR_MEMORY, NULL, estimator);
  self->base.methods = &methods;
  self->base.mesh = mesh;
  return sve_estimator_deliver(set_up(context, self, options ? options : &defaults), &self->base, estimator);
}
