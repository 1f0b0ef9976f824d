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

SVE_KERNEL void recover_viscous(int d, const sve_terms *terms, sve_range points, double *restrict tensor)
{
  const sve_recovery recovery = terms->flow->recovery;
  const double *stress = terms->viscous_stress;
  for (int64_t point = points.begin; point < points.end; ++point) {
    double value[9];
    sve_recover_at(&recovery, point, d * d, stress, value);
    sve_add_isotropic(d, -sve_trace(d, value), value);
    sve_scale(d * d, false, 1, value, &tensor[point * d * d]);
  }
}

/* L = tau_v - tr(tau_v) I - rho R. The divergence of its viscous part is -mu curl curl u, blind to div u. */
SVE_CLONED sve_status recover_tensor(sve_context *context, const sve_terms *terms, double *tensor)
{
  const sve_flow *flow = terms->flow;
  const int d = flow->mesh->dimension, width = d * d;
#pragma omp parallel if (flow->mesh->n_points > SVE_PARALLEL_CELLS)
  SVE_IN_DIMENSION(d, recover_viscous, terms, sve_thread_range(flow->mesh->n_points), tensor);
  if (!terms->reynolds)
    return SVE_OK;
  sve_pool scratch = {0};
  double *reynolds = SVE_TAKE(&scratch, flow->mesh->n_points * width, double);
  SVE_TRY(sve_pool_check(context, &scratch));
  sve_recover(&flow->recovery, width, terms->reynolds, reynolds);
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
  if (lift->tensor) {
    SVE_TRY(recover_tensor(context, terms, lift->tensor));
    sve_fill_halo(terms->flow->mesh, SVE_AT_POINTS,
                  terms->flow->mesh->dimension * terms->flow->mesh->dimension, lift->tensor);
    sve_nodal_divergence(terms->flow, lift->tensor, terms->force, lift->force);
  } else {
#pragma omp parallel for simd if (parallel : size > 2LL * SVE_PARALLEL_CELLS)
    for (int64_t k = 0; k < size; ++k)
      lift->force[k] = terms->viscous_force[k] - terms->force[k];
  }
  sve_fill_halo(terms->flow->mesh, SVE_AT_CELLS, terms->flow->mesh->dimension, lift->force);
  return SVE_OK;
}

/* What is left of the momentum balance has no divergence, and the solve turns it into pressure. It is dropped
 * where it is an error of the terms: where the frames do not resolve du/dt, in thin cells, and in the voxels
 * at the edge. On voxels it also holds the Reynolds stress, if there is one, and must then stay. */
SVE_KERNEL void balance_voxels(int d, const sve_voxel_run *run, const sve_terms *terms, const sve_lift *lift)
{
  const double trust = terms->reynolds ? 1 : run->inner ? terms->flow->mesh->trust[run->first] : 0;
  const double doubted = terms->reynolds ? 0 : trust;
  for (int64_t cell = run->first; cell < run->end; ++cell) {
    const double share = trust - (terms->doubt ? doubted * terms->doubt[cell] : 0);
    SVE_EACH (i, d)
      lift->force[cell * d + i] = share * (lift->gradient[cell * d + i] - lift->force[cell * d + i]) +
                                  terms->viscous_force[cell * d + i];
    if (lift->kept)
      lift->kept[cell] = lift->pressure[cell];
  }
}

/* On simplices the `gradients` at the points make p0 quadratic. */
SVE_KERNEL void balance_cells(int d, const sve_flow *flow, const double *gradients, const sve_lift *lift,
                              sve_entries cells)
{
  sve_four pressure, slopes[3], force[3], trust;
  if (gradients) {
    sve_quadratic_scalar(d, flow->mesh, flow->hat_gradients, lift->points, gradients, cells, &pressure,
                         slopes);
  } else {
    sve_gather(1, lift->pressure, cells, &pressure);
    sve_gather(d, lift->gradient, cells, slopes);
  }
  sve_gather(1, flow->mesh->trust, cells, &trust);
  sve_gather(d, lift->force, cells, force);
  SVE_EACH (j, d)
    force[j] = trust * (slopes[j] - force[j]);
  sve_scatter(d, force, cells, lift->force);
  sve_scatter(1, &pressure, cells, lift->pressure);
  sve_scatter(1, &pressure, cells, lift->kept);
  if (lift->gradient)
    sve_scatter(d, slopes, cells, lift->gradient);
}

