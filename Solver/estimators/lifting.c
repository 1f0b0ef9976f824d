#include "estimators/lifting.h"

#include "conditioning/filters.h"
#include "elements/bubbles.h"
#include "elements/stencils.h"
#include "estimators/estimator.h"
#include "flow/nodal.h"
#include "mesh/halo/halo.h"

/* Boxes at the boundary count half (tuned). Their differences are one-sided and they may be part solid, so at
 * full weight their error would bias the drop along a vessel. */
sve_status sve_lifting_create(sve_context *context, const sve_mesh *mesh, const sve_solver_options *options,
                              sve_poisson **poisson)
{
  if (!sve_mesh_is_grid(mesh))
    return sve_poisson_create(context, mesh, NULL, options, poisson);
  sve_pool scratch = {0};
  double *weights = SVE_TAKE(&scratch, mesh->n_cells, double);
  SVE_TRY(sve_pool_check(context, &scratch));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    weights[cell] = 1;
  for (int64_t face = 0; face < mesh->n_boundary_faces; ++face)
    weights[mesh->face_cells[2 * face]] = 0.5;
  const sve_status status = sve_poisson_create(context, mesh, weights, options, poisson);
  sve_pool_release(&scratch);
  return status;
}

/* L = tau_v - tr(tau_v) I - rho R. The divergence of its viscous part is -mu curl curl u, blind to div u. */
static sve_status recover_tensor(sve_context *context, const sve_terms *terms, double *tensor)
{
  const sve_flow *flow = terms->flow;
  const int d = flow->mesh->dimension, width = d * d;
  sve_sparse_apply(&flow->recovery, width, terms->viscous_stress, tensor);
#pragma omp parallel for if (flow->mesh->n_points > 8192)
  for (int64_t point = 0; point < flow->mesh->n_points; ++point)
    SVE_IN_DIMENSION(d, sve_remove_trace, &tensor[point * width], &tensor[point * width]);
  if (!terms->reynolds)
    return SVE_OK;
  sve_pool scratch = {0};
  double *reynolds = SVE_TAKE(&scratch, flow->mesh->n_points * width, double);
  SVE_TRY(sve_pool_check(context, &scratch));
  sve_sparse_apply(&flow->recovery, width, terms->reynolds, reynolds);
  for (int64_t k = 0; k < flow->mesh->n_points * width; ++k)
    tensor[k] -= reynolds[k];
  sve_pool_release(&scratch);
  return SVE_OK;
}

typedef struct {
  const sve_terms *const *terms;
  const sve_lift *lifts;
} lifted_block;

/* Leaves the load of the Poisson problem in the force. */
static sve_status load(sve_context *context, void *block, int64_t frame)
{
  const sve_terms *terms = ((const lifted_block *)block)->terms[frame];
  const sve_lift *lift = &((const lifted_block *)block)->lifts[frame];
  const int64_t size = terms->flow->mesh->n_cells * terms->flow->mesh->dimension;
  const double *divergence = lift->tensor ? lift->force : terms->viscous_force;
  if (lift->tensor) {
    SVE_TRY(recover_tensor(context, terms, lift->tensor));
    sve_fill_halo(terms->flow->mesh, SVE_AT_POINTS,
                  terms->flow->mesh->dimension * terms->flow->mesh->dimension, lift->tensor);
    sve_nodal_divergence(terms->flow, lift->tensor, lift->force);
  }
#pragma omp parallel for if (size > 16384)
  for (int64_t k = 0; k < size; ++k)
    lift->force[k] = divergence[k] - terms->force[k];
  sve_fill_halo(terms->flow->mesh, SVE_AT_CELLS, terms->flow->mesh->dimension, lift->force);
  return SVE_OK;
}

/* What is left of the momentum balance has no divergence, and the solve turns it into pressure. It is dropped
 * where it is an error of the terms: where the frames do not resolve du/dt, in thin cells, and in the voxels
 * at the edge. On voxels it also holds the Reynolds stress, if there is one, and must then stay. */
SVE_KERNEL void find_force(int d, const sve_terms *terms, const sve_lift *lift, int64_t cell)
{
  const sve_stencils *voxels = terms->flow->voxels;
  double trust = voxels && terms->reynolds ? 1 : terms->flow->mesh->trust[cell];
  if (voxels && !terms->reynolds)
    trust *= sve_voxel_is_inner(voxels, cell) ? 1 - terms->doubt[cell] : 0;
  for (int64_t k = cell * d; k < (cell + 1) * d; ++k)
    lift->force[k] = trust * (lift->gradient[k] - lift->force[k]) + (voxels ? terms->viscous_force[k] : 0);
  lift->kept[cell] = lift->pressure[cell];
}

