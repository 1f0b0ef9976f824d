/* The sve_single_steps of one width: van der Vorst's BiCGStab, preconditioned from the right. It takes a
 * third of the products that MINRES takes with a diagonal preconditioner. A system's multiply() and
 * precondition() are defined beside it. */
#ifndef SVE_LINALG_SINGLE_ITERATION_H
#define SVE_LINALG_SINGLE_ITERATION_H

#include "linalg/single/cycle.h"

#include <math.h>

/* It is called only on what precondition() has just given. */
static void multiply(const sve_single_block *block, const lanes *x, lanes *y);
static void precondition(const sve_single_block *block, const lanes *residual, lanes *z, lanes *energy);

/* A pass ends after this many iterations, or after that many with no new least residual. */
enum { MOST_ITERATIONS = 100, PATIENCE = 15 };

typedef struct {
  const sve_single_block *block;
  int d;
  int64_t split; /* Where the pressure starts. */
  lanes *x, *r, *shadow, *p, *v, *z, *t;
  lanes alpha, omega, beta;
  double factors[2][SVE_LANES]; /* To or from double precision, for w and for p. */
} iteration;

static iteration open_block(const sve_single_block *block)
{
  const int d = block->system->dimension;
  const int64_t stride =
      ((const lanes *)block->residual - (const lanes *)block->vectors) / (SVE_SINGLE_VECTORS - 2);
  lanes *first = block->vectors;
  return (iteration){.block = block,
                     .d = d,
                     .split = block->system->n_w * d,
                     .x = first,
                     .r = first + stride,
                     .shadow = first + 2 * stride,
                     .p = first + 3 * stride,
                     .v = first + 4 * stride,
                     .z = first + 5 * stride,
                     .t = first + 6 * stride};
}

/* The kernels copy the state, so that the compiler knows that their stores leave it alone. */
#define VECTOR_KERNEL(name) SVE_CLONED void name(const void *data, sve_range range, lanes *sums)
#define OPEN_STATE                                                                                           \
  const iteration s = *(const iteration *)data;                                                              \
  (void)sums
#define EACH_UNKNOWN(k) for (int64_t k = range.begin; k < range.end; ++k) /* NOLINT */

SVE_CLONED void measure_residual(const iteration *s, sve_range range, double *sizes)
{
  double sums[SVE_LANES] = {0};
  EACH_UNKNOWN(k)
  SVE_EACH (w, SVE_LANES)
    sums[w] += fabs(s->block->residual[k * SVE_LANES + w]) * s->factors[k >= s->split][w];
  sve_store(SVE_LANES, sums, sizes);
}

VECTOR_KERNEL(round_residual)
{
  OPEN_STATE;
  const double *residual = s.block->residual;
  EACH_UNKNOWN(k)
  SVE_EACH (w, SVE_LANES)
    LANE(s.r[k], w) = (float)(residual[k * SVE_LANES + w] * s.factors[k >= s.split][w]);
}

VECTOR_KERNEL(add_correction)
{
  OPEN_STATE;
  double *solution = s.block->solution;
  EACH_UNKNOWN(k)
  SVE_EACH (w, SVE_LANES)
    solution[k * SVE_LANES + w] += LANE(s.x[k], w) * s.factors[k >= s.split][w];
}

/* The shadow residual is the first z, with the sign that makes its product with r a norm. */
VECTOR_KERNEL(begin_pass)
{
  OPEN_STATE;
  lanes rho = zero;
  EACH_UNKNOWN(k)
  {
    s.x[k] = zero;
    s.p[k] = s.r[k];
    rho += s.r[k] * (s.shadow[k] = k < s.split ? s.z[k] : -s.z[k]);
  }
  sums[0] = rho;
}

VECTOR_KERNEL(project_v)
{
  OPEN_STATE;
  lanes sum = zero;
  EACH_UNKNOWN(k)
  sum += s.shadow[k] * s.v[k];
  sums[0] = sum;
}

VECTOR_KERNEL(take_first_half)
{
  OPEN_STATE;
  EACH_UNKNOWN(k)
  {
    s.x[k] += s.alpha * s.z[k];
    s.r[k] -= s.alpha * s.v[k];
  }
}

/* omega minimises the residual with the weights of the diagonal, which have the right units in every row. */
VECTOR_KERNEL(project_t)
{
  OPEN_STATE;
  const float *pivots = s.block->system->laplacian.levels->inverse_pivots,
              *per_volume = s.block->system->per_volume;
  lanes along = zero, square = zero, of_r = zero, of_t = zero;
  EACH_UNKNOWN(k)
  {
    const lanes weighted =
        (k >= s.split ? per_volume[k - s.split] : pivots[s.d == 3 ? k / 3 : k / 2]) * s.t[k];
    along += weighted * s.r[k];
    square += weighted * s.t[k];
    of_r += s.shadow[k] * s.r[k];
    of_t += s.shadow[k] * s.t[k];
  }
  sums[0] = along;
  sums[1] = square;
  sums[2] = of_r;
  sums[3] = of_t;
}

