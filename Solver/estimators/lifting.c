#include "estimators/lifting.h"

#include "flow/nodal.h"
#include "mesh/halo/halo.h"

#include <string.h>

/* Boxes at the boundary count half: their differences are one-sided, and they may be part solid. */
sve_status sve_lifting_create(sve_context *context, const sve_mesh *mesh, const sve_solver_options *options,
                              sve_poisson **poisson)
{
  if (mesh->shape != SVE_BOX)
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

static sve_status recover_tensor(sve_context *context, const sve_terms *terms, double *tensor)
{
  const sve_flow *flow = terms->flow;
  const int width = flow->mesh->dimension * flow->mesh->dimension;
  sve_sparse_apply(&flow->recovery, width, terms->viscous_stress, tensor);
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

/* Leaves the load of the Poisson problem in the force. */
static sve_status load(sve_context *context, const sve_terms *terms, const sve_lift *lift)
{
  const int64_t size = terms->flow->mesh->n_cells * terms->flow->mesh->dimension;
  const double *divergence = lift->tensor ? lift->force : terms->viscous_force;
  if (lift->tensor) {
    SVE_TRY(recover_tensor(context, terms, lift->tensor));
    sve_share(terms->flow->mesh, SVE_AT_POINTS, terms->flow->mesh->dimension * terms->flow->mesh->dimension,
              lift->tensor);
    sve_nodal_divergence(terms->flow, lift->tensor, lift->force);
  }
#pragma omp parallel for if (size > 16384)
  for (int64_t k = 0; k < size; ++k)
    lift->force[k] = divergence[k] - terms->force[k];
  sve_share(terms->flow->mesh, SVE_AT_CELLS, terms->flow->mesh->dimension, lift->force);
  return SVE_OK;
}

/* What is left of the momentum balance has no divergence. Where the frames do not resolve du/dt it is the
 * error of that rate, which the solve would turn into pressure, so it is dropped. On voxels it also holds the
 * Reynolds stress, if there is one, and must then stay. */
static void find_force(const sve_terms *terms, const sve_lift *lift)
{
  const int d = terms->flow->mesh->dimension;
  const double *doubt = terms->reynolds ? NULL : terms->doubt;
#pragma omp parallel for if (terms->flow->mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < terms->flow->mesh->n_cells; ++cell)
    for (int64_t k = cell * d; k < (cell + 1) * d; ++k)
      lift->force[k] = (doubt ? 1 - doubt[cell] : 1) * (lift->gradient[k] - lift->force[k]) +
                       (lift->tensor ? 0 : terms->viscous_force[k]);
}

sve_status sve_lifting_solve(sve_context *context, sve_pool *scratch, sve_poisson *poisson, int64_t n_frames,
                             const sve_terms *const *terms, const sve_lift *lifts)
{
  sve_poisson_frame *frames = SVE_TAKE(scratch, n_frames, sve_poisson_frame);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t k = 0; k < n_frames; ++k) {
    SVE_TRY(load(context, terms[k], &lifts[k]));
    frames[k] = (sve_poisson_frame){lifts[k].force, lifts[k].pressure, lifts[k].gradient};
  }
  SVE_TRY(sve_poisson_solve(context, poisson, n_frames, frames));
  for (int64_t k = 0; k < n_frames; ++k) {
    find_force(terms[k], &lifts[k]);
    if (lifts[k].rest)
      memcpy(lifts[k].rest, lifts[k].pressure, (size_t)terms[k]->flow->mesh->n_cells * sizeof *lifts[k].rest);
  }
  return SVE_OK;
}

void sve_lifting_smooth(const sve_flow *flow, const sve_lift *lift, double *stress)
{
  const sve_mesh *mesh = flow->mesh;
  const int d = mesh->dimension, n = mesh->points_per_cell;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    lift->rest[cell] = lift->pressure[cell] - lift->rest[cell];
  sve_share(mesh, SVE_AT_CELLS, 1, lift->rest);
  sve_sparse_apply(&flow->recovery, 1, lift->rest, lift->point_rest);
  sve_share(mesh, SVE_AT_POINTS, 1, lift->point_rest);
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double change = 0;
    bool alone = true; /* A corner that counts to another region is at another level. */
    for (int a = 0; a < n; ++a) {
      const int64_t point = mesh->cell_points[cell * n + a];
      change += lift->point_rest[point] - lift->rest[cell];
      alone = alone && mesh->point_region[point] == mesh->cell_region[cell];
    }
    change = alone ? change / n : 0;
    lift->pressure[cell] += change;
    for (int i = 0; i < d; ++i)
      stress[(cell * d + i) * d + i] -= change;
  }
}
