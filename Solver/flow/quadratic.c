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

/* u and du/dt take the same steps, so their components lie side by side in d - 1 vectors of four: in 2D both
 * in one, and in 3D one in each. */
#define LANE(d, vectors, rate, i) ((d) == 2 ? (vectors)[0][2 * (rate) + (i)] : (vectors)[rate][i])

typedef struct {
  const sve_terms *terms;
  sve_four *values;    /* d - 1 at each point. */
  sve_four *gradients; /* At the points, in pairs, which is what ranks can share. */
  /* The same in the cells of a distributed mesh, else NULL: values at the halo's rim may be cut short. */
  sve_four *in_cells;
} point_fields;

/* Where gradients of n entries have the slope of vector v along x_j. */
SVE_KERNEL int64_t place_of(int d, int64_t n, int64_t entry, int v, int j)
{
  return d == 2 ? 2 * entry + j : 2 * (j * n + entry) + v;
}

SVE_KERNEL sve_four *gradient_at(int d, const point_fields *fields, int64_t point, int v, int j)
{
  return &fields->gradients[place_of(d, fields->terms->flow->mesh->n_points, point, v, j)];
}

static void share_gradients(const sve_mesh *mesh, sve_location location, sve_four *gradients)
{
  for (int j = 0; j < (mesh->dimension == 2 ? 1 : 3); ++j)
    sve_fill_halo(mesh, (int)location, 8, (double *)&gradients[2 * j * sve_mesh_count(mesh, location)]);
}

/* Of vector v's linear field. */
SVE_KERNEL void cell_gradient(int d, const point_fields *fields, int v, int64_t cell, sve_four gradient[3])
{
  const int64_t *points = &fields->terms->flow->mesh->cell_points[cell * (d + 1)];
  const double *hats = &fields->terms->flow->hat_gradients[cell * d * d];
  SVE_EACH (a, d) {
    const sve_four rise =
        fields->values[points[a + 1] * (d - 1) + v] - fields->values[points[0] * (d - 1) + v];
    SVE_EACH (j, d)
      gradient[j] = a == 0 ? hats[j] * rise : gradient[j] + hats[a * d + j] * rise;
  }
}

SVE_KERNEL void keep_gradient(int d, const point_fields *fields, int64_t cell)
{
  SVE_EACH (v, d - 1) {
    sve_four gradient[3];
    cell_gradient(d, fields, v, cell, gradient);
    SVE_EACH (j, d)
      fields->in_cells[place_of(d, fields->terms->flow->mesh->n_cells, cell, v, j)] = gradient[j];
  }
}

SVE_KERNEL void recover_gradient(int d, const point_fields *fields, int64_t point)
{
  const sve_recovery_patch patch = fields->terms->flow->recovery.patches[point];
  sve_four sums[2][3] = {{{0}}};
  for (int64_t k = 0; k < patch.count; ++k)
    SVE_EACH (v, d - 1) {
      sve_four gradient[3];
      if (fields->in_cells)
        SVE_EACH (j, d)
          gradient[j] =
              fields->in_cells[place_of(d, fields->terms->flow->mesh->n_cells, patch.cells[k], v, j)];
      else
        cell_gradient(d, fields, v, patch.cells[k], gradient);
      SVE_EACH (j, d)
        sums[v][j] += patch.weights[k] * gradient[j];
    }
  SVE_EACH (v, d - 1)
    SVE_EACH (j, d)
      *gradient_at(d, fields, point, v, j) = sums[v][j];
}

SVE_CLONED void recover_gradients(const point_fields *fields, const double *rate)
{
  const sve_mesh *mesh = fields->terms->flow->mesh;
  const double *u = fields->terms->point_velocity;
#pragma omp parallel for if (mesh->n_points > 8192)
  for (int64_t p = 0; p < mesh->n_points; ++p)
    if (mesh->dimension == 2) {
      fields->values[p] = (sve_four){u[2 * p], u[2 * p + 1], rate[2 * p], rate[2 * p + 1]};
    } else {
      fields->values[2 * p] = (sve_four){u[3 * p], u[3 * p + 1], u[3 * p + 2]};
      fields->values[2 * p + 1] = (sve_four){rate[3 * p], rate[3 * p + 1], rate[3 * p + 2]};
    }
  if (fields->in_cells) {
    for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
      SVE_IN_DIMENSION(mesh->dimension, keep_gradient, fields, cell);
    share_gradients(mesh, SVE_AT_CELLS, fields->in_cells);
  }
#pragma omp parallel for if (mesh->n_points > 4096)
  for (int64_t p = 0; p < mesh->n_points; ++p)
    SVE_IN_DIMENSION(mesh->dimension, recover_gradient, fields, p);
  share_gradients(mesh, SVE_AT_POINTS, fields->gradients);
}