VECTOR_KERNEL(take_second_half)
{
  OPEN_STATE;
  EACH_UNKNOWN(k)
  {
    s.x[k] += s.omega * s.z[k];
    const lanes r = s.r[k] -= s.omega * s.t[k];
    s.p[k] = r + s.beta * (s.p[k] - s.omega * s.v[k]);
  }
}

static void cycle(const sve_hierarchy *hierarchy, float *x, float *work)
{
  lanes energy = zero;
  run_cycle(hierarchy, 1, (lanes *)x, (lanes *)x, (lanes *)work, &energy, NULL);
}

static void start(const sve_single_block *block, double *scales, double *norms)
{
  iteration s = open_block(block);
  const double per_volume = pow(block->system->unit, -s.d), per_area = per_volume * block->system->unit;
  double sizes[N_CHUNKS][SVE_LANES];
  for (int w = 0; w < SVE_LANES; ++w) {
    s.factors[0][w] = per_area;
    s.factors[1][w] = per_volume;
  }
#pragma omp parallel for if (is_large(block->n))
  for (int k = 0; k < N_CHUNKS; ++k)
    measure_residual(&s, sve_range_part(block->n, k, N_CHUNKS), sizes[k]);
  for (int w = 0; w < SVE_LANES; ++w) {
    double mean = 0;
    for (int k = 0; k < N_CHUNKS && scales[w] != 0; ++k)
      mean += sizes[k][w] / (double)block->n;
    scales[w] = mean;
    for (int part = 0; part < 2; ++part)
      s.factors[part][w] = mean == 0 ? 0 : s.factors[part][w] / mean;
  }
  lanes energy;
  for_chunks(round_residual, &s, block->n, 0, NULL);
  precondition(block, s.r, s.z, &energy);
  for (int w = 0; w < SVE_LANES; ++w)
    norms[w] = scales[w] * sqrt((double)LANE(energy, w));
}

/* A frame that is not running, or whose method breaks down, takes steps of zero from then on. */
static float step_length(bool *running, double value)
{
  *running = *running && isfinite((float)value);
  return *running ? (float)value : 0;
}

static sve_status iterate(sve_context *context, const sve_single_block *block, const double *scales,
                          const double *goals, int *iterations)
{
  iteration s = open_block(block);
  lanes rho = zero, energy;
  bool running[SVE_LANES], any = true;
  double first[SVE_LANES] = {0}, least[SVE_LANES] = {0};
  int least_at[SVE_LANES] = {0};
  for (int w = 0; w < SVE_LANES; ++w)
    running[w] = scales[w] != 0;
  for_chunks(begin_pass, &s, block->n, 1, &rho);
  for (int count = 0; any; ++count) {
    lanes sigma = zero, sums[MAX_SUMS] = {0};
    if (count > 0)
      precondition(block, s.p, s.z, &energy);
    multiply(block, s.z, s.v);
    for_chunks(project_v, &s, block->n, 1, &sigma);
    for (int w = 0; w < SVE_LANES; ++w)
      LANE(s.alpha, w) = step_length(&running[w], (double)LANE(rho, w) / LANE(sigma, w));
    for_chunks(take_first_half, &s, block->n, 0, NULL);
    precondition(block, s.r, s.z, &energy);
    multiply(block, s.z, s.t);
    for_chunks(project_t, &s, block->n, MAX_SUMS, sums);
    double done = 1;
    any = false;
    for (int w = 0; w < SVE_LANES; ++w) {
      const double norm = scales[w] * sqrt((double)LANE(energy, w)), before = LANE(rho, w);
      iterations[w] += running[w];
      const double omega = LANE(s.omega, w) =
          step_length(&running[w], (double)LANE(sums[0], w) / LANE(sums[1], w));
      LANE(rho, w) = (float)(LANE(sums[2], w) - omega * LANE(sums[3], w));
      first[w] = count == 0 ? norm : first[w];
      if (count == 0 || norm < least[w]) {
        least[w] = norm;
        least_at[w] = count;
      }
      running[w] = running[w] && norm > goals[w] && count < MOST_ITERATIONS && count < least_at[w] + PATIENCE;
      LANE(s.beta, w) = step_length(&running[w], LANE(rho, w) / before * LANE(s.alpha, w) / omega);
      any |= running[w];
      if (running[w])
        done = fmin(done, fmax(0, log(least[w] / first[w]) / log(goals[w] / first[w])));
    }
    for_chunks(take_second_half, &s, block->n, 0, NULL);
    SVE_TRY(sve_progress(context, "Iterating", done));
  }
  for (int w = 0; w < SVE_LANES; ++w) {
    s.factors[0][w] = scales[w] * block->system->unit;
    s.factors[1][w] = scales[w];
  }
  for_chunks(add_correction, &s, block->n, 0, NULL);
  return SVE_OK;
}

#endif
