#include "flow/nodal.h"

#include "base/dense.h"
#include "elements/bubbles.h"
#include "mesh/halo/halo.h"
#include "mesh/shapes/simplex.h"

static bool is_irregular(const sve_mesh *mesh, int64_t cell)
{
  return mesh->trust[cell] != 1 || !sve_cell_keeps_to_itself(mesh, cell);
}

sve_status sve_nodal_prepare(sve_context *context, sve_flow *flow)
{
  const sve_mesh *mesh = flow->mesh;
  const int d = mesh->dimension;
  if (!mesh->cell_shape->linear)
    return SVE_OK;
  flow->hat_gradients = SVE_TAKE(&flow->pool, mesh->n_cells * d * d, double);
  flow->root_weights = SVE_TAKE(&flow->pool, mesh->n_cells, double);
  SVE_TRY(sve_pool_check(context, &flow->pool));
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_CELLS)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double gradients[24];
    mesh->cell_shape->gradients(mesh, cell, gradients);
    for (int k = 0; k < d * d; ++k)
      flow->hat_gradients[cell * d * d + k] = gradients[d + k];
    if (sve_cell_keeps_to_itself(mesh, cell) && sve_owns(mesh, SVE_AT_CELLS, cell))
      flow->root_weights[cell] = mesh->trust[cell] / sqrt(sqrt(sve_hat_squares(d, &gradients[d])));
  }
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    flow->rooted_trust += flow->root_weights[cell] > 0 ? mesh->trust[cell] : 0;
    flow->irregular.count += is_irregular(mesh, cell);
  }
  flow->irregular.cells = SVE_TAKE(&flow->pool, flow->irregular.count, int64_t);
  SVE_TRY(sve_pool_check(context, &flow->pool));
  for (int64_t cell = 0, k = 0; k < flow->irregular.count; ++cell)
    if (is_irregular(mesh, cell))
      flow->irregular.cells[k++] = cell;
  return sve_point_slopes_create(context, &flow->pool, mesh, &flow->recovery, flow->hat_gradients,
                                 &flow->slopes);
}

void sve_nodal_means(const sve_mesh *mesh, int width, const double *values, double *means)
{
  const int n = mesh->points_per_cell;
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_CELLS)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    for (int c = 0; c < width; ++c) {
      double sum = 0;
      for (int a = 0; a < n; ++a)
        sum += values[mesh->cell_points[cell * n + a] * width + c];
      means[cell * width + c] = sum / n;
    }
}

void sve_simplex_gradients(const sve_flow *flow, const double *vectors, double *gradients)
{
  const int d = flow->mesh->dimension;
#pragma omp parallel for if (flow->mesh->n_cells > SVE_PARALLEL_CELLS)
  for (int64_t cell = 0; cell < flow->mesh->n_cells; ++cell)
    SVE_IN_DIMENSION(d, sve_simplex_gradient, flow->mesh, flow->hat_gradients, vectors, cell,
                     &gradients[cell * d * d]);
}

void sve_nodal_kinematics(sve_terms *terms, const double *velocity, const double *rate)
{
  const sve_mesh *mesh = terms->flow->mesh;
  mesh->cell_shape->kinematics(mesh, &(sve_cell_kinematics){velocity, rate, terms->flow->hat_gradients,
                                                            terms->velocity, terms->gradient, terms->dilation,
                                                            terms->force});
}

/* Of the hat functions of the n points but the first. Boxes keep none. */
SVE_KERNEL void gather_hats(int d, int n, const sve_flow *flow, sve_entries cells, sve_four *hats)
{
  double found[4][24];
  for (int lane = 0; n > d + 1 && lane < 4; ++lane)
    flow->mesh->cell_shape->gradients(flow->mesh, cells.at[lane], found[lane]);
  if (n > d + 1)
    sve_load_fours((n - 1) * d,
                   (const double *const[]){found[0] + d, found[1] + d, found[2] + d, found[3] + d}, hats);
  else
    sve_gather(d * d, flow->hat_gradients, cells, hats);
}

SVE_KERNEL void diverge_in_cells(int d, int n, const sve_flow *flow, const double *tensor, const double *less,
                                 double *divergence, sve_entries cells)
{
  sve_four hats[21], first[9], own[9], sums[3], part[3];
  gather_hats(d, n, flow, cells, hats);
  sve_gather(d, less, cells, sums);
  sve_gather(d * d, tensor, sve_look_up(flow->mesh->cell_points, n, 0, cells), first);
  SVE_EACH (a, n - 1) {
    sve_gather(d * d, tensor, sve_look_up(flow->mesh->cell_points, n, a + 1, cells), own);
    SVE_EACH (i, d) {
      part[i] = (own[i * d] - first[i * d]) * hats[a * d];
      SVE_EACH (j, d - 1)
        part[i] += (own[i * d + j + 1] - first[i * d + j + 1]) * hats[a * d + j + 1];
      sums[i] = a == 0 ? part[i] - sums[i] : sums[i] + part[i];
    }
  }
  sve_scatter(d, sums, cells, divergence);
}

SVE_KERNEL void find_divergence(int d, int n, const sve_flow *flow, const double *tensor, const double *less,
                                sve_range cells, double *divergence)
{
  SVE_BY_FOURS(cells, diverge_in_cells, d, n, flow, tensor, less, divergence);
}

SVE_CLONED void divergence_in(const sve_flow *flow, const double *tensor, const double *less, sve_range cells,
                              double *restrict divergence)
{
  SVE_WITH_POINTS(flow->mesh, find_divergence, flow, tensor, less, cells, divergence);
}

void sve_nodal_divergence(const sve_flow *flow, const double *tensor, const double *less, double *divergence)
{
#pragma omp parallel if (flow->mesh->n_cells > SVE_PARALLEL_CELLS)
  divergence_in(flow, tensor, less, sve_thread_range(flow->mesh->n_cells), divergence);
}
