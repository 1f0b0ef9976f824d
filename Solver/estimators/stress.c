/* The Stress-Velocity Estimator. With R the covariance and L - p0 I the lifting it solves for sigma~ with
 *
 *   T = (tau_v - rho R - L)^d + (q / d) I,              f + grad p0 - div L in place of f,
 *   s = p0 - (1 - 1/d) (tr tau_v - q) - rho tr R / d,   the isotropic part, kept out of the solve,
 *
 * and returns sigma = sigma~ + L - s I, p = -tr sigma / d and z = l^2 (div sigma~ - that force) / mu.
 * Here q is the terms' dilation, which is mu div u. SVE_PAPER has neither the lifting nor the traces. */
#include "linalg/distributed/stress.h"
#include "base/dense.h"
#include "elements/stencils.h"
#include "estimators/estimator.h"
#include "estimators/lifting.h"

#include <inttypes.h>

/* The work arrays of one frame. */
typedef struct {
  sve_lift lift; /* But for its pressure, which lies in the result. */
  double *stress_load, *traction;
  double *stress, *residual; /* Stand in for results that the caller does not want. */
} workspace;

typedef struct {
  sve_estimator base;
  sve_stress_system *system;
  sve_distributed_stress *distributed; /* In its place, on a distributed mesh. */
  sve_poisson *lifting;                /* NULL for SVE_PAPER. */
  int64_t n_traction_faces;
  sve_face *traction_faces;
  sve_pool work_pool; /* Kept between solves, since fresh pages cost as much as the arithmetic. */
  int64_t n_workspaces;
  workspace *workspaces;
} stress_estimator;

static sve_status reserve_workspaces(sve_context *context, stress_estimator *self, int64_t n_frames)
{
  if (n_frames <= self->n_workspaces)
    return SVE_OK;
  sve_pool_release(&self->work_pool);
  self->workspaces = SVE_TAKE(&self->work_pool, n_frames, workspace);
  self->n_workspaces = self->workspaces ? n_frames : 0;
  return sve_pool_check(context, &self->work_pool);
}

/* Takes an array of a workspace when it is first wanted. */
static double *provide(stress_estimator *self, bool wanted, int64_t count, double **array)
{
  if (wanted && !*array)
    *array = SVE_TAKE(&self->work_pool, count, double);
  return wanted ? *array : NULL;
}

static void lay_out_frame(stress_estimator *self, workspace *work, const sve_terms *terms,
                          const sve_fields *cells, sve_lift *lift, sve_stress_load *load,
                          sve_stress_solution *solution)
{
  const sve_mesh *mesh = self->base.mesh;
  const int64_t d = mesh->dimension, n = mesh->n_cells;
  const bool lifted = self->lifting != NULL;
  *lift =
      (sve_lift){cells->pressure,
                 provide(self, lifted, n * d, &work->lift.gradient),
                 provide(self, lifted, n * d, &work->lift.force),
                 provide(self, lifted && !terms->flow->voxels, mesh->n_points * d * d, &work->lift.tensor),
                 provide(self, lifted, n, &work->lift.kept),
                 provide(self, lifted, mesh->n_points, &work->lift.points)};
  *load = (sve_stress_load){lifted ? lift->force : terms->force,
                            provide(self, true, n * d * d, &work->stress_load), terms->viscous_moment,
                            provide(self, true, self->n_traction_faces * d, &work->traction)};
  *solution = (sve_stress_solution){
      cells->stress ? cells->stress : provide(self, true, n * d * d, &work->stress),
      cells->correction ? cells->correction : provide(self, true, n * d, &work->residual)};
}

/* RT0's mean of a component is that of its two faces, which exceeds the voxel's by h^2 / 12 of the second
 * derivative: the slope of the moment. Adds that to the load, and returns what it adds to the pressure. It is
 * a third derivative of the velocity, so with noise or part-solid voxels it would add more error than it
 * removes. */
SVE_KERNEL double add_curvature(int d, const sve_terms *terms, int64_t cell, double load[9])
{
  const sve_stencils *voxels = terms->flow->voxels;
  if (!voxels || voxels->means || terms->noise.model.strength == 1)
    return 0;
  double excess[9];
  sve_voxel_slopes(d, voxels, SVE_FIT_EVEN, terms->viscous_moment, true, cell, excess);
  for (int k = 0; k < d * d; ++k) {
    excess[k] *= (1 - terms->noise.model.strength) * (k % (d + 1) == 0 ? d / (d - 1.0) : 1);
    load[k] += excess[k];
  }
  return sve_trace(d, excess) * (1.0 / d);
}

/* Fills T, and turns the cell's pressure from p0 into s. What the data differ from L counts by the cell's
 * trust: RT0 would turn it into a pressure that grows with the aspect. With no trust the cell's pressure is
 * p0. */