/* Cell means, of the linear field and of the quadratic one. */
typedef struct {
  sve_four linear[2], linear_gradient[3][2], quadratic[2], gradient[3][2];
  sve_four rough[3][2]; /* The gradient less the mean of that at the points. */
  sve_four covariance;  /* Of G u over the cell, with G the gradient. */
} cell_means;

/* The bubbles are those of elements/bubbles.h. */
SVE_KERNEL void find_means(int d, const point_fields *fields, int v, int64_t cell, cell_means *means)
{
  const sve_mesh *mesh = fields->terms->flow->mesh;
  const int64_t *points = &mesh->cell_points[cell * (d + 1)];
  const double *hats = &fields->terms->flow->hat_gradients[cell * d * d], share = 1.0 / (d + 1);
  sve_four linear[3], mean = {0}, rises[4] = {{0}}, rise = {0}, sums[3] = {{0}}, covariance = {0};
  cell_gradient(d, fields, v, cell, linear);
  SVE_EACH (a, d + 1)
    mean += share * fields->values[points[a] * (d - 1) + v];
  SVE_EACH (a, d + 1) {
    const sve_four excess = fields->values[points[a] * (d - 1) + v] - mean;
    SVE_EACH (j, d) {
      const sve_four gradient = *gradient_at(d, fields, points[a], v, j);
      rises[a] += (mesh->points[points[a] * d + j] - mesh->centers[cell * d + j]) * gradient;
      sums[j] += gradient;
      covariance += excess[j] * gradient;
    }
    rise += rises[a];
  }
  means->linear[v] = mean;
  means->quadratic[v] = mean - share / 2 * rise;
  SVE_EACH (j, d) {
    sve_four bend = {0};
    SVE_EACH (a, d)
      bend += hats[a * d + j] * (rises[a + 1] - rises[0]);
    means->linear_gradient[j][v] = linear[j];
    means->gradient[j][v] = linear[j] - 0.5 * bend + share / 2 * sums[j];
    means->rough[j][v] = means->gradient[j][v] - share * sums[j];
  }
  if (v == 0)
    means->covariance = covariance * (share / (d + 2));
}

enum { DIVERGENCE, GAP, ROOTS, RATE_ROOTS, TRUST, N_SUMS };

/* The mean of G u is the product of the means, plus their covariance. Thin cells of noisy data stay linear: a
 * bubble's noise grows with the long edge, and is divided by the height. So they are visited again, once the
 * noise is known. */
