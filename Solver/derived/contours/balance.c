/* The load on what a contour S holds, with the fluid V between the two:
 *   F = int_S (sigma n - rho u (u . n) - rho x (n . du/dt)) + int_V b
 *   M = int_S x ^ (sigma n - rho u (u . n)) + int_V x ^ (b - rho du/dt)
 * Since div u = 0, the third term of F is the fluid's gain of momentum, and needs nothing from inside. Its
 * gain of angular momentum has no such form. */
#include "base/sets.h"
#include "derived/contours/contours.h"

/* Of the squared residual, where bridging stops. */
static const double CONVERGED = 1e-20;

/* The states at the nodes of one contour. */
typedef struct {
  const sve_contours *contours;
  const vec3 *arms, *areas;
  double *states;
  int64_t n_missing, *missing, *place; /* A node's place among the missing ones, or -1. */
  double *residual, *direction, *product;
} ring;

static vec3 part(const double *states, int64_t entry, int first)
{
  return vec3_of(&states[entry * SVE_STATE_SIZE + first]);
}

static void sample(ring *r, int k, const double *cells)
{
  const sve_sparse *matrix = &r->contours->sample;
  const int64_t n = r->contours->n_nodes;
  r->arms = &r->contours->arms[k * n];
  r->areas = &r->contours->areas[k * n];
  r->n_missing = 0;
  for (int64_t node = 0; node < n; ++node) {
    const int64_t from = matrix->start[k * n + node], to = matrix->start[k * n + node + 1];
    double *state = &r->states[node * SVE_STATE_SIZE];
    for (int c = 0; c < SVE_STATE_SIZE; ++c)
      state[c] = 0;
    for (int64_t e = from; e < to; ++e)
      for (int c = 0; c < SVE_STATE_SIZE; ++c)
        state[c] += matrix->value[e] * cells[matrix->column[e] * SVE_STATE_SIZE + c];
    r->place[node] = from == to || sve_first_not_finite(SVE_STATE_SIZE, state) >= 0 ? r->n_missing : -1;
    if (r->place[node] >= 0)
      r->missing[r->n_missing++] = node;
  }
}

/* Gives component c the harmonic values in the gaps, by conjugate gradients. In 2D they lie on a line. */
static void bridge(const ring *r, int c)
{
  const int n = (int)r->n_missing;
  for (int i = 0; i < n; ++i) {
    const int64_t *around = r->contours->neighbours[r->missing[i]];
    r->states[r->missing[i] * SVE_STATE_SIZE + c] = r->residual[i] = 0;
    for (int way = 0; way < 6; ++way)
      if (around[way] >= 0 && r->place[around[way]] < 0)
        r->residual[i] += r->states[around[way] * SVE_STATE_SIZE + c];
    r->direction[i] = r->residual[i];
  }
  const double start = sve_dot(n, r->residual, r->residual);
  double size = start;
  for (int turn = 0; turn < 2 * n && size > CONVERGED * start; ++turn) {
    for (int i = 0; i < n; ++i) {
      const int64_t *around = r->contours->neighbours[r->missing[i]];
      r->product[i] = 0;
      for (int way = 0; way < 6; ++way)
        if (around[way] >= 0)
          r->product[i] +=
              r->direction[i] - (r->place[around[way]] < 0 ? 0 : r->direction[r->place[around[way]]]);
    }
    const double step = size / sve_dot(n, r->direction, r->product), before = size;
    for (int i = 0; i < n; ++i) {
      r->states[r->missing[i] * SVE_STATE_SIZE + c] += step * r->direction[i];
      r->residual[i] -= step * r->product[i];
    }
    size = sve_dot(n, r->residual, r->residual);
    for (int i = 0; i < n; ++i)
      r->direction[i] = r->residual[i] + size / before * r->direction[i];
  }
}

/* What the rest of the contour lets in must leave through the gaps. */
static void conserve_mass(const ring *r, int first)
{
  double net = 0, open = 0;
  for (int64_t node = 0; node < r->contours->n_nodes; ++node)
    net += vec3_dot(part(r->states, node, first), r->areas[node]);
  for (int64_t i = 0; i < r->n_missing; ++i)
    open += vec3_norm(r->areas[r->missing[i]]);
  for (int64_t i = 0; i < r->n_missing; ++i) {
    const int64_t node = r->missing[i];
    vec3_store(3, vec3_add(part(r->states, node, first), -net / open, vec3_unit(r->areas[node])),
               &r->states[node * SVE_STATE_SIZE + first], 0);
  }
}