SVE_KERNEL void load_cell(int d, const sve_terms *terms, const sve_lift *lift, double *stress_load,
                          int64_t cell)
{
  const double *viscous = &terms->viscous_stress[cell * d * d];
  const double *reynolds = terms->reynolds ? &terms->reynolds[cell * d * d] : NULL;
  const bool corrected = lift->force != NULL;
  const double dilation = corrected ? terms->dilation[cell] : 0;
  double load[9];
  for (int k = 0; k < d * d; ++k)
    load[k] = viscous[k] - (reynolds ? reynolds[k] : 0);
  if (corrected)
    lift->pressure[cell] += add_curvature(d, terms, cell, load);
  double lifted[9] = {0}, trust = 1;
  if (lift->tensor) {
    sve_lift_add_mean(d, terms->flow->mesh, lift->tensor, cell, 1, lifted);
    trust = terms->flow->mesh->trust[cell];
  }
  for (int k = 0; k < d * d; ++k)
    load[k] -= lifted[k];
  const double isotropic = (dilation - sve_trace(d, load)) * (1.0 / d);
  for (int k = 0; k < d * d; ++k)
    stress_load[cell * d * d + k] = trust * (load[k] + (k % (d + 1) == 0 ? isotropic : 0));
  const double traces =
      (corrected ? (1 - 1.0 / d) * (sve_trace(d, viscous) - dilation) : -sve_terms_stretching(terms, cell)) +
      (reynolds ? sve_trace(d, reynolds) / d : 0);
  lift->pressure[cell] = (corrected ? lift->pressure[cell] : 0) - trust * traces +
                         (1 - trust) * sve_trace(d, lifted) * (1.0 / d);
}

/* sigma~ n = [tau_v - rho R^d - L - (p_ref - s) I] n at the face's centre, where L, if there is one, is the
 * better value of tau_v - tr(tau_v) I - rho R. */
static void load_tractions(const stress_estimator *self, const sve_terms *terms, const sve_lift *lift,
                           double reference_pressure, double *traction)
{
  const sve_mesh *mesh = self->base.mesh;
  const int d = mesh->dimension;
  for (int64_t k = 0; k < self->n_traction_faces; ++k) {
    const sve_face *face = &self->traction_faces[k];
    const int64_t cell = face->cell;
    const double *reynolds = terms->reynolds ? &terms->reynolds[cell * d * d] : NULL;
    double normal_stress =
        lift->pressure[cell] - reference_pressure + (reynolds ? sve_trace(d, reynolds) / d : 0);
    normal_stress +=
        sve_terms_stretching(terms, cell); /* A plane's sigma holds only the deviator of tau_v. */
    if (lift->tensor)
      normal_stress += sve_trace(d, &terms->viscous_stress[cell * d * d]);
    for (int i = 0; i < d && lift->gradient; ++i)
      normal_stress += lift->gradient[cell * d + i] * (face->center[i] - mesh->centers[cell * d + i]);
    for (int i = 0; i < d; ++i) {
      traction[k * d + i] = normal_stress * face->normal[i];
      if (!lift->tensor)
        traction[k * d + i] += sve_dot(d, &terms->viscous_stress[(cell * d + i) * d], face->normal) -
                               (reynolds ? sve_dot(d, &reynolds[i * d], face->normal) : 0);
    }
  }
}

SVE_KERNEL void finish_cell(int d, const sve_terms *terms, const sve_lift *lift,
                            const sve_stress_solution *solution, int64_t cell)
{
  double *pressure = lift->pressure;
  double *stress = &solution->stress[cell * d * d];
  const double fluidity = 1 / terms->viscosity[cell];
  if (lift->tensor)
    sve_lift_add_mean(d, terms->flow->mesh, lift->tensor, cell, 1, stress);
  for (int i = 0; i < d; ++i) {
    stress[i * d + i] -= pressure[cell];
    solution->residual[cell * d + i] *= fluidity;
  }
  pressure[cell] = -sve_trace(d, stress) * (1.0 / d);
}

typedef struct {
  const stress_estimator *self;
  double reference_pressure;
  const sve_terms *const *terms;
  const sve_lift *lifts;
  const sve_stress_solution *solutions;
  const sve_result *results;
} frame_block;

static sve_status load_frame(sve_context *context, void *frames, int64_t k)
{
  const frame_block *block = frames;
  const sve_terms *terms = block->terms[k];
  const sve_lift *lift = &block->lifts[k];
  const workspace *work = &block->self->workspaces[k];
  const sve_mesh *mesh = terms->flow->mesh;
  if (lift->force)
    SVE_TRY(sve_lifting_balance(context, terms, lift));
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    SVE_IN_DIMENSION(mesh->dimension, load_cell, terms, lift, work->stress_load, cell);
  load_tractions(block->self, terms, lift, block->reference_pressure, work->traction);
  return SVE_OK;
}

