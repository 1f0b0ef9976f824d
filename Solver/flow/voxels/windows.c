/* Means over windows of W voxels obey the momentum balance with W^2 times the stress that one voxel hides.
 * The pressure drops out of the balance's curl, so W^2 is the slope of a regression of one curl on the other.
 */
#include "flow/voxels/windows.h"

#include "conditioning/diffusion.h"
#include "mesh/halo/halo.h"

/* A Gaussian of a voxel or two takes out the errors of the differences, and most of the noise. */
enum { SMOOTHING_STEPS = 8 };
/* A balance whose curl is below this part of rho |grad u|^2 hides nothing that matters. */
static const double least_imbalance = 0.003;
/* The errors of the differences alone can pass for windows of a voxel and a half. Beyond 87.5% overlap, it is
 * something else that the balance lacks. */
static const double least_square = 2, most_square = 40;
/* Windows count from where they explain this part of the imbalance, and fully from twice that. Tuned. */
static const double least_explained = 0.1;
/* Where the hidden force is nearly a gradient, or nearly the viscous force, the curl cannot tell its size. */
static const double least_distinct = 0.1;

enum { IMBALANCE, HIDDEN, VISCOUS, N_CURLS };

/* Only cells that are two layers inside count: nearer the edge, the slopes come from one side. */
SVE_KERNEL bool is_deep(int d, const sve_stencils *voxels, int64_t cell)
{
  for (int face = 0; face < 2 * d; ++face)
    if (!sve_voxel_is_inner(voxels, voxels->across[2 * d * cell + face]))
      return false;
  return true;
}

/* Of fourth order where the voxels are equal. The error of second order in the curl of a pressure gradient
 * looks much like the hidden force. */
SVE_KERNEL double slope(int d, const sve_stencils *voxels, const double *field, int64_t cell, int i, int j)
{
  const int64_t face = 2 * (cell * d + j), *across = &voxels->across[face];
  const double low = field[across[0] * d + i], high = field[across[1] * d + i], own = field[cell * d + i];
  if (voxels->reach[face] < 2 || voxels->reach[face + 1] < 2)
    return voxels->central[face] * (low - own) + voxels->central[face + 1] * (high - own);
  const int64_t lower = voxels->across[2 * (across[0] * d + j)],
                higher = voxels->across[2 * (across[1] * d + j) + 1];
  return voxels->central[face + 1] * (8 * (high - low) - (field[higher * d + i] - field[lower * d + i])) / 6;
}

/* Its component in the plane of the axis i and the next. */
SVE_KERNEL double curl(int d, const sve_stencils *voxels, const double *field, int64_t cell, int i)
{
  return slope(d, voxels, field, cell, i, (i + 1) % d) - slope(d, voxels, field, cell, (i + 1) % d, i);
}

SVE_KERNEL double excess_at(int d, const sve_terms *terms, int64_t cell)
{
  const sve_stencils *voxels = terms->flow->voxels;
  if (!is_deep(d, voxels, cell) || !sve_owns(voxels->mesh, SVE_AT_CELLS, cell))
    return 0;
  const double *g = &terms->gradient[cell * d * d];
  double excess = -pow(least_imbalance * terms->density * sve_dot(d * d, g, g), 2);
  for (int i = 0; i < (d == 2 ? 1 : 3); ++i)
    excess += pow(curl(d, voxels, terms->force, cell, i) - curl(d, voxels, terms->viscous_force, cell, i), 2);
  return excess;
}

static bool is_balanced(const sve_terms *terms)
{
  const sve_mesh *mesh = terms->flow->mesh;
  double excess = 0;
#pragma omp parallel for reduction(+ : excess) if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    excess += SVE_IN_DIMENSION(mesh->dimension, excess_at, terms, cell);
  sve_sum_ranks(mesh, 1, &excess);
  return !(excess > 0);
}

static sve_status find_hidden_force(sve_context *context, sve_pool *scratch, const sve_terms *terms,
                                    double **result)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const int d = mesh->dimension;
  double *stress = SVE_TAKE(scratch, mesh->n_cells * d * d, double);
  double *force = *result = SVE_TAKE(scratch, mesh->n_cells * d, double);
  SVE_TRY(sve_pool_check(context, scratch));
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double slopes[9] = {0};
    for (int k = 0; k < d * d; ++k)
      slopes[k] = sqrt(terms->density) * terms->gradient[cell * d * d + k];
    SVE_IN_DIMENSION(d, sve_hide_stress, mesh, cell, slopes, stress);
  }
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double slopes[9];
    SVE_IN_DIMENSION(d, sve_voxel_add_divergence, terms->flow->voxels, stress, cell, slopes, force);
  }
  sve_fill_halo(mesh, SVE_AT_CELLS, d, force);
  return SVE_OK;
}

