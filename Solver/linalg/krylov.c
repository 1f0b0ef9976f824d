#include "linalg/krylov.h"

#include "base/kernel.h"

#include <math.h>
#include <string.h>

enum { LANES = SVE_KRYLOV_LANES, N_CHUNKS = 16, MAX_ITERATIONS = 1000, USUAL_ITERATIONS = 150 };

/* A number for each side, repeated to fill the lanes, so that a block is treated as one flat array. */
typedef double lanes[LANES];
static const lanes ones = {1, 1, 1, 1, 1, 1, 1, 1};

#define FOUR(from) (*(const sve_four *)(from))

/* Chunks start at a multiple of the lanes, and do not depend on the threads: neither do sums over them. */
static sve_range chunk(int64_t count, int k)
{
  const sve_range part = sve_range_part(count / LANES, k, N_CHUNKS);
  return (sve_range){part.begin * LANES, k == N_CHUNKS - 1 ? count : part.end * LANES};
}

SVE_CLONED void dot_chunk(sve_range range, const double *u, const double *v, double *result)
{
  sve_four low = {0}, high = {0};
  int64_t k = range.begin;
  for (; k + LANES <= range.end; k += LANES) {
    low += FOUR(u + k) * FOUR(v + k);
    high += FOUR(u + k + 4) * FOUR(v + k + 4);
  }
  ((sve_four *)result)[0] = low;
  ((sve_four *)result)[1] = high;
  for (; k < range.end; ++k)
    result[k % LANES] += u[k] * v[k];
}

static void dot(const sve_krylov *system, const double *u, const double *v, lanes result)
{
  const int64_t count = system->n * system->width;
  lanes parts[N_CHUNKS], sum = {0};
#pragma omp parallel for if (count > SVE_PARALLEL_GRAIN)
  for (int k = 0; k < N_CHUNKS; ++k)
    dot_chunk(chunk(count, k), u, v, parts[k]);
  for (int k = 0; k < N_CHUNKS * LANES; ++k)
    sum[k % system->width] += parts[k / LANES][k % LANES];
  for (int w = 0; w < LANES; ++w)
    result[w] = sum[w % system->width];
}

/* y = a y + b u + c v, where v may be NULL; then x += e y, unless x is NULL. */
typedef struct {
  double *y;
  const double *a, *u, *b, *v, *c;
  double *x;
  const double *e;
} update;

SVE_CLONED void update_chunk(sve_range range, update terms)
{
  int64_t k = range.begin;
  for (; k + 4 <= range.end; k += 4) {
    const int w = (int)(k & (LANES - 1));
    sve_four y = FOUR(terms.a + w) * FOUR(terms.y + k) + FOUR(terms.b + w) * FOUR(terms.u + k);
    if (terms.v)
      y += FOUR(terms.c + w) * FOUR(terms.v + k);
    *(sve_four *)(terms.y + k) = y;
    if (terms.x)
      *(sve_four *)(terms.x + k) += FOUR(terms.e + w) * y;
  }
  for (; k < range.end; ++k) {
    const int w = (int)(k % LANES);
    terms.y[k] = terms.a[w] * terms.y[k] + terms.b[w] * terms.u[k] + (terms.v ? terms.c[w] * terms.v[k] : 0);
    if (terms.x)
      terms.x[k] += terms.e[w] * terms.y[k];
  }
}

static void combine(const sve_krylov *system, update terms)
{
  const int64_t count = system->n * system->width;
#pragma omp parallel for if (count > SVE_PARALLEL_GRAIN)
  for (int k = 0; k < N_CHUNKS; ++k)
    update_chunk(chunk(count, k), terms);
}

typedef struct {
  int iteration;
  bool finished;
  bool solved[LANES];
  lanes first;
} monitor;

sve_status sve_fail_to_converge(sve_context *context, int iterations, double reached, double tolerance)
{
  return sve_fail(
      context, SVE_ERR_CONVERGENCE,
      "The iterative solver did not converge: after %d iterations the residual is %.2g of the first, and "
      "must be %.2g. Choose the direct solver, or check the mesh for cells that are nearly flat.",
      iterations, reached, tolerance);
}

/* Marks the sides that are solved. Slow convergence means that the residual hides more of the error, so the
 * tolerance then tightens. */
static sve_status watch(sve_context *context, const sve_krylov *system, monitor *state, const lanes residual)
{
  if (state->iteration == 0)
    memcpy(state->first, residual, sizeof state->first);
  const double slowness = fmax(1, (double)state->iteration / USUAL_ITERATIONS);
  double worst = 0;
  state->finished = true;
  for (int w = 0; w < LANES; ++w) {
    const double goal =
        fmax(system->tolerance / (slowness * slowness) * state->first[w], system->floor[w % system->width]);
    state->solved[w] |= isfinite(residual[w]) && residual[w] <= goal;
    if (state->solved[w])
      continue;
    state->finished = false;
    worst = isfinite(residual[w]) ? fmax(worst, residual[w] / state->first[w]) : INFINITY;
  }
  if (!state->finished && (isinf(worst) || state->iteration == MAX_ITERATIONS))
    return sve_fail_to_converge(context, state->iteration, worst, system->tolerance);
  ++state->iteration;
  return sve_progress(context, "Iterating",
                      state->finished ? 1 : fmin(1, fmax(0, log(worst) / log(system->tolerance))));
}

