/* Lays the contours, and finds their nodes in the mesh. */
#include "derived/contours/contours.h"

#include "derived/interpolation.h"

/* By dimension. Up to these counts there is a node, and a contour, for each cell. */
static const int MOST_STEPS[] = {[2] = 512, [3] = 48}, MOST_CONTOURS[] = {[2] = 48, [3] = 12};
enum { LEAST_STEPS = 8 };
/* In cells. Nearer to a body, differences are one-sided, and a PIV window lies partly on it. */
static const double CLEARANCE = 1.5;
/* Of its width. In a box without a hole, whatever pushes the fluid may lie anywhere further in. */
static const double BLIND_DEPTH = 0.1;
/* In widths of a cell: a node on a face counts as inside. */
static const double ON_CELL = 1e-3;

typedef struct {
  const sve_mesh *mesh;
  const sve_control_box *box;
  sve_contours *contours;
  int d, steps[3];
  vec3 edges[3]; /* dx/ds_j. */
  double jacobian;
  box3 inner;
  int32_t *node_at; /* For each place of the lattice; -1 inside. */
  int (*places)[3]; /* Of each node. */
} plan;

static void invert_axes(plan *p)
{
  const vec3 duals[3] = {p->box->duals[0], p->box->duals[1],
                         p->d == 3 ? p->box->duals[2] : (vec3){{0, 0, 1}}};
  const double determinant = vec3_dot(vec3_cross(duals[0], duals[1]), duals[2]);
  for (int j = 0; j < p->d; ++j)
    p->edges[j] = vec3_scale(1 / determinant, vec3_cross(duals[(j + 1) % 3], duals[(j + 2) % 3]));
  p->jacobian = 1 / fabs(determinant);
}

static vec3 position(const plan *p, vec3 s)
{
  vec3 x = {{0}};
  for (int j = 0; j < p->d; ++j)
    x = vec3_add(x, s.at[j] - p->box->offset.at[j], p->edges[j]);
  return x;
}

static void choose_sizes(plan *p, const sve_box_survey *survey, double depth)
{
  const box3 outer = p->inner = p->box->limits, stop = survey->obstacles;
  double deepest = 0;
  for (int j = 0; j < p->d; ++j) {
    const double width = outer.high.at[j] - outer.low.at[j];
    double room[2] = {stop.low.at[j] - outer.low.at[j], outer.high.at[j] - stop.high.at[j]};
    for (int side = 0; side < 2; ++side) {
      room[side] = isinf(room[side])
                       ? depth * BLIND_DEPTH * width
                       : fmax(0, fmin(depth * room[side], room[side] - CLEARANCE * survey->step));
      deepest = fmax(deepest, room[side]);
    }
    p->inner.low.at[j] += room[0];
    p->inner.high.at[j] -= room[1];
    p->steps[j] = (int)fmin(fmax(ceil(width / survey->step), LEAST_STEPS), MOST_STEPS[p->d]);
  }
  p->contours->count = (int)fmin(1 + ceil(deepest / survey->step), MOST_CONTOURS[p->d]);
}

static box3 contour_box(const plan *p, int k)
{
  const box3 outer = p->box->limits;
  const double t = k > 0 ? (double)k / (p->contours->count - 1) : 0;
  return (box3){vec3_add(outer.low, t, vec3_sub(p->inner.low, outer.low)),
                vec3_add(outer.high, t, vec3_sub(p->inner.high, outer.high))};
}

static int32_t *node_at(const plan *p, const int place[3])
{
  return &p->node_at[place[0] + (p->steps[0] + 1) * (place[1] + (p->steps[1] + 1) * place[2])];
}

static bool is_at_end(const plan *p, const int place[3], int j)
{
  return j < p->d && (place[j] == 0 || place[j] == p->steps[j]);
}