SVE_KERNEL void curve_cell(int d, const sve_flow *flow, const double *gradients, const sve_lift *lift,
                           int64_t cell)
{
  const sve_bubbles bubbles =
      sve_simplex_bubbles(d, flow->mesh, cell, &flow->hat_gradients[cell * d * d], gradients, d);
  lift->pressure[cell] += bubbles.mean;
  for (int j = 0; j < d; ++j)
    lift->gradient[cell * d + j] += bubbles.gradient[j];
}

/* Makes p0 quadratic on simplices. */
static sve_status curve(sve_context *context, const sve_flow *flow, const sve_lift *lift)
{
  const sve_mesh *mesh = flow->mesh;
  sve_pool scratch = sve_frame_scratch(context);
  double *gradients = SVE_TAKE(&scratch, mesh->n_points * mesh->dimension, double);
  SVE_TRY(sve_pool_check(context, &scratch));
  sve_flow_recover(flow, mesh->dimension, lift->gradient, gradients);
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    if (sve_cell_keeps_to_itself(mesh, cell))
      SVE_IN_DIMENSION(mesh->dimension, curve_cell, flow, gradients, lift, cell);
  sve_pool_release(&scratch);
  return SVE_OK;
}

sve_status sve_lifting_solve(sve_context *context, sve_pool *scratch, sve_poisson *poisson, int64_t n_frames,
                             const sve_terms *const *terms, const sve_lift *lifts)
{
  sve_poisson_frame *frames = SVE_TAKE(scratch, n_frames, sve_poisson_frame);
  SVE_TRY(sve_pool_check(context, scratch));
  SVE_TRY(sve_for_each_frame(context, terms[0]->flow->mesh, n_frames, load, &(lifted_block){terms, lifts}));
  for (int64_t k = 0; k < n_frames; ++k)
    frames[k] = (sve_poisson_frame){lifts[k].force, lifts[k].pressure, lifts[k].gradient, lifts[k].points};
  return sve_poisson_solve(context, poisson, n_frames, frames);
}

sve_status sve_lifting_balance(sve_context *context, const sve_terms *terms, const sve_lift *lift)
{
  const sve_mesh *mesh = terms->flow->mesh;
  if (mesh->cell_shape->linear)
    SVE_TRY(curve(context, terms->flow, lift));
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    SVE_IN_DIMENSION(mesh->dimension, find_force, terms, lift, cell);
  return SVE_OK;
}

static void keep_rest(const sve_mesh *mesh, const sve_lift *lift)
{
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    lift->kept[cell] = lift->pressure[cell] - lift->kept[cell];
  sve_fill_halo(mesh, SVE_AT_CELLS, 1, lift->kept);
}

static sve_pressure_filter filter_of(const sve_terms *terms)
{
  const sve_flow *flow = terms->flow;
  return (sve_pressure_filter){flow->mesh,     &flow->recovery, flow->hat_gradients, &terms->noise.model,
                               terms->density, terms->velocity, terms->viscosity};
}

/* In viscous flow the noise of div u reaches p - p0 at the scale of the cells. That difference is harmonic,
 * so smoothing it removes little else. On voxels with a Reynolds stress it is not, and smoothing would blur
 * that. */
static sve_status denoise_cells(sve_context *context, const sve_terms *terms, const sve_lift *lift,
                                double *stress)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const int d = mesh->dimension;
  const sve_pressure_filter filter = filter_of(terms);
  if (!terms->flow->voxels || !terms->reynolds)
    sve_smooth_pressure(&filter, lift->kept, lift->points, lift->pressure);
  SVE_TRY(sve_shrink_details(context, &filter, lift->pressure, NULL));
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    SVE_IN_DIMENSION(d, sve_set_pressure, lift->pressure[cell], &stress[cell * d * d]);
  return SVE_OK;
}

/* On simplices p0 is known at the points, so only the rest is recovered. */
static sve_status add_rest_at_points(sve_context *context, const sve_terms *terms, const sve_lift *lift,
                                     double *points)
{
  const sve_mesh *mesh = terms->flow->mesh;
  sve_sparse_apply(&terms->flow->recovery, 1, lift->kept, points);
#pragma omp parallel for if (mesh->n_points > 16384)
  for (int64_t point = 0; point < mesh->n_points; ++point)
    points[point] += lift->points[point];
  const sve_pressure_filter filter = filter_of(terms);
  return sve_shrink_details(context, &filter, lift->pressure, points);
}

sve_status sve_lifting_finish(sve_context *context, const sve_terms *terms, const sve_lift *lift,
                              double *stress, double *points)
{
  const bool grid = sve_mesh_is_grid(terms->flow->mesh);
  keep_rest(terms->flow->mesh, lift);
  if (points && !grid)
    SVE_TRY(add_rest_at_points(context, terms, lift, points));
  if (terms->noise.model.strength > 0)
    SVE_TRY(denoise_cells(context, terms, lift, stress));
  if (points && grid)
    sve_recover_pressure(terms->flow, lift->pressure, lift->gradient, points);
  return SVE_OK;
}
