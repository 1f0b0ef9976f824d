/* Means over windows of W voxels obey the momentum balance with W^2 times the stress that one voxel hides.
 * The pressure drops out of the balance's curl, so W^2 is the slope of a regression of one curl on the other.
 */
#include "flow/voxels/windows.h"

#include "conditioning/diffusion.h"
#include "flow/voxels/rows.h"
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
SVE_KERNEL bool is_deep(int d, const sve_voxel_run *run)
{
  return run->flanked[0] && run->flanked[1] && run->flanked[d - 1];
}

/* The weights of a slope: of the steps to both neighbours, and across the next two. */
typedef struct {
  double low, high, far;
} difference;

/* Of fourth order where the voxels are equal. The error of second order in the curl of a pressure gradient
 * looks much like the hidden force. */
SVE_KERNEL difference difference_along(const sve_voxel_run *run, int j)
{
  const bool even = run->reach[2 * j] >= 2 && run->reach[2 * j + 1] >= 2;
  const double far = even ? run->central[2 * j + 1] * (1.0 / 6) : 0;
  return (difference){even ? -8 * far : run->central[2 * j], even ? 8 * far : run->central[2 * j + 1], far};
}

SVE_KERNEL double slope(int d, const sve_voxel_run *run, const double *field, int64_t cell, int i, int j)
{
  const difference w = difference_along(run, j);
  const int64_t *back = run->step[2 * j], *onward = run->step[2 * j + 1];
  const double *own = &field[cell * d + i];
  return w.low * (own[back[0] * d] - *own) + w.high * (own[onward[0] * d] - *own) -
         w.far * (own[onward[1] * d] - own[back[1] * d]);
}

/* Its component in the plane of the axis i and the next. */
SVE_KERNEL double curl(int d, const sve_voxel_run *run, const double *field, int64_t cell, int i)
{
  return slope(d, run, field, cell, i, (i + 1) % d) - slope(d, run, field, cell, (i + 1) % d, i);
}

/* The slopes of f less the viscous force, in `count` cells from `first` on. */
SVE_KERNEL void differentiate_imbalance(int d, const sve_voxel_run *run, const sve_terms *terms,
                                        int64_t first, int count, sve_tile_slopes *slopes)
{
  const double *f = &terms->force[first * d], *v = &terms->viscous_force[first * d];
  for (int j = 0; j < d; ++j) {
    const difference w = difference_along(run, j);
    const int64_t back = run->step[2 * j][0] * d, onward = run->step[2 * j + 1][0] * d,
                  behind = run->step[2 * j][1] * d, beyond = run->step[2 * j + 1][1] * d;
#pragma omp simd
    for (int64_t k = 0; k < count * d; ++k)
      slopes->along[j][k] = w.low * (f[k + back] - v[k + back] - (f[k] - v[k])) +
                            w.high * (f[k + onward] - v[k + onward] - (f[k] - v[k])) -
                            w.far * (f[k + beyond] - v[k + beyond] - (f[k + behind] - v[k + behind]));
  }
}

SVE_KERNEL void add_excess(int d, double density, const double *gradients, const sve_tile_slopes *slopes,
                           sve_four *sum, sve_entries cells)
{
  sve_four gradient[9], along[3][3], square = {0};
  sve_gather(d * d, gradients, cells, gradient);
  SVE_EACH (k, d * d)
    square += gradient[k] * gradient[k];
  square *= least_imbalance * density;
  sve_four excess = -square * square;
  SVE_EACH (j, d)
    sve_gather(d, slopes->along[j], cells, along[j]);
  SVE_EACH (i, 2 * d - 3) {
    const sve_four turn = along[(i + 1) % d][i] - along[i][(i + 1) % d];
    excess += turn * turn;
  }
  sve_clear_spare(cells, &excess);
  *sum += excess;
}

SVE_KERNEL double excess_in(int d, const sve_voxel_run *run, const sve_terms *terms)
{
  sve_four sum = {0};
  for (int64_t first = run->first; is_deep(d, run) && run->owned && first < run->end; first += SVE_ROW_TILE) {
    const sve_range tile = {0, run->end - first < SVE_ROW_TILE ? run->end - first : SVE_ROW_TILE};
    sve_tile_slopes slopes;
    differentiate_imbalance(d, run, terms, first, (int)tile.end, &slopes);
    SVE_BY_FOURS(tile, add_excess, d, terms->density, &terms->gradient[first * d * d], &slopes, &sum);
  }
  return SVE_SUM_OF_LANES(sum);
}

