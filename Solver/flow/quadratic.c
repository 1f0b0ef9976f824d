#include "flow/quadratic.h"

#include "elements/bubbles.h"
#include "flow/nodal.h"
#include "flow/time_weights.h"
#include "mesh/halo/halo.h"

/* The mean over the given points around x of (G_a - G) (x - x_a) / 2. */
SVE_KERNEL void complete_point(int d, const sve_mesh *mesh, const double *gradients, double *vectors,
                               int64_t point)
{
  double sum[3] = {0}, count = 0;
  for (int64_t k = mesh->point_start[point]; k < mesh->point_start[point + 1]; ++k)
    for (int a = 0; a <= d; ++a) {
      const int64_t other = mesh->cell_points[mesh->point_cells[k] * (d + 1) + a];
      if (other >= mesh->n_points - mesh->n_added_points ||
          mesh->point_region[other] != mesh->point_region[point])
        continue;
      for (int e = 0; e < d * d; ++e)
        sum[e / d] += (gradients[other * d * d + e] - gradients[point * d * d + e]) *
                      (mesh->points[point * d + e % d] - mesh->points[other * d + e % d]);
      count += 1;
    }
  for (int i = 0; i < d && count > 0; ++i)
    vectors[point * d + i] += sum[i] / (2 * count);
}

sve_status sve_quadratic_complete(sve_context *context, sve_pool *scratch, sve_terms *terms, double *vectors)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const int d = mesh->dimension;
  if (!sve_has_added_points(mesh))
    return SVE_OK;
  double *gradients = SVE_TAKE(scratch, mesh->n_points * d * d, double);
  SVE_TRY(sve_pool_check(context, scratch));
  sve_simplex_gradients(terms->flow, vectors, terms->viscous_stress); /* That is filled later. */
  sve_fill_halo(mesh, SVE_AT_CELLS, d * d, terms->viscous_stress);
  sve_flow_recover(terms->flow, d * d, terms->viscous_stress, gradients);
#pragma omp parallel for if (mesh->n_added_points > 2048)
  for (int64_t point = mesh->n_points - mesh->n_added_points; point < mesh->n_points; ++point)
    SVE_IN_DIMENSION(d, complete_point, mesh, gradients, vectors, point);
  sve_fill_halo(mesh, SVE_AT_POINTS, d, vectors);
  return SVE_OK;
}

/* u and du/dt take the same steps, so they lie side by side at the points. */
typedef struct {
  const sve_terms *terms;
  double *values, *gradients;
} point_fields;

SVE_KERNEL void join_fields(int d, const double *u, const double *rate, sve_range points, double *values)
{
  for (int64_t p = points.begin; p < points.end; ++p) {
    sve_scale(d, false, 1, &u[p * d], &values[2 * p * d]);
    sve_scale(d, false, 1, &rate[p * d], &values[(2 * p + 1) * d]);
  }
}

enum { DIVERGENCE, GAP, ROOTS, RATE_ROOTS, TRUST, N_SUMS };

/* Thin cells of noisy data stay linear: a bubble's noise grows with the long edge, and is divided by the
 * height. So do those where regions touch. */
SVE_KERNEL void straighten(int d, const sve_terms *terms, sve_entries cells, sve_quadratics *q,
                           sve_four *force, sve_four *gradient)
{
  const sve_mesh *mesh = terms->flow->mesh;
  sve_four part;
  SVE_EACH (lane, 4)
    part[lane] = sve_cell_keeps_to_itself(mesh, cells.at[lane])
                     ? terms->noise.model.strength * (1 - mesh->trust[cells.at[lane]])
                     : 1;
  SVE_EACH (i, d) {
    sve_four linear = q->linear_mean[d + i], slope;
    SVE_EACH (j, d) {
      sve_linear_slope(d, q->hats, q->values, i, j, &slope);
      linear += q->linear_mean[j] * slope;
      gradient[i * d + j] = part * slope + (1 - part) * gradient[i * d + j];
    }
    force[i] = part * linear + (1 - part) * force[i];
  }
}

/* The mean of G u is the product of the means, plus their covariance. Irregular cells are visited `again`,
 * once the noise is known. */
