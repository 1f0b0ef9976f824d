#include "flow/across.h"

#include "elements/bubbles.h"
#include "flow/kinematics.h"
#include "flow/nodal.h"
#include "flow/quadratic.h"
#include "mesh/halo/halo.h"

#include <string.h>

/* A real divergence is smooth. Smoothing leaves little of the energy of noise, even if windows overlap. */
enum { SMOOTHING_PASSES = 4 };
static const double NOISE_SURVIVES = 0.4, FLOW_SURVIVES = 0.7;

double sve_radial_extent(const sve_mesh *mesh, const sve_symmetry_axis *axis, int64_t cell)
{
  double low = INFINITY, high = -INFINITY;
  for (int a = 0; a < mesh->points_per_cell; ++a) {
    const double r = sve_radius(axis, &mesh->points[2 * mesh->cell_points[cell * mesh->points_per_cell + a]]);
    low = fmin(low, r);
    high = fmax(high, r);
  }
  return high - low;
}

static double over_radius(const sve_terms *terms, int64_t cell, double a, const double gradient[2])
{
  const sve_mesh *mesh = terms->flow->mesh;
  const sve_symmetry_axis *axis = &terms->axis;
  return sve_over_radius(a, sve_radial(axis, gradient), sve_radius(axis, &mesh->centers[2 * cell]),
                         sve_radial_extent(mesh, axis, cell) / 2);
}

typedef struct {
  double mean, gradient[2];
} cell_value;

static void differentiate_points(const sve_mesh *mesh, const double *points, cell_value *result)
{
  const int n = mesh->points_per_cell;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double hats[24];
    mesh->cell_shape->gradients(mesh, cell, hats);
    result[cell] = (cell_value){0};
    for (int a = 0; a < n; ++a) {
      const double value = points[mesh->cell_points[cell * n + a]];
      result[cell].mean += value / n;
      for (int j = 0; j < 2; ++j)
        result[cell].gradient[j] += value * hats[2 * a + j];
    }
  }
}

/* The cell means of a scalar and its gradient, exact for a quadratic. NULL if there is no memory. */
static cell_value *differentiate(sve_pool *scratch, const sve_flow *flow, sve_location location,
                                 const double *values)
{
  const sve_mesh *mesh = flow->mesh;
  cell_value *result = SVE_TAKE(scratch, mesh->n_cells, cell_value);
  double *work = SVE_TAKE(scratch, flow->voxels ? 2 * mesh->n_cells : 3 * mesh->n_points, double);
  if (!result || !work)
    return NULL;
  if (flow->voxels) {
    for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
      work[2 * cell] = values[cell];
    const sve_voxel_run *run = flow->voxels->runs;
    for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
      run += cell == run->end;
      double slopes[9];
      sve_voxel_slopes(2, run, SVE_FIT_EVEN, SVE_OF_VECTOR, work, cell, slopes);
      result[cell] = (cell_value){values[cell], {slopes[0], slopes[1]}};
    }
    return result;
  }
  if (location == SVE_AT_CELLS) {
    sve_flow_recover(flow, 1, values, work);
  } else {
    memcpy(work, values, (size_t)mesh->n_points * sizeof *work);
    sve_fill_halo(mesh, SVE_AT_POINTS, 1, work); /* At the halo's rim, some of their sources are missing. */
  }
  if (flow->hat_gradients)
    sve_point_gradients(mesh, &flow->slopes, 1, work, work + mesh->n_points);
  else
    differentiate_points(mesh, work, result);
  for (int64_t first = 0; flow->hat_gradients && first < mesh->n_cells; first += 4) {
    const sve_entries cells = sve_four_of(NULL, first, mesh->n_cells);
    sve_four found[3];
    sve_quadratic_scalar(2, mesh, flow->hat_gradients, work, work + mesh->n_points, cells, found, found + 1);
    sve_scatter(3, found, cells, (double *)result);
  }
  for (int64_t cell = 0; location == SVE_AT_CELLS && cell < mesh->n_cells; ++cell)
    result[cell].mean = values[cell];
  return result;
}