static sve_status finish_frame(sve_context *context, void *frames, int64_t k)
{
  const frame_block *block = frames;
  const sve_terms *terms = block->terms[k];
  const sve_lift *lift = &block->lifts[k];
  const sve_stress_solution *solution = &block->solutions[k];
  const sve_result *result = &block->results[k];
  const sve_mesh *mesh = terms->flow->mesh;
  const int d = mesh->dimension;
  const sve_fields *points = &result->points;
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    SVE_IN_DIMENSION(d, finish_cell, terms, lift, solution, cell);
  if (lift->force)
    SVE_TRY(sve_lifting_finish(context, terms, lift, solution->stress, points->pressure));
  else if (points->pressure)
    sve_recover_pressure(terms->flow, result->cells.pressure, NULL, points->pressure);
  if (points->correction)
    sve_sparse_apply(&terms->flow->recovery, d, solution->residual, points->correction);
  if (!points->stress || !points->pressure)
    return SVE_OK;
  sve_sparse_apply(&terms->flow->recovery, d * d, solution->stress, points->stress);
#pragma omp parallel for if (mesh->n_points > 8192)
  for (int64_t p = 0; p < mesh->n_points; ++p)
    SVE_IN_DIMENSION(d, sve_set_pressure, points->pressure[p], &points->stress[p * d * d]);
  return SVE_OK;
}

static sve_status solve_frames(sve_context *context, sve_pool *scratch, stress_estimator *self,
                               double reference_pressure, int64_t n_frames, const sve_terms *const *terms,
                               const sve_result *results)
{
  const sve_mesh *mesh = self->base.mesh;
  sve_stress_load *loads = SVE_TAKE(scratch, n_frames, sve_stress_load);
  sve_stress_solution *solutions = SVE_TAKE(scratch, n_frames, sve_stress_solution);
  sve_lift *lifts = SVE_TAKE(scratch, n_frames, sve_lift);
  SVE_TRY(sve_pool_check(context, scratch));
  SVE_TRY(reserve_workspaces(context, self, n_frames));
  for (int64_t k = 0; k < n_frames; ++k)
    lay_out_frame(self, &self->workspaces[k], terms[k], &results[k].cells, &lifts[k], &loads[k],
                  &solutions[k]);
  SVE_TRY(sve_pool_check(context, &self->work_pool));
  SVE_TRY(sve_progress(context, "Lifting the pressure", 0));
  if (self->lifting)
    SVE_TRY(sve_lifting_solve(context, scratch, self->lifting, n_frames, terms, lifts));
  frame_block block = {self, reference_pressure, terms, lifts, solutions, results};
  SVE_TRY(sve_for_each_frame(context, mesh, n_frames, load_frame, &block));
  SVE_TRY(mesh->halo ? sve_distributed_stress_solve(context, self->distributed, n_frames, loads, solutions)
                     : sve_stress_system_solve(context, self->system, n_frames, loads, solutions));
  SVE_TRY(sve_progress(context, "Recovering the fields", 0));
  return sve_for_each_frame(context, mesh, n_frames, finish_frame, &block);
}

static sve_status solve(sve_context *context, sve_estimator *estimator, double reference_pressure,
                        int64_t n_frames, const sve_terms *const *terms, const sve_result *results)
{
  stress_estimator *self = (stress_estimator *)estimator;
  sve_pool scratch = {0};
  const sve_status status =
      solve_frames(context, &scratch, self, reference_pressure, n_frames, terms, results);
  sve_pool_release(&scratch);
  if (status == SVE_ERR_MEMORY) {
    sve_pool_release(&self->work_pool);
    self->n_workspaces = 0;
  }
  return status;
}

static void release(sve_estimator *estimator)
{
  stress_estimator *self = (stress_estimator *)estimator;
  sve_stress_system_destroy(self->system);
  sve_distributed_stress_destroy(self->distributed);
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
  const bool lifted = options->formulation != SVE_PAPER && options->solver.kind == SVE_SOLVER_AUTOMATIC;
  const double tolerance = lifted ? SVE_LIFTED_TOLERANCE : SVE_FULL_TOLERANCE;
  SVE_TRY(mesh->halo ? sve_distributed_stress_create(context, mesh, lengths, &self->distributed)
                     : sve_stress_system_create(context, mesh, lengths, options->n_traction_faces,
                                                options->traction_faces, &options->solver, tolerance,
                                                &self->system));
  if (options->formulation == SVE_PAPER)
    return SVE_OK;
  return sve_lifting_create(context, mesh, &options->solver, &self->lifting);
}

sve_status sve_estimator_create_stress(sve_context *context, const sve_mesh *mesh,
                                       const sve_stress_options *options, sve_estimator **estimator)
{
  SVE_BEGIN(estimator);
  SVE_REQUIRE(!options || (unsigned)options->solver.kind <= SVE_SOLVER_ITERATIVE);
  static const sve_estimator_methods methods = {solve, release, true};
  const sve_stress_options chosen = options ? *options : (sve_stress_options){0};
  SVE_TRY(check_options(context, mesh, &chosen));
  stress_estimator *self = sve_object_create(context, sizeof *self);
  if (!self)
    return SVE_ERR_MEMORY;
  self->base.methods = &methods;
  self->base.mesh = mesh;
  return sve_estimator_deliver(set_up(context, self, &chosen), &self->base, estimator);
}