SVE_CLONED void balance_range(const sve_flow *flow, const double *gradients, sve_lift lift, sve_range cells)
{
  SVE_BY_FOURS_IN(flow->mesh->dimension, cells, balance_cells, flow, gradients, &lift);
}

SVE_CLONED void balance(const sve_terms *terms, const double *gradients, const sve_lift *lift)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const sve_stencils *voxels = terms->flow->voxels;
  if (voxels) {
#pragma omp parallel for if (voxels->parallel)
    for (int64_t r = 0; r < voxels->n_runs; ++r)
      SVE_IN_DIMENSION(mesh->dimension, balance_voxels, &voxels->runs[r], terms, lift);
  } else {
#pragma omp parallel if (mesh->n_cells > SVE_PARALLEL_CELLS)
    balance_range(terms->flow, gradients, *lift, sve_thread_range(mesh->n_cells));
  }
}

sve_status sve_lifting_solve(sve_context *context, sve_pool *scratch, sve_poisson *poisson, int64_t n_frames,
                             const sve_terms *const *terms, const sve_lift *lifts)
{
  sve_poisson_frame *frames = SVE_TAKE(scratch, n_frames, sve_poisson_frame);
  SVE_TRY(sve_pool_check(context, scratch));
  SVE_TRY(sve_for_each_frame(context, terms[0]->flow->mesh, n_frames, load, &(lifted_block){terms, lifts}));
  for (int64_t k = 0; k < n_frames; ++k)
    frames[k] = (sve_poisson_frame){lifts[k].force, terms[k]->flow->hat_gradients ? NULL : lifts[k].pressure,
                                    lifts[k].gradient, lifts[k].points, terms[k]->flow->voxels};
  return sve_poisson_solve(context, poisson, n_frames, frames);
}

sve_status sve_lifting_balance(sve_context *context, const sve_terms *terms, const sve_lift *lift)
{
  const sve_mesh *mesh = terms->flow->mesh;
  sve_pool scratch = sve_frame_scratch(context);
  double *gradients =
      mesh->cell_shape->linear ? SVE_ROOM(&scratch, mesh->n_points * mesh->dimension, double) : NULL;
  SVE_TRY(sve_pool_check(context, &scratch));
  if (gradients)
    sve_point_gradients(mesh, &terms->flow->slopes, 1, lift->points, gradients);
  balance(terms, gradients, lift);
  sve_pool_release(&scratch);
  return SVE_OK;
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
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_CELLS)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    SVE_IN_DIMENSION(d, sve_set_pressure, lift->pressure[cell], &stress[cell * d * d]);
  return SVE_OK;
}

/* On simplices p0 is known at the points, so only the rest is recovered. */
static sve_status add_rest_at_points(sve_context *context, const sve_terms *terms, const sve_lift *lift,
                                     double *points)
{
  const sve_mesh *mesh = terms->flow->mesh;
  sve_recover(&terms->flow->recovery, 1, lift->kept, points);
#pragma omp parallel for if (mesh->n_points > 2LL * SVE_PARALLEL_CELLS)
  for (int64_t point = 0; point < mesh->n_points; ++point)
    points[point] += lift->points[point];
  const sve_pressure_filter filter = filter_of(terms);
  return sve_shrink_details(context, &filter, lift->pressure, points);
}

sve_status sve_lifting_finish(sve_context *context, const sve_terms *terms, const sve_lift *lift,
                              double *stress, double *points)
{
  const bool grid = sve_mesh_is_grid(terms->flow->mesh);
  sve_fill_halo(terms->flow->mesh, SVE_AT_CELLS, 1, lift->kept);
  if (points && !grid)
    SVE_TRY(add_rest_at_points(context, terms, lift, points));
  if (terms->noise.model.strength > 0)
    SVE_TRY(denoise_cells(context, terms, lift, stress));
  if (points && grid)
    sve_recover_pressure(terms->flow, lift->pressure, lift->gradient, points);
  return SVE_OK;
}