/* Returns the square of the slope whose part in the curl is the greater. */
SVE_KERNEL double take_curls(int d, const sve_terms *terms, const double *hidden, int i, int64_t cell,
                             double curls[N_CURLS])
{
  const sve_stencils *voxels = terms->flow->voxels;
  const bool deep = is_deep(d, voxels, cell);
  curls[VISCOUS] = deep ? curl(d, voxels, terms->viscous_force, cell, i) : 0;
  curls[IMBALANCE] = deep ? curls[VISCOUS] - curl(d, voxels, terms->force, cell, i) : 0;
  curls[HIDDEN] = deep ? curl(d, voxels, hidden, cell, i) : 0;
  return deep && sve_owns(voxels->mesh, SVE_AT_CELLS, cell) ? pow(slope(d, voxels, hidden, cell, i, i), 2)
                                                            : 0;
}

/* The viscous force is a regressor too, so that a wrong viscosity does not pass for windows. Each cell counts
 * by its hidden force, or the noise of quiet flow would drown the rest. */
static sve_status find_square(sve_context *context, sve_pool *scratch, const sve_terms *terms,
                              const double *hidden, double *square)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const int d = mesh->dimension;
  const int64_t n = mesh->n_cells;
  double *curls = SVE_TAKE(scratch, 2 * N_CURLS * n, double), products[N_CURLS][N_CURLS] = {{0}};
  SVE_TRY(sve_pool_check(context, scratch));
  double distinct = 0;
  for (int i = 0; i < (d == 2 ? 1 : 3); ++i) {
#pragma omp parallel for reduction(+ : distinct) if (n > 8192)
    for (int64_t cell = 0; cell < n; ++cell) {
      double *own = &curls[N_CURLS * cell];
      distinct -= least_distinct * SVE_IN_DIMENSION(d, take_curls, terms, hidden, i, cell, own);
      distinct += sve_owns(mesh, SVE_AT_CELLS, cell) ? own[HIDDEN] * own[HIDDEN] : 0;
    }
    sve_voxel_diffuse(terms->flow->voxels, N_CURLS, SMOOTHING_STEPS, 1, curls, &curls[N_CURLS * n]);
    for (const double *own = curls; own < &curls[N_CURLS * n]; own += N_CURLS)
      for (int k = 0; k < N_CURLS * N_CURLS && sve_owns(mesh, SVE_AT_CELLS, (own - curls) / N_CURLS); ++k)
        products[k / N_CURLS][k % N_CURLS] += fabs(own[HIDDEN]) * own[k / N_CURLS] * own[k % N_CURLS];
  }
  sve_sum_ranks(mesh, N_CURLS * N_CURLS, products[0]);
  sve_sum_ranks(mesh, 1, &distinct);
  const double whole = products[HIDDEN][HIDDEN];
  for (int k = 0; k < 4 && products[VISCOUS][VISCOUS] > 0; ++k)
    products[k / 2][k % 2] -=
        products[k / 2][VISCOUS] * products[k % 2][VISCOUS] / products[VISCOUS][VISCOUS];
  *square = 0;
  if (!(distinct > 0 && products[HIDDEN][HIDDEN] > least_distinct * whole && products[IMBALANCE][HIDDEN] > 0))
    return SVE_OK;
  const double found = products[IMBALANCE][HIDDEN] / products[HIDDEN][HIDDEN];
  const double explained = found * products[IMBALANCE][HIDDEN] / products[IMBALANCE][IMBALANCE];
  *square = found * sve_ramp(explained, least_explained) * sve_ramp(found, least_square) *
            (1 - sve_ramp(found, most_square));
  return SVE_OK;
}

sve_status sve_voxel_window_stress(sve_context *context, sve_pool *scratch, sve_terms *terms,
                                   const sve_frame *frame)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const double width = frame->adapt_like ? frame->adapt_like->window_width : frame->window_width;
  const bool means = terms->flow->voxels->means, found = width == 0 && !frame->adapt_like;
  terms->window_width = 0;
  /* Voxel means have their own hidden stress already. A Reynolds stress is not yet in the force. */
  if (frame->plain || (found ? means || terms->reynolds || is_balanced(terms) : width <= 1))
    return SVE_OK;
  double *hidden, square = width * width;
  SVE_TRY(find_hidden_force(context, scratch, terms, &hidden));
  if (found)
    SVE_TRY(find_square(context, scratch, terms, hidden, &square));
  if (square <= 1)
    return SVE_OK;
  terms->window_width = sqrt(square);
  for (int64_t k = 0; k < mesh->n_cells * mesh->dimension; ++k)
    terms->force[k] += (square - means) * hidden[k];
  return SVE_OK;
}