static void move_round_axis(sve_terms *terms, const cell_value *swirl)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const sve_symmetry_axis *axis = &terms->axis;
  const double outward[2] = {-axis->direction[1], axis->direction[0]};
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    sve_across *across = &terms->across[cell];
    const double *g = &terms->gradient[4 * cell];
    const double gradient[2] = {outward[0] * g[0] + outward[1] * g[2], outward[0] * g[1] + outward[1] * g[3]};
    across->stretch = over_radius(terms, cell, sve_radial(axis, &terms->velocity[2 * cell]), gradient);
    const double spin = swirl ? over_radius(terms, cell, swirl[cell].mean, swirl[cell].gradient) : 0;
    for (int j = 0; j < 2; ++j) {
      across->shear[j] -= spin * outward[j];
      across->curl[j] += spin * outward[j];
      terms->force[2 * cell + j] -= spin * across->velocity * outward[j];
    }
  }
}

/* By continuity dw/dz is -div u, as far as that is not noise. */
static sve_status stretch_plane(sve_context *context, sve_pool *scratch, sve_terms *terms)
{
  const sve_mesh *mesh = terms->flow->mesh;
  double *smooth = SVE_TAKE(scratch, mesh->n_cells, double),
         *points = SVE_TAKE(scratch, mesh->n_points, double);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    smooth[cell] = sve_trace(2, &terms->gradient[4 * cell]);
  double count;
  const double before = sve_sum_squares(mesh, 1, smooth, &count);
  for (int pass = 0; pass < SMOOTHING_PASSES; ++pass) {
    sve_fill_halo(mesh, SVE_AT_CELLS, 1, smooth);
    sve_flow_recover(terms->flow, 1, smooth, points);
    sve_nodal_means(mesh, 1, points, smooth);
  }
  const double left = before > 0 ? sve_sum_squares(mesh, 1, smooth, &count) / before : 0;
  terms->real_divergence = fmin(fmax((left - NOISE_SURVIVES) / (FLOW_SURVIVES - NOISE_SURVIVES), 0), 1);
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    terms->across[cell].stretch = -terms->real_divergence * smooth[cell];
  return SVE_OK;
}

/* The choice between the linear and the quadratic field's divergence is made again, now that -s is known. */
static void correct_dilation(sve_terms *terms)
{
  const sve_mesh *mesh = terms->flow->mesh;
  double sums[2] = {0};
  for (int64_t cell = 0; terms->flow->hat_gradients && cell < mesh->n_cells; ++cell) {
    const double divergence = sve_trace(2, &terms->gradient[4 * cell]);
    const double weight = sve_owns(mesh, SVE_AT_CELLS, cell) ? mesh->trust[cell] : 0;
    sums[0] += weight * pow(divergence + terms->across[cell].stretch, 2);
    sums[1] += weight * pow(terms->dilation[cell] - divergence, 2);
  }
  sve_sum_ranks(mesh, 2, sums);
  if (sve_is_round(&terms->axis) || terms->real_divergence > 0)
    sve_choose_dilation(terms, sums[0], sums[1]);
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    terms->dilation[cell] += terms->across[cell].stretch;
}

sve_status sve_across_motion(sve_context *context, sve_pool *scratch, sve_terms *terms,
                             const sve_frame *frame)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const bool round = sve_is_round(&frame->axis);
  terms->axis = frame->axis;
  terms->across = NULL;
  terms->real_divergence = 0;
  if (!round && (!frame->across || frame->plain))
    return SVE_OK;
  if (!terms->across_storage && !(terms->across_storage = SVE_TAKE(&terms->pool, mesh->n_cells, sve_across)))
    return sve_out_of_memory(context, (double)mesh->n_cells * sizeof(sve_across));
  terms->across = terms->across_storage;
  const cell_value *w =
      frame->across ? differentiate(scratch, terms->flow, terms->flow->location, frame->across) : NULL;
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const cell_value own = w ? w[cell] : (cell_value){0};
    terms->across[cell] = (sve_across){.velocity = own.mean,
                                       .shear = {own.gradient[0], own.gradient[1]},
                                       .curl = {own.gradient[0], own.gradient[1]}};
  }
  if (round)
    move_round_axis(terms, w);
  else
    SVE_TRY(stretch_plane(context, scratch, terms));
  correct_dilation(terms);
  return SVE_OK;
}

/* f gains rho R_xr / r along the axis, and rho (R_rr - R_ww) / r away from it. A measurement in the plane
 * lacks R_ww, and R_rr stands in for it: the two are equal on the axis. */