/* Moves the right-hand side to the second vector, and zeroes the first and `n_more` after the second. */
static void start(const sve_krylov *system, double *vectors, int n_more)
{
  const int64_t count = system->n * system->width;
#pragma omp parallel if (count > SVE_PARALLEL_GRAIN)
  {
    const sve_range range = sve_thread_range(count);
    const size_t bytes = (size_t)(range.end - range.begin) * sizeof *vectors;
    memcpy(vectors + count + range.begin, vectors + range.begin, bytes);
    for (int k = 0; k < n_more + 2; ++k)
      if (k != 1)
        memset(vectors + k * count + range.begin, 0, bytes);
  }
}

sve_status sve_conjugate_gradients(sve_context *context, const sve_krylov *system, double *vectors)
{
  const int64_t count = system->n * system->width;
  double *x = vectors, *residual = x + count, *direction = residual + count, *work = direction + count;
  lanes product, previous = {0}, norm, factor, curvature;
  monitor state = {0};
  start(system, vectors, 1);
  for (;;) {
    system->precondition(system->data, system->width, residual, work);
    dot(system, residual, work, product);
    for (int w = 0; w < LANES; ++w)
      norm[w] = sqrt(fabs(product[w]));
    SVE_TRY(watch(context, system, &state, norm));
    if (state.finished)
      return SVE_OK;
    for (int w = 0; w < LANES; ++w) {
      factor[w] = state.solved[w] || state.iteration == 1 ? 0 : product[w] / previous[w];
      previous[w] = product[w];
    }
    combine(system, (update){.y = direction, factor, work, ones});
    system->apply(system->data, system->width, direction, work);
    dot(system, direction, work, curvature);
    for (int w = 0; w < LANES; ++w)
      factor[w] = state.solved[w] ? 0 : product[w] / curvature[w];
    combine(system, (update){.y = x, ones, direction, factor});
    for (int w = 0; w < LANES; ++w)
      factor[w] = -factor[w];
    combine(system, (update){.y = residual, ones, work, factor});
  }
}

/* One side's Lanczos norms and Givens rotations; index 0 is the older. The residual's norm is |eta|. */
typedef struct {
  double gamma[2], cosine[2], sine[2], eta;
} rotations;

/* Takes in the next column of the tridiagonal matrix. The new direction is weights 0 to 2 times the
 * direction before last, z and the last direction, and x moves by weight 3 along it. */
static void rotate(rotations *r, double delta, double gamma, double weights[4])
{
  const double diagonal = r->cosine[1] * delta - r->cosine[0] * r->sine[1] * r->gamma[1];
  const double pivot = hypot(diagonal, gamma);
  weights[0] = -r->sine[0] * r->gamma[1] / pivot;
  weights[1] = 1 / (r->gamma[1] * pivot);
  weights[2] = -(r->sine[1] * delta + r->cosine[0] * r->cosine[1] * r->gamma[1]) / pivot;
  weights[3] = diagonal / pivot * r->eta;
  *r = (rotations){{r->gamma[1], gamma},
                   {r->cosine[1], diagonal / pivot},
                   {r->sine[1], gamma / pivot},
                   -gamma / pivot * r->eta};
}

static void swap(double *pair[2])
{
  double *first = pair[0];
  pair[0] = pair[1];
  pair[1] = first;
}

/* Paige and Saunders' method. The Lanczos vectors v and z = M v are kept at gamma times unit length. */
sve_status sve_minres(sve_context *context, const sve_krylov *system, double *vectors)
{
  const int64_t count = system->n * system->width;
  double *v[2] = {vectors + 2 * count, vectors + count},
         *direction[2] = {vectors + 3 * count, vectors + 4 * count};
  double *z[2] = {vectors + 5 * count, vectors + 6 * count};
  lanes delta, product, norm, weights[4];
  rotations sides[LANES];
  monitor state = {0};
  start(system, vectors, 3);
  system->precondition(system->data, system->width, v[1], z[1]);
  dot(system, v[1], z[1], product);
  for (int w = 0; w < LANES; ++w)
    sides[w] = (rotations){{1, sqrt(fabs(product[w]))}, {1, 1}, {0, 0}, sqrt(fabs(product[w]))};
  for (;; swap(v), swap(z), swap(direction)) {
    for (int w = 0; w < LANES; ++w)
      norm[w] = fabs(sides[w].eta);
    SVE_TRY(watch(context, system, &state, norm));
    if (state.finished)
      return SVE_OK;
    system->apply(system->data, system->width, z[1], z[0]);
    dot(system, z[1], z[0], delta);
    for (int w = 0; w < LANES; ++w) {
      const double *gamma = sides[w].gamma, inverse = state.solved[w] ? 0 : 1 / gamma[1];
      delta[w] *= inverse * inverse;
      weights[0][w] = state.solved[w] ? 0 : -gamma[1] / gamma[0];
      weights[1][w] = inverse;
      weights[2][w] = -delta[w] * inverse;
    }
    combine(system, (update){.y = v[0], weights[0], z[0], weights[1], v[1], weights[2]});
    system->precondition(system->data, system->width, v[0], z[0]);
    dot(system, v[0], z[0], product);
    for (int w = 0; w < LANES; ++w) {
      double side[4] = {0};
      if (!state.solved[w])
        rotate(&sides[w], delta[w], sqrt(fabs(product[w])), side);
      for (int k = 0; k < 4; ++k)
        weights[k][w] = side[k];
    }
    combine(system, (update){direction[0], weights[0], z[1], weights[1], direction[1], weights[2], vectors,
                             weights[3]});
  }
}