static void measure_gaps(const ring *r, int64_t *sets, sve_balance *balance)
{
  double all = 0, open = 0, *sizes = r->product;
  sve_sets_start(r->n_missing, sets);
  for (int64_t node = 0; node < r->contours->n_nodes; ++node) {
    all += vec3_norm(r->areas[node]);
    if (r->place[node] < 0)
      continue;
    open += vec3_norm(r->areas[node]);
    sizes[r->place[node]] = 0;
    for (const int64_t *to = r->contours->neighbours[node]; to < r->contours->neighbours[node] + 6; ++to)
      if (*to >= 0 && r->place[*to] >= 0)
        sve_sets_join(sets, r->place[node], r->place[*to]);
  }
  balance->gap = open / all;
  for (int64_t i = 0; i < r->n_missing; ++i)
    balance->widest_gap = (int64_t)fmax((double)balance->widest_gap, ++sizes[sve_sets_find(sets, i)]);
}

/* Returns the force, and adds the moment to the mean. */
static vec3 add_surface(const ring *r, double density, double weight, sve_balance *balance)
{
  vec3 force = {{0}};
  for (int64_t node = 0; node < r->contours->n_nodes; ++node) {
    const vec3 area = r->areas[node], u = part(r->states, node, SVE_STATE_VELOCITY);
    vec3 flux = vec3_scale(-density * vec3_dot(u, area), u);
    for (int i = 0; i < 3; ++i)
      flux.at[i] += vec3_dot(part(r->states, node, SVE_STATE_STRESS + 3 * i), area);
    balance->moment = vec3_add(balance->moment, weight, vec3_cross(r->arms[node], flux));
    force = vec3_add(vec3_add(force, 1, flux),
                     -density * vec3_dot(part(r->states, node, SVE_STATE_RATE), area), r->arms[node]);
  }
  return force;
}

static void add_volume(const double *state, double density, double volume, vec3 arm, sve_balance *balance)
{
  const vec3 push = part(state, 0, SVE_STATE_BODY_FORCE);
  balance->force = vec3_add(balance->force, volume, push);
  balance->moment = vec3_add(balance->moment, volume,
                             vec3_cross(arm, vec3_add(push, -density, part(state, 0, SVE_STATE_RATE))));
}

static void add_contours(ring *r, int64_t *sets, vec3 *forces, double density, const double *states,
                         sve_balance *balance)
{
  const sve_contours *contours = r->contours;
  vec3 mean = {{0}};
  for (int k = 0; k < contours->count; ++k) {
    sample(r, k, states);
    if (k == 0)
      measure_gaps(r, sets, balance);
    if (r->n_missing == contours->n_nodes) {
      balance->gap = 1;
      return;
    }
    for (int c = 0; c < SVE_STATE_SIZE; ++c)
      bridge(r, c);
    conserve_mass(r, SVE_STATE_VELOCITY);
    conserve_mass(r, SVE_STATE_RATE);
    forces[k] = add_surface(r, density, contours->weights[k], balance);
    mean = vec3_add(mean, contours->weights[k], forces[k]);
    for (int64_t node = 0; node < contours->n_nodes; ++node)
      add_volume(&r->states[node * SVE_STATE_SIZE], density, contours->volumes[k * contours->n_nodes + node],
                 r->arms[node], balance);
  }
  balance->force = vec3_add(balance->force, 1, mean);
  double variance = 0;
  for (int k = 0; k < contours->count; ++k)
    variance += contours->weights[k] * pow(vec3_norm(vec3_sub(forces[k], mean)), 2);
  balance->scatter = sqrt(variance);
}

sve_status sve_contours_balance(sve_context *context, const sve_mesh *mesh, const sve_contours *contours,
                                double density, vec3 gravity, const double *states, sve_balance *balance)
{
  *balance = (sve_balance){.force = vec3_scale(-density * contours->solid_volume, gravity), /* Buoyancy. */
                           .moment = vec3_scale(-density, vec3_cross(contours->solid_moment, gravity))};
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    if (contours->core[cell] > 0)
      add_volume(&states[cell * SVE_STATE_SIZE], density, contours->core[cell],
                 vec3_sub(vec3_load(mesh->dimension, mesh->centers, cell), contours->center), balance);
  const int64_t n = contours->n_nodes;
  sve_pool pool = sve_frame_scratch(context);
  ring r = {.contours = contours,
            .states = SVE_TAKE(&pool, n * SVE_STATE_SIZE, double),
            .missing = SVE_TAKE(&pool, n, int64_t),
            .place = SVE_TAKE(&pool, n, int64_t),
            .residual = SVE_TAKE(&pool, n, double),
            .direction = SVE_TAKE(&pool, n, double),
            .product = SVE_TAKE(&pool, n, double)};
  int64_t *sets = SVE_TAKE(&pool, n, int64_t);
  vec3 *forces = SVE_TAKE(&pool, contours->count, vec3);
  const sve_status status = sve_pool_check(context, &pool);
  if (status == SVE_OK)
    add_contours(&r, sets, forces, density, states, balance);
  sve_pool_release(&pool);
  return status;
}