static sve_status number_nodes(sve_context *context, sve_pool *pool, sve_pool *scratch, plan *p)
{
  sve_contours *contours = p->contours;
  const int *n = p->steps, all = (n[0] + 1) * (n[1] + 1) * (n[2] + 1);
  contours->n_nodes = all - (n[0] - 1) * (n[1] - 1) * (p->d == 3 ? n[2] - 1 : 1);
  p->node_at = SVE_TAKE(scratch, all, int32_t);
  p->places = sve_pool_take(scratch, contours->n_nodes, sizeof *p->places);
  contours->neighbours = sve_pool_take(pool, contours->n_nodes, sizeof *contours->neighbours);
  SVE_TRY(sve_pool_check(context, scratch));
  SVE_TRY(sve_pool_check(context, pool));
  for (int i = 0, count = 0; i < all; ++i) {
    const int place[3] = {i % (n[0] + 1), i / (n[0] + 1) % (n[1] + 1), i / (n[0] + 1) / (n[1] + 1)};
    const bool outside = is_at_end(p, place, 0) || is_at_end(p, place, 1) || is_at_end(p, place, 2);
    for (int j = 0; outside && j < 3; ++j)
      p->places[count][j] = place[j];
    p->node_at[i] = outside ? count++ : -1;
  }
  for (int64_t node = 0; node < contours->n_nodes; ++node)
    for (int way = 0; way < 6; ++way) {
      int place[3] = {p->places[node][0], p->places[node][1], p->places[node][2]};
      const int to = place[way / 2] += way % 2 ? 1 : -1;
      contours->neighbours[node][way] = to < 0 || to > n[way / 2] ? -1 : *node_at(p, place);
    }
  return SVE_OK;
}

/* The noise of x (n . du/dt) over a contour of size L has a variance of L^(d + 1), and outweighs the rest. */
static void weigh_contours(const plan *p)
{
  double sum = 0, *weights = p->contours->weights;
  for (int k = 0; k < p->contours->count; ++k) {
    const box3 box = contour_box(p, k);
    sum += weights[k] = pow(vec3_norm(vec3_sub(box.high, box.low)), -(p->d + 1));
  }
  for (int k = 0; k < p->contours->count; ++k)
    weights[k] /= sum;
}

/* The trapezoidal rule, along each face and from contour to contour. `share` is that of the contours that
 * hold the shell about this one. */
static void place_nodes(const plan *p, int k, double share)
{
  sve_contours *contours = p->contours;
  const box3 box = contour_box(p, k), first = contour_box(p, 0), second = contour_box(p, contours->count > 1);
  for (int64_t node = 0, i = k * contours->n_nodes; node < contours->n_nodes; ++node, ++i) {
    const int *place = p->places[node];
    vec3 s = {{0}}, length = {{1, 1, 1}};
    for (int j = 0; j < p->d; ++j) {
      const double step = (box.high.at[j] - box.low.at[j]) / p->steps[j];
      s.at[j] = box.low.at[j] + place[j] * step;
      length.at[j] = is_at_end(p, place, j) ? step / 2 : step;
    }
    contours->arms[i] = vec3_sub(position(p, s), contours->center);
    for (int j = 0; j < p->d; ++j)
      if (is_at_end(p, place, j)) {
        const double area = p->jacobian * length.at[(j + 1) % 3] * length.at[(j + 2) % 3];
        contours->areas[i] = vec3_add(contours->areas[i], place[j] ? area : -area, p->box->duals[j]);
        contours->volumes[i] +=
            share * area *
            (place[j] ? first.high.at[j] - second.high.at[j] : second.low.at[j] - first.low.at[j]);
      }
  }
}

/* Claims the nodes of contour k that lie in a cell. */
static void find_nodes(const plan *p, int k, int64_t cell, box3 around, int64_t *cells)
{
  const box3 box = contour_box(p, k);
  int from[3] = {0}, to[3] = {0};
  bool on_surface = false;
  for (int j = 0; j < p->d; ++j) {
    const double step = (box.high.at[j] - box.low.at[j]) / p->steps[j],
                 slack = ON_CELL * (around.high.at[j] - around.low.at[j]),
                 low = fmax(0, ceil((around.low.at[j] - slack - box.low.at[j]) / step)),
                 high = fmin(p->steps[j], floor((around.high.at[j] + slack - box.low.at[j]) / step));
    if (!(low <= high))
      return;
    from[j] = (int)low;
    to[j] = (int)high;
    on_surface |= from[j] == 0 || to[j] == p->steps[j];
  }
  int at[3];
  for (at[2] = from[2]; on_surface && at[2] <= to[2]; ++at[2])
    for (at[1] = from[1]; at[1] <= to[1]; ++at[1])
      for (at[0] = from[0]; at[0] <= to[0]; ++at[0]) {
        const int64_t node = *node_at(p, at), i = k * p->contours->n_nodes + node;
        if (node < 0 || cells[i] >= 0)
          continue;
        const vec3 x = vec3_add(p->contours->center, 1, p->contours->arms[i]);
        if (p->mesh->cell_shape->hats(p->mesh, cell, x.at, (double[8]){0}) <= ON_CELL)
          cells[i] = cell;
      }
}