static sve_status add_reynolds_stress(sve_context *context, sve_pool *scratch, sve_terms *terms,
                                      const sve_frame *frame)
{
  const int64_t n = terms->flow->mesh->n_cells;
  const double *along = terms->axis.direction, outward[2] = {-along[1], along[0]};
  double *given = SVE_TAKE(scratch, 3 * n, double), *parts = SVE_TAKE(scratch, 2 * n, double);
  SVE_TRY(sve_pool_check(context, scratch));
  if (frame->covariance_across)
    sve_flow_cell_means(terms->flow, 3, frame->covariance_across, given);
  for (int64_t cell = 0; cell < n; ++cell) {
    const double *planar = &terms->reynolds[4 * cell];
    const double pull[2] = {sve_dot(2, planar, outward), sve_dot(2, planar + 2, outward)};
    double *across = terms->across[cell].reynolds;
    for (int k = 0; k < 3; ++k)
      across[k] = terms->density * given[3 * cell + k];
    across[2] = frame->covariance_across ? across[2] : sve_dot(2, pull, outward);
    parts[cell] = sve_dot(2, pull, along);
    parts[n + cell] = sve_dot(2, pull, outward) - across[2];
  }
  for (int k = 0; k < 2; ++k) {
    const cell_value *part = differentiate(scratch, terms->flow, SVE_AT_CELLS, &parts[k * n]);
    SVE_TRY(sve_pool_check(context, scratch));
    for (int64_t cell = 0; cell < n; ++cell)
      for (int j = 0; j < 2; ++j)
        terms->force[2 * cell + j] +=
            over_radius(terms, cell, part[cell].mean, part[cell].gradient) * (k ? outward : along)[j];
  }
  return SVE_OK;
}

sve_status sve_across_forces(sve_context *context, sve_pool *scratch, sve_terms *terms,
                             const sve_frame *frame)
{
  if (!terms->across)
    return SVE_OK;
  const sve_mesh *mesh = terms->flow->mesh;
  const bool round = sve_is_round(&terms->axis);
  double *values = SVE_TAKE(scratch, mesh->n_cells, double);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    values[cell] =
        round ? terms->gradient[4 * cell + 2] - terms->gradient[4 * cell + 1] : terms->across[cell].stretch;
  sve_fill_halo(mesh, SVE_AT_CELLS, 1, values);
  sve_fill_halo(mesh, SVE_AT_CELLS, 1, terms->viscosity);
  const cell_value *source = differentiate(scratch, terms->flow, SVE_AT_CELLS, values);
  const cell_value *viscosity = differentiate(scratch, terms->flow, SVE_AT_CELLS, terms->viscosity);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    sve_across *across = &terms->across[cell];
    const double curl = round ? over_radius(terms, cell, source[cell].mean, source[cell].gradient) : 0;
    for (int j = 0; j < 2; ++j) {
      across->force[j] =
          -terms->viscosity[cell] * (round ? curl * terms->axis.direction[j] : source[cell].gradient[j]);
      across->force_of_slope[j] = -2 * across->stretch * viscosity[cell].gradient[j];
      terms->force[2 * cell + j] -= across->force[j] + across->force_of_slope[j];
    }
  }
  sve_fill_halo(mesh, SVE_AT_CELLS, sizeof(sve_across) / sizeof(double), (double *)terms->across);
  return round && terms->reynolds ? add_reynolds_stress(context, scratch, terms, frame) : SVE_OK;
}

/* The recovered stress in the plane is a planar deviator less p, and that across it is -p. */
void sve_across_stress(const sve_terms *terms, int64_t cell, bool recovered, double stress[9])
{
  const sve_across *across = &terms->across[cell];
  const double mu = terms->viscosity[cell];
  const bool turbulent = recovered && terms->reynolds && sve_is_round(&terms->axis);
  const double excess = turbulent ? across->reynolds[2] - sve_trace(2, &terms->reynolds[4 * cell]) / 2 : 0;
  stress[8] = 2 * mu * across->stretch - 2 * excess / 3;
  stress[0] = stress[4] = recovered ? -stress[8] / 2 : 0;
  stress[1] = stress[3] = 0;
  for (int j = 0; j < 2; ++j)
    stress[3 * j + 2] = stress[6 + j] = mu * across->shear[j] - (turbulent ? across->reynolds[j] : 0);
}
