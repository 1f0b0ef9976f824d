/* The Stress-Velocity Estimator. With R the covariance and p0 the lifted pressure it solves for sigma~ with
 *
 *   T = tau_v^d - rho R^d + (mu div u / d) I,        f + grad p0 in place of f,
 *   s = p0 - (1 - 1/d) mu div u - rho tr R / d,      the isotropic part, kept out of the solve,
 *
 * and returns sigma = sigma~ - s I, p = -tr sigma / d and z = l^2 (div sigma~ - f - grad p0) / mu.
 * SVE_PAPER has neither p0 nor the terms in div u. */
#include "base/dense.h"
#include "estimators/estimator.h"
#include "estimators/poisson.h"
#include "linalg/stress_system.h"

#include <inttypes.h>

/* The work arrays of one frame. */
typedef struct {
  double *lifted_gradient, *force, *stress_load, *traction;
  double *stress, *residual; /* Stand in for results that the caller does not want. */
} workspace;

typedef struct {
  sve_estimator base;
  sve_stress_system *system;
  sve_poisson *lifting; /* NULL for SVE_PAPER. */
  int64_t n_traction_faces;
  sve_face *traction_faces;
  sve_pool work_pool; /* Kept between solves, since fresh pages cost as much as the arithmetic. */
  int64_t n_workspaces;
  workspace *workspaces;
} stress_estimator;

static sve_status reserve_workspaces(sve_context *context, stress_estimator *self, int64_t n_frames)
{
  const int64_t d = self->base.mesh->dimension, n = self->base.mesh->n_cells;
  sve_pool *pool = &self->work_pool;
  if (n_frames <= self->n_workspaces)
    return SVE_OK;
  sve_pool_release(pool);
  self->n_workspaces = 0;
  self->workspaces = SVE_TAKE(pool, n_frames, workspace);
  for (int64_t k = 0; k < n_frames && self->workspaces; ++k)
    self->workspaces[k] = (workspace){.lifted_gradient = SVE_TAKE(pool, n * d, double),
                                      .force = SVE_TAKE(pool, n * d, double),
                                      .stress_load = SVE_TAKE(pool, n * d * d, double),
                                      .traction = SVE_TAKE(pool, self->n_traction_faces * d, double),
                                      .stress = SVE_TAKE(pool, n * d * d, double),
                                      .residual = SVE_TAKE(pool, n * d, double)};
  SVE_TRY(sve_pool_check(context, pool));
  self->n_workspaces = n_frames;
  return SVE_OK;
}

/* p0 is the pressure Poisson estimate: grad p0 = div tau_v - f. It goes to the cells' pressure. */
static sve_status lift(sve_context *context, sve_pool *scratch, stress_estimator *self, int64_t n_frames,
                       const sve_terms *const *terms, const sve_result *results)
{
  sve_poisson_frame *frames = SVE_TAKE(scratch, n_frames, sve_poisson_frame);
  SVE_TRY(sve_pool_check(context, scratch));
  const int64_t size = self->base.mesh->n_cells * self->base.mesh->dimension;
  for (int64_t k = 0; k < n_frames; ++k) {
    const double *force = terms[k]->force, *viscous = terms[k]->viscous_force;
    double *gradient = self->workspaces[k].lifted_gradient;
#pragma omp parallel for if (size > 16384)
    for (int64_t i = 0; i < size; ++i)
      gradient[i] = (viscous ? viscous[i] : 0) - force[i];
    frames[k] = (sve_poisson_frame){gradient, results[k].cells.pressure, gradient};
  }
  return sve_poisson_solve(context, self->lifting, n_frames, frames);
}

/* Fills T and the force, and turns the cell's pressure from p0 into s.
 * What is left of the momentum balance after the lifting has no divergence. Where the frames do not resolve
 * du/dt it is the error of that rate, which the solve would turn into pressure, so it is dropped. */
SVE_KERNEL void load_cell(int d, bool corrected, const sve_terms *terms, const workspace *work,
                          double *isotropic, int64_t cell)
{
  const double *viscous = &terms->viscous_stress[cell * d * d];
  const double *reynolds = terms->reynolds ? &terms->reynolds[cell * d * d] : NULL;
  const double dilation = sve_trace(d, viscous) / 2; /* mu div u */
  const double turbulent = reynolds ? sve_trace(d, reynolds) / d : 0;
  double *load = &work->stress_load[cell * d * d];
  for (int k = 0; k < d * d; ++k)
    load[k] = viscous[k] - (reynolds ? reynolds[k] : 0);
  for (int i = 0; i < d; ++i) {
    load[i * d + i] += turbulent - (corrected ? 1.0 : 2.0) / d * dilation;
    work->force[cell * d + i] = terms->force[cell * d + i] + work->lifted_gradient[cell * d + i];
    if (corrected && terms->doubt && !reynolds)
      work->force[cell * d + i] -=
          terms->doubt[cell] * (work->force[cell * d + i] - terms->viscous_force[cell * d + i]);
  }
  isotropic[cell] = (corrected ? isotropic[cell] - (1 - 1.0 / d) * dilation : 0) - turbulent;
}