/* The part of `a` that lies in `b`. */
static double overlap(int d, box3 a, box3 b)
{
  double share = 1;
  for (int j = 0; j < d; ++j)
    share *= fmax(0, fmin(a.high.at[j], b.high.at[j]) - fmax(a.low.at[j], b.low.at[j])) /
             (a.high.at[j] - a.low.at[j]);
  return share;
}

/* The pressures of two regions have no common level, so only the one with the most nodes counts. */
static sve_status sample_nodes(sve_context *context, sve_pool *pool, sve_pool *scratch, const plan *p)
{
  const sve_mesh *mesh = p->mesh;
  sve_contours *contours = p->contours;
  const int64_t n = contours->count * contours->n_nodes;
  int64_t *cells = SVE_TAKE(scratch, n, int64_t), *votes = SVE_TAKE(scratch, mesh->n_regions, int64_t);
  bool *taken = SVE_TAKE(scratch, mesh->n_cells, bool);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t i = 0; i < n; ++i)
    cells[i] = -1;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const box3 around = sve_cell_extent(mesh, p->box, cell);
    contours->core[cell] = mesh->volumes[cell] * overlap(p->d, around, p->inner);
    const bool in_box = overlap(p->d, around, p->box->limits) > 0;
    for (int k = 0; in_box && k < contours->count; ++k)
      find_nodes(p, k, cell, around, cells);
  }
  int64_t region = 0;
  for (int64_t i = 0; i < n; ++i)
    if (cells[i] >= 0 && ++votes[mesh->cell_region[cells[i]]] > votes[region])
      region = mesh->cell_region[cells[i]];
  sve_triplets entries = {0};
  for (int64_t i = 0; i < n; ++i)
    if (cells[i] >= 0 && mesh->cell_region[cells[i]] == region) {
      sve_interpolation value;
      sve_interpolate(mesh, SVE_AT_CELLS, cells[i], vec3_add(contours->center, 1, contours->arms[i]).at,
                      taken, &value);
      for (int s = 0; s < value.count; ++s)
        sve_triplets_add(&entries, i, value.sample[s], value.weight[s]);
    }
  return sve_triplets_compress(context, pool, &entries, n, mesh->n_cells, &contours->sample);
}

/* As a sum of cones from the centre to its faces. */
static void measure_solid(const plan *p)
{
  sve_contours *contours = p->contours;
  for (int64_t f = 0; f < p->mesh->n_boundary_faces; ++f) {
    const sve_face face = sve_mesh_face(p->mesh, f);
    const vec3 x = vec3_load(p->d, face.center, 0), s = sve_box_coordinates(p->box, x),
               arm = vec3_sub(x, contours->center);
    bool inside = true;
    for (int j = 0; j < p->d; ++j)
      inside &= p->inner.low.at[j] < s.at[j] && s.at[j] < p->inner.high.at[j];
    const double cone = inside ? -face.area * vec3_dot(arm, vec3_load(p->d, face.normal, 0)) : 0;
    contours->solid_volume += cone / p->d;
    contours->solid_moment = vec3_add(contours->solid_moment, cone / (p->d + 1), arm);
  }
}

static sve_status build(sve_context *context, sve_pool *pool, sve_pool *scratch, plan *p)
{
  sve_contours *contours = p->contours;
  SVE_TRY(number_nodes(context, pool, scratch, p));
  const int64_t n = contours->count * contours->n_nodes;
  contours->weights = SVE_TAKE(pool, contours->count, double);
  contours->arms = SVE_TAKE(pool, n, vec3);
  contours->areas = SVE_TAKE(pool, n, vec3);
  contours->volumes = SVE_TAKE(pool, n, double);
  contours->core = SVE_TAKE(pool, p->mesh->n_cells, double);
  SVE_TRY(sve_pool_check(context, pool));
  contours->center = position(p, vec3_scale(0.5, vec3_add(p->inner.low, 1, p->inner.high)));
  weigh_contours(p);
  double outside = 0;
  for (int k = 0; k < contours->count; outside += contours->weights[k++])
    place_nodes(p, k, k + 1 < contours->count ? outside + contours->weights[k] / 2 : outside / 2);
  measure_solid(p);
  return sample_nodes(context, pool, scratch, p);
}

sve_status sve_contours_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                               const sve_control_box *box, const sve_box_survey *survey, double depth,
                               sve_contours *contours)
{
  *contours = (sve_contours){0};
  plan p = {.mesh = mesh, .box = box, .contours = contours, .d = mesh->dimension};
  invert_axes(&p);
  choose_sizes(&p, survey, depth);
  sve_pool scratch = sve_frame_scratch(context);
  const sve_status status = build(context, pool, &scratch, &p);
  sve_pool_release(&scratch);
  return status;
}
