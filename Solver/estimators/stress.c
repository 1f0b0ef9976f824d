/* The Stress-Velocity Estimator. With R the covariance and L - p0 I the lifting it solves for sigma~ with
 *
 *   T = (tau_v - rho R - L)^d + (q / d) I,              f + grad p0 - div L in place of f,
 *   s = p0 - (1 - 1/d) (tr tau_v - q) - rho tr R / d,   the isotropic part, kept out of the solve,
 *
 * and returns sigma = sigma~ + L - s I, p = -tr sigma / d and z = l^2 (div sigma~ - that force) / mu.
 * Here q is the terms' dilation, which is mu div u. SVE_PAPER has neither the lifting nor the traces. */
#include "linalg/distributed/stress.h"
#include "base/dense.h"
#include "estimators/estimator.h"
#include "estimators/stress_cells.h"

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
  workspace *more = SVE_TAKE(&self->work_pool, n_frames, workspace);
  SVE_TRY(sve_pool_check(context, &self->work_pool));
  for (int64_t k = 0; k < self->n_workspaces; ++k)
    more[k] = self->workspaces[k];
  self->workspaces = more;
  self->n_workspaces = n_frames;
  return SVE_OK;
}

/* Takes an array of a workspace when it is first wanted. */
static double *provide(stress_estimator *self, bool wanted, int64_t count, double **array)
{
  if (wanted && !*array)
    *array = SVE_TAKE(&self->work_pool, count, double);
  return wanted ? *array : NULL;
}

static void lay_out_frame(stress_estimator *self, workspace *work, const sve_terms *terms,
                          const sve_result *result, sve_lift *lift, sve_stress_load *load,
                          sve_stress_solution *solution)
{
  const sve_mesh *mesh = self->base.mesh;
  const int64_t d = mesh->dimension, n = mesh->n_cells;
  const sve_fields *cells = &result->cells;
  const bool lifted = self->lifting != NULL;
  const bool in_place = self->system && sve_stress_system_works_in_place(self->system);
  /* Boxes need grad p0 until T is found, and longer for tractions and for the points. */
  const bool keeps_slopes =
      self->n_traction_faces > 0 || (!mesh->cell_shape->linear && result->points.pressure);
  const bool keeps_rest = terms->noise.model.strength > 0 || !terms->flow->voxels;
  *solution = (sve_stress_solution){
      cells->stress ? cells->stress : provide(self, true, n * d * d, &work->stress),
      cells->correction ? cells->correction : provide(self, true, n * d, &work->residual)};
  *lift =
      (sve_lift){cells->pressure,
                 lifted && !keeps_slopes && !mesh->cell_shape->linear
                     ? solution->stress
                     : provide(self, lifted && keeps_slopes, n * d, &work->lift.gradient),
                 lifted && in_place ? solution->residual : provide(self, lifted, n * d, &work->lift.force),
                 provide(self, lifted && !terms->flow->voxels, mesh->n_points * d * d, &work->lift.tensor),
                 provide(self, lifted && keeps_rest, n, &work->lift.kept),
                 provide(self, lifted && keeps_rest, mesh->n_points, &work->lift.points)};
  *load = (sve_stress_load){lifted ? lift->force : terms->force,
                            in_place ? solution->stress : provide(self, true, n * d * d, &work->stress_load),
                            terms->viscous_moment,
                            provide(self, true, self->n_traction_faces * d, &work->traction)};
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

typedef struct {
  const stress_estimator *self;
  double reference_pressure;
  const sve_terms *const *terms;
  const sve_lift *lifts;
  const sve_stress_load *loads;
  const sve_stress_solution *solutions;
  const sve_result *results;
} frame_block;

static sve_status load_frame(sve_context *context, void *frames, int64_t k)
{
  const frame_block *block = frames;
  const sve_terms *terms = block->terms[k];
  const sve_lift *lift = &block->lifts[k];
  const workspace *work = &block->self->workspaces[k];
  if (lift->force)
    SVE_TRY(sve_lifting_balance(context, terms, lift));
  sve_load_stress(terms, lift, (double *)block->loads[k].stress);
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
  const sve_fields *points = &result->points;
  sve_finish_cells(terms, lift, solution);
  if (lift->force)
    SVE_TRY(sve_lifting_finish(context, terms, lift, solution->stress, points->pressure));
  else if (points->pressure)
    sve_recover_pressure(terms->flow, result->cells.pressure, NULL, points->pressure);
  if (points->correction || points->stress)
    sve_recover_fields(terms->flow, solution, points);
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
    lay_out_frame(self, &self->workspaces[k], terms[k], &results[k], &lifts[k], &loads[k], &solutions[k]);
  SVE_TRY(sve_pool_check(context, &self->work_pool));
  SVE_TRY(sve_progress(context, "Lifting the pressure", 0));
  if (self->lifting)
    SVE_TRY(sve_lifting_solve(context, scratch, self->lifting, n_frames, terms, lifts));
  frame_block block = {self, reference_pressure, terms, lifts, loads, solutions, results};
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
  const double tolerance = !lifted                    ? SVE_FULL_TOLERANCE
                           : mesh->cell_shape->linear ? SVE_MISFIT_TOLERANCE
                                                      : SVE_LIFTED_TOLERANCE;
  SVE_TRY(mesh->halo ? sve_distributed_stress_create(context, mesh, lengths, &self->distributed)
                     : sve_stress_system_create(context, mesh, lengths, options->n_traction_faces,
                                                options->traction_faces, &options->solver, tolerance,
                                                &self->system));
  self->base.widest_block = self->system ? sve_stress_system_width(self->system) : 0;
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