/* sigma~ n = [tau_v - rho R^d - (p_ref - s) I] n, with s at the face's centre. */
static void load_tractions(const stress_estimator *self, const sve_terms *terms, const workspace *work,
                           const double *isotropic, double reference_pressure)
{
  const sve_mesh *mesh = self->base.mesh;
  const int d = mesh->dimension;
  for (int64_t k = 0; k < self->n_traction_faces; ++k) {
    const sve_face *face = &self->traction_faces[k];
    const int64_t cell = face->cell;
    const double *reynolds = terms->reynolds ? &terms->reynolds[cell * d * d] : NULL;
    double normal_stress = isotropic[cell] - reference_pressure + (reynolds ? sve_trace(d, reynolds) / d : 0);
    for (int i = 0; i < d; ++i)
      normal_stress += work->lifted_gradient[cell * d + i] * (face->center[i] - mesh->centers[cell * d + i]);
    for (int i = 0; i < d; ++i)
      work->traction[k * d + i] = normal_stress * face->normal[i] +
                                  sve_dot(d, &terms->viscous_stress[(cell * d + i) * d], face->normal) -
                                  (reynolds ? sve_dot(d, &reynolds[i * d], face->normal) : 0);
  }
}

SVE_KERNEL void finish_cell(int d, const sve_terms *terms, const sve_stress_solution *solution,
                            double *pressure, int64_t cell)
{
  double *stress = &solution->stress[cell * d * d];
  const double fluidity = 1 / terms->viscosity[cell];
  for (int i = 0; i < d; ++i) {
    stress[i * d + i] -= pressure[cell];
    solution->residual[cell * d + i] *= fluidity;
  }
  pressure[cell] = -sve_trace(d, stress) * (1.0 / d);
}

static void finish_frame(const sve_terms *terms, const workspace *work, const sve_stress_solution *solution,
                         const sve_result *result)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const int d = mesh->dimension;
  const sve_fields *points = &result->points;
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    SVE_IN_DIMENSION(d, finish_cell, terms, solution, result->cells.pressure, cell);
  if (points->pressure)
    sve_recover_pressure(terms->flow, result->cells.pressure, work->lifted_gradient, points->pressure);
  if (points->correction)
    sve_sparse_apply(&terms->flow->recovery, d, solution->residual, points->correction);
  if (!points->stress || !points->pressure)
    return;
  sve_sparse_apply(&terms->flow->recovery, d * d, solution->stress, points->stress);
#pragma omp parallel for if (mesh->n_points > 8192)
  for (int64_t p = 0; p < mesh->n_points; ++p) {
    const double excess = sve_trace(d, &points->stress[p * d * d]) / d + points->pressure[p];
    for (int i = 0; i < d; ++i)
      points->stress[(p * d + i) * d + i] -= excess;
  }
}

static sve_status solve_frames(sve_context *context, sve_pool *scratch, stress_estimator *self,
                               double reference_pressure, int64_t n_frames, const sve_terms *const *terms,
                               const sve_result *results)
{
  const sve_mesh *mesh = self->base.mesh;
  sve_stress_load *loads = SVE_TAKE(scratch, n_frames, sve_stress_load);
  sve_stress_solution *solutions = SVE_TAKE(scratch, n_frames, sve_stress_solution);
  SVE_TRY(sve_pool_check(context, scratch));
  SVE_TRY(reserve_workspaces(context, self, n_frames));
  SVE_TRY(sve_progress(context, "Lifting the pressure", 0));
  if (self->lifting)
    SVE_TRY(lift(context, scratch, self, n_frames, terms, results));
  for (int64_t k = 0; k < n_frames; ++k) {
    const workspace *work = &self->workspaces[k];
    const sve_fields *cells = &results[k].cells;
#pragma omp parallel for if (mesh->n_cells > 8192)
    for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
      SVE_IN_DIMENSION(mesh->dimension, load_cell, self->lifting != NULL, terms[k], work, cells->pressure,
                       cell);
    load_tractions(self, terms[k], work, cells->pressure, reference_pressure);
    loads[k] = (sve_stress_load){work->force, work->stress_load, terms[k]->viscous_moment, work->traction};
    solutions[k] = (sve_stress_solution){cells->stress ? cells->stress : work->stress,
                                         cells->correction ? cells->correction : work->residual};
  }
  SVE_TRY(sve_stress_system_solve(context, self->system, n_frames, loads, solutions));
  SVE_TRY(sve_progress(context, "Recovering the fields", 0));
  for (int64_t k = 0; k < n_frames; ++k)
    finish_frame(terms[k], &self->workspaces[k], &solutions[k], &results[k]);
  return SVE_OK;
}