SVE_KERNEL void refine_cell(int d, const point_fields *fields, bool again, int64_t cell, double sums[N_SUMS])
{
  const sve_terms *terms = fields->terms;
  const sve_mesh *mesh = terms->flow->mesh;
  const bool refined = sve_cell_keeps_to_itself(mesh, cell);
  const double trust = mesh->trust[cell], weight = terms->flow->root_weights[cell];
  const double linear_part = !refined ? 1 : again ? terms->noise.model.strength * (1 - trust) : 0;
  cell_means means;
  SVE_EACH (v, d - 1)
    find_means(d, fields, v, cell, &means);
  if (linear_part > 0) {
    sve_four linear = {0}, quadratic = means.covariance;
    SVE_EACH (j, d) {
      linear += means.linear[0][j] * means.linear_gradient[j][0];
      quadratic += means.quadratic[0][j] * means.gradient[j][0];
    }
    SVE_EACH (i, d)
      terms->force[cell * d + i] = linear_part * (linear[i] + LANE(d, means.linear, 1, i)) +
                                   (1 - linear_part) * (quadratic[i] + LANE(d, means.quadratic, 1, i));
    SVE_EACH (j, d)
      means.gradient[j][0] =
          linear_part * means.linear_gradient[j][0] + (1 - linear_part) * means.gradient[j][0];
  } else {
    sve_four carried = means.covariance;
    SVE_EACH (j, d)
      carried += means.quadratic[0][j] * means.gradient[j][0];
    SVE_EACH (i, d)
      terms->force[cell * d + i] = carried[i] + LANE(d, means.quadratic, 1, i);
  }
  double dilation = 0, divergence = 0, rough[2] = {0};
  SVE_EACH (i, d) {
    terms->velocity[cell * d + i] = means.linear[0][i];
    SVE_EACH (j, d)
      terms->gradient[(cell * d + i) * d + j] = means.gradient[j][0][i];
    dilation += means.linear_gradient[i][0][i];
    divergence += means.gradient[i][0][i];
    SVE_EACH (rate, 2)
      rough[rate] += LANE(d, means.rough[i], rate, i);
  }
  terms->dilation[cell] = dilation;
  if (!refined || !sve_owns(mesh, SVE_AT_CELLS, cell))
    return;
  const double settled = again || trust == 1 ? trust : 0;
  sums[DIVERGENCE] += settled * divergence * divergence;
  sums[GAP] += settled * (dilation - divergence) * (dilation - divergence);
  sums[ROOTS] += weight * sqrt(fabs(rough[0]));
  sums[RATE_ROOTS] += weight * sqrt(fabs(rough[1]));
  sums[TRUST] += trust;
}

SVE_KERNEL void refine_range(int d, const point_fields *fields, bool again, sve_range cells,
                             double totals[N_SUMS])
{
  const double *trust = fields->terms->flow->mesh->trust;
  double sums[N_SUMS] = {0};
  for (int64_t cell = cells.begin; cell < cells.end; ++cell)
    if (!again || trust[cell] != 1)
      refine_cell(d, fields, again, cell, sums);
  sve_store(N_SUMS, sums, totals);
}

SVE_CLONED void refine_cells(const point_fields *fields, bool again, double sums[N_SUMS])
{
  const sve_mesh *mesh = fields->terms->flow->mesh;
#pragma omp parallel reduction(+ : sums[:N_SUMS]) if (mesh->n_cells > 8192)
  SVE_IN_DIMENSION(mesh->dimension, refine_range, fields, again, sve_thread_range(mesh->n_cells), sums);
  sve_sum_ranks(mesh, N_SUMS, sums);
}

/* z is to cancel the divergence of the linear field, which is the one that a viewer shows. But where the
 * `real` one of the quadratic field is less than the `gap` between the two (both sums of squares), the linear
 * field's is an error of interpolation, and z would turn it into pressure. */
void sve_choose_dilation(sve_terms *terms, double real, double gap)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const int d = mesh->dimension;
  const double share = gap > 0 ? 1 / (1 + (real / gap) * (real / gap)) : 0;
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    terms->dilation[cell] +=
        share * (SVE_IN_DIMENSION(d, sve_trace, &terms->gradient[cell * d * d]) - terms->dilation[cell]);
}

sve_status sve_quadratic_kinematics(sve_context *context, sve_pool *scratch, sve_terms *terms,
                                    const sve_frame *frame, const double *rate)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const int d = mesh->dimension;
  const point_fields fields = {terms, SVE_ROOM(scratch, mesh->n_points * (d - 1), sve_four),
                               SVE_ROOM(scratch, mesh->n_points * (d - 1) * d, sve_four),
                               mesh->halo ? SVE_ROOM(scratch, mesh->n_cells * (d - 1) * d, sve_four) : NULL};
  SVE_TRY(sve_pool_check(context, scratch));
  recover_gradients(&fields, rate);
  double sums[N_SUMS] = {0}, thin[N_SUMS] = {0};
  refine_cells(&fields, false, sums);
  sve_terms_find_noise(terms, frame, sve_simplex_roughness(mesh, sums[ROOTS], sums[TRUST]));
  if (sve_window_is_unsteady(&frame->window) && terms->noise.model.strength > 0)
    terms->noise.model.rate_deviation = sve_simplex_roughness(mesh, sums[RATE_ROOTS], sums[TRUST]).deviation;
  refine_cells(&fields, true, thin);
  sve_choose_dilation(terms, sums[DIVERGENCE] + thin[DIVERGENCE], sums[GAP] + thin[GAP]);
  return SVE_OK;
}