SVE_CLONED bool is_balanced(const sve_terms *terms)
{
  const sve_stencils *voxels = terms->flow->voxels;
  double excess = 0;
#pragma omp parallel for reduction(+ : excess) if (voxels->parallel)
  for (int64_t r = 0; r < voxels->n_runs; ++r)
    excess += SVE_IN_DIMENSION(voxels->mesh->dimension, excess_in, &voxels->runs[r], terms);
  sve_sum_ranks(voxels->mesh, 1, &excess);
  return !(excess > 0);
}

SVE_KERNEL void hide_stress(int d, const sve_voxel_run *run, const sve_terms *terms, double *stress)
{
  const double root = sqrt(terms->density);
  for (int64_t cell = run->first; cell < run->end; ++cell) {
    double slopes[9] = {0};
    SVE_EACH (k, d * d)
      slopes[k] = root * terms->gradient[cell * d * d + k];
    sve_hide_stress(d, run->size, slopes, &stress[cell * d * d]);
  }
}

static sve_status find_hidden_force(sve_context *context, sve_pool *scratch, const sve_terms *terms,
                                    double **result)
{
  const sve_stencils *voxels = terms->flow->voxels;
  const sve_mesh *mesh = voxels->mesh;
  const int d = mesh->dimension;
  double *stress = SVE_ROOM(scratch, mesh->n_cells * d * d, double);
  double *force = *result = SVE_TAKE(scratch, mesh->n_cells * d, double);
  SVE_TRY(sve_pool_check(context, scratch));
#pragma omp parallel for if (voxels->parallel)
  for (int64_t r = 0; r < voxels->n_runs; ++r)
    SVE_IN_DIMENSION(d, hide_stress, &voxels->runs[r], terms, stress);
  sve_voxel_add_divergence(voxels, stress, force);
  sve_fill_halo(mesh, SVE_AT_CELLS, d, force);
  return SVE_OK;
}

/* Returns by how much the hidden force's curl exceeds the least part of a slope of that force, in squares. */
SVE_KERNEL double take_curls(int d, sve_voxel_run run, const sve_terms *terms, const double *hidden, int i,
                             double *curls)
{
  const bool deep = is_deep(d, &run);
  double distinct = 0;
  for (int64_t cell = run.first; cell < run.end; ++cell) {
    double own[N_CURLS] = {0};
    if (deep) {
      own[VISCOUS] = curl(d, &run, terms->viscous_force, cell, i);
      own[IMBALANCE] = own[VISCOUS] - curl(d, &run, terms->force, cell, i);
      own[HIDDEN] = curl(d, &run, hidden, cell, i);
      distinct += own[HIDDEN] * own[HIDDEN] - least_distinct * pow(slope(d, &run, hidden, cell, i, i), 2);
    }
    sve_store(N_CURLS, own, &curls[N_CURLS * cell]);
  }
  return run.owned ? distinct : 0;
}

static void add_products(const sve_mesh *mesh, const double *curls, double *products)
{
  double sums[N_CURLS * N_CURLS] = {0};
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const double *own = &curls[N_CURLS * cell];
    if (sve_owns(mesh, SVE_AT_CELLS, cell))
      SVE_EACH (k, N_CURLS * N_CURLS)
        sums[k] += fabs(own[HIDDEN]) * own[k / N_CURLS] * own[k % N_CURLS];
  }
  SVE_EACH (k, N_CURLS * N_CURLS)
    products[k] += sums[k];
}

/* The viscous force is a regressor too, so that a wrong viscosity does not pass for windows. Each cell counts
 * by its hidden force, or the noise of quiet flow would drown the rest. */
static sve_status find_square(sve_context *context, sve_pool *scratch, const sve_terms *terms,
                              const double *hidden, double *square)
{
  const sve_stencils *voxels = terms->flow->voxels;
  const sve_mesh *mesh = voxels->mesh;
  const int d = mesh->dimension;
  const int64_t n = mesh->n_cells;
  double *curls = SVE_ROOM(scratch, 2 * N_CURLS * n, double), products[N_CURLS][N_CURLS] = {{0}};
  SVE_TRY(sve_pool_check(context, scratch));
  double distinct = 0;
  for (int i = 0; i < (d == 2 ? 1 : 3); ++i) {
#pragma omp parallel for reduction(+ : distinct) if (voxels->parallel)
    for (int64_t r = 0; r < voxels->n_runs; ++r)
      distinct += d == 2 ? take_curls(2, voxels->runs[r], terms, hidden, 0, curls)
                         : take_curls(3, voxels->runs[r], terms, hidden, i, curls);
    sve_voxel_diffuse(voxels, N_CURLS, SMOOTHING_STEPS, 1, curls, &curls[N_CURLS * n]);
    add_products(mesh, curls, (double *)products);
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