static sve_status solve(sve_context *context, sve_estimator *estimator, double reference_pressure,
                        int64_t n_frames, const sve_terms *const *terms, const sve_result *results)
{
  sve_pool scratch = {0};
  const sve_status status = solve_frames(context, &scratch, (stress_estimator *)estimator, reference_pressure,
                                         n_frames, terms, results);
  sve_pool_release(&scratch);
  return status;
}

static void release(sve_estimator *estimator)
{
  stress_estimator *self = (stress_estimator *)estimator;
  sve_stress_system_destroy(self->system);
  sve_poisson_destroy(self->lifting);
  sve_pool_release(&self->work_pool);
}

static sve_status check_options(sve_context *context, const sve_mesh *mesh, const sve_stress_options *options)
{
  if (!mesh)
    return sve_fail(context, SVE_ERR_INPUT, "An estimator needs a mesh.");
  if ((unsigned)options->formulation > SVE_PAPER)
    return sve_fail(context, SVE_ERR_INPUT, "Formulation %d is unknown.", (int)options->formulation);
  if (!(options->length_scale >= 0 && isfinite(options->length_scale)))
    return sve_fail(context, SVE_ERR_INPUT,
                    "The length scale is %g. Give a positive one, or 0 to take it from the geometry.",
                    options->length_scale);
  return sve_check_boundary_faces(context, mesh, options->n_traction_faces, options->traction_faces);
}

/* Boxes at the boundary count half: their differences are one-sided, and they may be part solid. */
static sve_status set_up_lifting(sve_context *context, stress_estimator *self,
                                 const sve_solver_options *solver)
{
  const sve_mesh *mesh = self->base.mesh;
  double *weights = SVE_TAKE(&self->base.pool, mesh->n_cells, double);
  SVE_TRY(sve_pool_check(context, &self->base.pool));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    weights[cell] = 1;
  for (int64_t face = 0; face < mesh->n_boundary_faces && mesh->shape == SVE_BOX; ++face)
    weights[mesh->face_cells[2 * face]] = 0.5;
  return sve_poisson_create(context, mesh, weights, solver, &self->lifting);
}

static sve_status set_up(sve_context *context, stress_estimator *self, const sve_stress_options *options)
{
  const sve_mesh *mesh = self->base.mesh;
  sve_pool *pool = &self->base.pool;
  double *lengths = SVE_TAKE(pool, mesh->n_regions, double);
  bool *anchored = SVE_TAKE(pool, mesh->n_regions, bool),
       *listed = SVE_TAKE(pool, mesh->n_boundary_faces, bool);
  self->traction_faces = SVE_TAKE(pool, options->n_traction_faces, sve_face);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t r = 0; r < mesh->n_regions; ++r)
    lengths[r] = options->length_scale > 0 ? options->length_scale : mesh->region_diameter[r];
  self->base.anchored = anchored;
  self->n_traction_faces = options->n_traction_faces;
  for (int64_t k = 0; k < self->n_traction_faces; ++k) {
    const int64_t face = options->traction_faces[k];
    if (listed[face])
      return sve_fail(context, SVE_ERR_INPUT, "Traction face %" PRId64 " is listed twice.", face);
    listed[face] = true;
    self->traction_faces[k] = sve_mesh_face(mesh, face);
    anchored[mesh->cell_region[self->traction_faces[k].cell]] = true;
  }
  SVE_TRY(sve_stress_system_create(context, mesh, lengths, options->n_traction_faces, options->traction_faces,
                                   &options->solver, &self->system));
  if (options->formulation == SVE_PAPER)
    return SVE_OK;
  return set_up_lifting(context, self, &options->solver);
}

sve_status sve_estimator_create_stress(sve_context *context, const sve_mesh *mesh,
                                       const sve_stress_options *options, sve_estimator **estimator)
{
  static const sve_estimator_methods methods = {solve, release, true};
  const sve_stress_options chosen = options ? *options : (sve_stress_options){0};
  *estimator = NULL;
  SVE_TRY(check_options(context, mesh, &chosen));
  stress_estimator *self = sve_object_create(context, sizeof *self);
  if (!self)
    return SVE_ERR_MEMORY;
  self->base.methods = &methods;
  self->base.mesh = mesh;
  return sve_estimator_deliver(set_up(context, self, &chosen), &self->base, estimator);
}