SVE_KERNEL void refine(int d, bool again, const point_fields *fields, sve_four sums[N_SUMS],
                       sve_entries cells)
{
  const sve_terms *terms = fields->terms;
  const sve_flow *flow = terms->flow;
  const double share = 1.0 / (d + 1);
  sve_quadratics q;
  sve_find_quadratics(d, 2 * d, flow->mesh, flow->hat_gradients, fields->values, fields->gradients, cells,
                      &q);
  sve_four force[3], gradient[9], dilation = {0}, rough[2] = {{0}}, slope, weight, trust;
  SVE_EACH (i, d) {
    force[i] = q.mean[d + i] + share / (d + 2) * q.covariance[i];
    SVE_EACH (j, d)
      force[i] += q.mean[j] * (gradient[i * d + j] = q.gradient[j][i]);
    sve_linear_slope(d, q.hats, q.values, i, i, &slope);
    dilation += slope;
    SVE_EACH (rate, 2) /* The gradient less the mean of that at the points. */
      rough[rate] += q.gradient[i][rate * d + i] - share * q.slope_sums[i][rate * d + i];
  }
  if (again)
    straighten(d, terms, cells, &q, force, gradient);
  sve_scatter(d, force, cells, terms->force);
  sve_scatter(d, q.linear_mean, cells, terms->velocity);
  sve_scatter(d * d, gradient, cells, terms->gradient);
  sve_scatter(1, &dilation, cells, terms->dilation);

  sve_gather(1, flow->root_weights, cells, &weight);
  sve_gather(1, flow->mesh->trust, cells, &trust);
  sve_clear_spare(cells, &weight);
  const sve_four divergence = SVE_TRACES(d, gradient),
                 settled = SVE_WHERE(weight > 0, again ? trust : SVE_WHERE(trust == 1, trust));
  sums[DIVERGENCE] += settled * divergence * divergence;
  sums[GAP] += settled * (dilation - divergence) * (dilation - divergence);
  if (again)
    return;
  SVE_EACH (rate, 2) {
    SVE_EACH (lane, 4)
      rough[rate][lane] = sqrt(fabs(rough[rate][lane]));
    sums[ROOTS + rate] += weight * rough[rate];
  }
}

SVE_KERNEL void refine_range(int d, const point_fields *fields, bool again, sve_range range,
                             double totals[N_SUMS])
{
  sve_four sums[N_SUMS] = {{0}};
  for (int64_t k = range.begin; again && k < range.end; k += 4)
    refine(d, true, fields, sums, sve_four_of(fields->terms->flow->irregular.cells, k, range.end));
  if (!again)
    SVE_BY_FOURS(range, refine, d, false, fields, sums);
  SVE_EACH (s, N_SUMS)
    totals[s] += SVE_SUM_OF_LANES(sums[s]);
}

SVE_CLONED void refine_cells(const point_fields *fields, bool again, double sums[N_SUMS])
{
  const sve_flow *flow = fields->terms->flow;
  const int64_t n = again ? flow->irregular.count : flow->mesh->n_cells;
#pragma omp parallel reduction(+ : sums[:N_SUMS]) if (n > SVE_PARALLEL_CELLS)
  SVE_IN_DIMENSION(flow->mesh->dimension, refine_range, fields, again, sve_thread_range(n), sums);
  sve_sum_ranks(flow->mesh, N_SUMS, sums);
}

SVE_KERNEL void blend_dilation(int d, const sve_terms *terms, double share, sve_entries cells)
{
  sve_four gradient[9], dilation;
  sve_gather(d * d, terms->gradient, cells, gradient);
  sve_gather(1, terms->dilation, cells, &dilation);
  dilation += share * (SVE_TRACES(d, gradient) - dilation);
  sve_scatter(1, &dilation, cells, terms->dilation);
}

SVE_CLONED void blend_dilations(const sve_terms *terms, double share, sve_range cells)
{
  SVE_BY_FOURS_IN(terms->flow->mesh->dimension, cells, blend_dilation, terms, share);
}

/* z is to cancel the divergence of the linear field, which is the one that a viewer shows. But where the
 * `real` one of the quadratic field is less than the `gap` between the two (both sums of squares), the linear
 * field's is an error of interpolation, and z would turn it into pressure. */
void sve_choose_dilation(sve_terms *terms, double real, double gap)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const double share = gap > 0 ? 1 / (1 + (real / gap) * (real / gap)) : 0;
#pragma omp parallel if (mesh->n_cells > SVE_PARALLEL_CELLS)
  blend_dilations(terms, share, sve_thread_range(mesh->n_cells));
}

sve_status sve_quadratic_kinematics(sve_context *context, sve_pool *scratch, sve_terms *terms,
                                    const sve_frame *frame, const double *rate)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const int d = mesh->dimension;
  const point_fields fields = {terms, SVE_ROOM(scratch, mesh->n_points * 2 * d, double),
                               SVE_ROOM(scratch, mesh->n_points * 2 * d * d, double)};
  SVE_TRY(sve_pool_check(context, scratch));
#pragma omp parallel if (mesh->n_points > SVE_PARALLEL_CELLS)
  SVE_IN_DIMENSION(d, join_fields, terms->point_velocity, rate, sve_thread_range(mesh->n_points),
                   fields.values);
  sve_fill_halo(mesh, SVE_AT_POINTS, 2 * d, fields.values);
  sve_point_gradients(mesh, &terms->flow->slopes, 2 * d, fields.values, fields.gradients);
  double sums[N_SUMS] = {[TRUST] = terms->flow->rooted_trust}, thin[N_SUMS] = {0};
  refine_cells(&fields, false, sums);
  sve_terms_find_noise(terms, frame, sve_simplex_roughness(mesh, sums[ROOTS], sums[TRUST]));
  if (sve_window_is_unsteady(&frame->window) && terms->noise.model.strength > 0)
    terms->noise.model.rate_deviation = sve_simplex_roughness(mesh, sums[RATE_ROOTS], sums[TRUST]).deviation;
  refine_cells(&fields, true, thin);
  sve_choose_dilation(terms, sums[DIVERGENCE] + thin[DIVERGENCE], sums[GAP] + thin[GAP]);
  return SVE_OK;
}
