/* Conjugate gradients on the pressure, for several fields at once. */
#include "estimators/taylor_hood/stokes.h"

#include <math.h>
#include <string.h>

enum { MAX_ITERATIONS = 2000 };
static const double tolerance = 1e-8;

typedef struct {
  sve_stokes *stokes;
  int width;
  double *residual, *direction, *work, *long_waves; /* Pressures. */
  double *response;                                 /* The velocity K^-1 B^T direction. */
  double *region_sums;                              /* width + 1 each: the last counts the unknowns. */
  double energy[SVE_TH_MAX_WIDTH], first_energy[SVE_TH_MAX_WIDTH];
} iteration;

static double dot(const iteration *it, int field, const double *x, const double *y)
{
  double sum = 0;
  for (int64_t k = field; k < it->stokes->space.pressure.count * it->width; k += it->width)
    sum += x[k] * y[k];
  return sum;
}

/* y += factor x, with a factor for each field. */
static void add_multiples(int64_t n, int width, const double *factor, const double *x, double *y)
{
  for (int64_t i = 0; i < n; ++i)
    for (int field = 0; field < width; ++field)
      y[i * width + field] += factor[field] * x[i * width + field];
}

/* Round-off leaves a net flow in each region, which no pressure could remove. */
static void balance_regions(iteration *it)
{
  const sve_th_space *space = &it->stokes->space;
  const int width = it->width;
  memset(it->region_sums, 0, (size_t)(space->mesh->n_regions * (width + 1)) * sizeof(double));
  for (int64_t i = 0; i < space->pressure.count; ++i)
    for (int field = 0; field <= width; ++field)
      it->region_sums[space->pressure_region[i] * (width + 1) + field] +=
          field < width ? it->residual[i * width + field] : 1;
  for (int64_t i = 0; i < space->pressure.count; ++i) {
    const double *sums = &it->region_sums[space->pressure_region[i] * (width + 1)];
    for (int field = 0; field < width; ++field)
      it->residual[i * width + field] -= sums[field] / sums[width];
  }
}

static sve_status update_direction(sve_context *context, iteration *it)
{
  const int64_t size = it->stokes->space.pressure.count * it->width;
  balance_regions(it);
  memcpy(it->work, it->residual, (size_t)size * sizeof(double));
  memcpy(it->long_waves, it->residual, (size_t)size * sizeof(double));
  SVE_TRY(sve_spd_solver_solve(context, it->stokes->mass, it->width, it->work));
  SVE_TRY(sve_spd_solver_solve(context, it->stokes->darcy, it->width, it->long_waves));
  for (int64_t k = 0; k < size; ++k)
    it->work[k] += it->long_waves[k];
  double beta[SVE_TH_MAX_WIDTH] = {0};
  for (int field = 0; field < it->width; ++field) {
    const double energy = dot(it, field, it->residual, it->work);
    beta[field] = it->energy[field] > 0 ? energy / it->energy[field] : 0;
    it->energy[field] = energy;
  }
  add_multiples(it->stokes->space.pressure.count, it->width, beta, it->direction, it->work);
  memcpy(it->direction, it->work, (size_t)size * sizeof(double));
  return SVE_OK;
}

/* By how much a field's residual has fallen. */
static double reduction(const iteration *it, int field)
{
  return it->first_energy[field] == 0 ? 0 : sqrt(fabs(it->energy[field] / it->first_energy[field]));
}

/* The residual is B w, so the pressure steps against the direction. */
static sve_status step(sve_context *context, iteration *it, double *velocity, double *pressure)
{
  const sve_th_space *space = &it->stokes->space;
  const int d = space->mesh->dimension, width = it->width;
  sve_th_gradient(space, width, it->direction, it->response);
  SVE_TRY(sve_spd_solver_solve(context, it->stokes->laplacian, d * width, it->response));
  sve_th_divergence(space, width, it->response, it->work);
  double alpha[SVE_TH_MAX_WIDTH] = {0};
  for (int field = 0; field < width; ++field)
    if (reduction(it, field) > tolerance)
      alpha[field] = -it->energy[field] / dot(it, field, it->direction, it->work);
  add_multiples(space->pressure.count, width, alpha, it->direction, pressure);
  add_multiples(space->pressure.count, width, alpha, it->work, it->residual);
  add_multiples(space->n_free * d, width, alpha, it->response, velocity);
  return update_direction(context, it);
}

static sve_status iterate(sve_context *context, iteration *it, double *velocity, double *pressure)
{
  const sve_th_space *space = &it->stokes->space;
  const int stride = space->mesh->dimension * it->width;
  for (int64_t k = 0; k < space->n_free * stride; ++k)
    velocity[k] = -velocity[k];
  SVE_TRY(sve_spd_solver_solve(context, it->stokes->laplacian, stride, velocity));
  sve_th_divergence(space, it->width, velocity, it->residual);
  SVE_TRY(update_direction(context, it));
  memcpy(it->first_energy, it->energy, sizeof it->energy);
  for (int count = 0;; ++count) {
    double worst = 0;
    for (int field = 0; field < it->width; ++field)
      worst = fmax(worst, isfinite(it->energy[field]) ? reduction(it, field) : INFINITY);
    if (worst <= tolerance)
      return SVE_OK;
    if (isinf(worst) || count == MAX_ITERATIONS)
      return sve_fail(context, SVE_ERR_CONVERGENCE,
                      "The Stokes problem did not converge: its residual is %.1e of the first after %d "
                      "iterations. Look for nearly flat cells and for huge values in the data.",
                      worst, count);
    SVE_TRY(sve_progress(context, "Solving the Stokes problem", fmax(0, log(worst) / log(tolerance))));
    SVE_TRY(step(context, it, velocity, pressure));
  }
}

sve_status sve_stokes_solve(sve_context *context, sve_stokes *stokes, int width, double *velocity,
                            double *pressure)
{
  const sve_th_space *space = &stokes->space;
  const int64_t size = space->pressure.count * width;
  sve_pool scratch = {0};
  iteration it = {.stokes = stokes, .width = width};
  it.residual = SVE_TAKE(&scratch, size, double);
  it.direction = SVE_TAKE(&scratch, size, double);
  it.work = SVE_TAKE(&scratch, size, double);
  it.long_waves = SVE_TAKE(&scratch, size, double);
  it.response = SVE_TAKE(&scratch, space->velocity.count * space->mesh->dimension * width, double);
  it.region_sums = SVE_TAKE(&scratch, space->mesh->n_regions * (width + 1), double);
  sve_status status = sve_pool_check(context, &scratch);
  if (status == SVE_OK)
    status = iterate(context, &it, velocity, pressure);
  sve_pool_release(&scratch);
  return status;
}
