/* From the skeleton to a smooth line through the centroids of the vessel's sections. */
#include "base/fit.h"
#include "derived/vessel/vessel.h"

/* Each pass moves the stations to their cuts' centroids. All but the first and the last extend the ends. */
enum { CENTERING_PASSES = 4 };
static const double STEP = 0.25;     /* In radii, unless the cells are larger. */
static const double SMOOTHING = 0.8; /* The deviation of the Gaussian, in radii; at least two steps. */
/* In radii, for each pass. The last ball lies one radius short of a square end, and the line starts out one
 * more short, since a corner may have drawn that ball off the axis. */
static const double EXTENSION = 1.5;
/* A section has left the data if it has less than this share of the area before it, or if its centroid lies
 * so many radii to the side. */
static const double WHOLE_AREA = 0.95, MOST_SHIFT = 0.35;

typedef struct {
  sve_context *context;
  sve_pool *pool;
  sve_lumen *lumen;
  sve_line line;
} tracing;

sve_station sve_station_at(const sve_line *line, int branch, double along)
{
  const sve_station *a = &line->stations[line->branches[branch].first];
  for (int k = 2; k < line->branches[branch].count && a[1].along < along; ++k)
    ++a;
  const double t = fmin(fmax((along - a->along) / (a[1].along - a->along), 0), 1);
  return (sve_station){vec3_add(a->x, t, vec3_sub(a[1].x, a->x)),
                       vec3_unit_or(vec3_add(a->tangent, t, vec3_sub(a[1].tangent, a->tangent)), a->tangent),
                       a->radius + t * (a[1].radius - a->radius), a->along + t * (a[1].along - a->along),
                       branch};
}

/* Sets `along`, and returns the number of steps that the branch needs. */
static int measure(const tracing *t, const sve_branch *branch)
{
  sve_station *at = &t->line.stations[branch->first];
  double steps = at->along = 0;
  for (int k = 1; k < branch->count; ++k) {
    const double length = vec3_distance(at[k].x, at[k - 1].x);
    at[k].along = at[k - 1].along + length;
    steps += length / fmax(STEP * at[k].radius, sve_size_near(t->lumen, at[k].x));
  }
  return (int)fmax(ceil(steps), 1);
}

/* Spaces the stations evenly. With `extend` it adds some straight on at each free end, but leaves them out of
 * their branch. They are counted in `added`. */
static sve_status resample(tracing *t, int (*added)[2])
{
  const sve_line old = t->line;
  sve_line line = old;
  line.branches = SVE_COPY(t->pool, old.branches, old.n_branches, sve_branch);
  SVE_TRY(sve_pool_check(t->context, t->pool));
  line.n_stations = 0;
  for (int b = 0; b < old.n_branches; ++b) {
    const sve_branch *from = &old.branches[b];
    const sve_station *ends[2] = {&old.stations[from->first], &old.stations[from->first + from->count - 1]};
    const int steps = measure(t, from);
    for (int side = 0; added && side < 2; ++side)
      if (old.degrees[from->nodes[side]] == 1)
        added[b][side] = (int)fmin(ceil(EXTENSION * ends[side]->radius * steps / ends[1]->along), 1000);
    line.branches[b].first = line.n_stations + (added ? added[b][0] : 0);
    line.branches[b].count = steps + 1;
    line.n_stations = line.branches[b].first + steps + 1 + (added ? added[b][1] : 0);
  }
  line.stations = SVE_TAKE(t->pool, line.n_stations, sve_station);
  SVE_TRY(sve_pool_check(t->context, t->pool));
  for (int b = 0; b < old.n_branches; ++b) {
    const sve_branch *to = &line.branches[b];
    const double step =
        old.stations[old.branches[b].first + old.branches[b].count - 1].along / (to->count - 1);
    for (int k = added ? -added[b][0] : 0; k < to->count + (added ? added[b][1] : 0); ++k) {
      sve_station *at = &line.stations[to->first + k];
      *at = sve_station_at(&old, b, k * step);
      at->x = vec3_add(at->x, k * step - at->along, at->tangent);
      at->along = k * step;
    }
  }
  t->line = line;
  return SVE_OK;
}

/* A weighted parabola around each station: unlike a mean, it does not cut the corner of a bend. */
static void smooth_branch(int n, const sve_station *from, sve_station *to)
{
  enum { REACH = 32 };
  const double step = from[1].along - from[0].along;
  for (int k = 0; k < n; ++k) {
    /* Near an end the fit has only one side, so it takes that much more of it. */
    const double usual = fmax(SMOOTHING * from[k].radius / step, 2);
    const double deviation = fmin(fmax(usual, 2 * usual - fmin(k, n - 1 - k) / 2), REACH / 3.0);
    const int first = k > REACH ? k - REACH : 0, count = (k + REACH < n ? k + REACH + 1 : n) - first;
    double gram[SVE_FIT_MAX_TERMS][SVE_FIT_MAX_TERMS] = {{0}}, inverse[SVE_FIT_MAX_TERMS][SVE_FIT_MAX_TERMS];
    vec3 moments[3] = {{{0}}}, fit[2] = {{{0}}};
    /* The fit's terms are 1, x, y: these stand for 1, s and s^2. A short branch is straight. */
    for (int j = first; j < first + count; ++j) {
      const double s = (j - k) / deviation, terms[3] = {1, s, n > 3 * usual ? s * s : 0};
      for (int a = 0; a < 3; ++a) {
        moments[a] = vec3_add(moments[a], exp(-s * s / 2) * terms[a], vec3_sub(from[j].x, from[k].x));
        for (int b = 0; b < 3; ++b)
          gram[a][b] += exp(-s * s / 2) * terms[a] * terms[b];
      }
    }
    sve_fit_invert(2, 1, gram, inverse);
    for (int a = 0; a < 2; ++a)
      for (int b = 0; b < 3; ++b)
        fit[a] = vec3_add(fit[a], inverse[a][b], moments[b]);
    to[k].x = vec3_add(from[k].x, 1, fit[0]);
    to[k].tangent = vec3_unit_or(fit[1], (vec3){{1, 0, 0}});
  }
}

static sve_station *end_of(const sve_line *line, const sve_branch *branch, int side)
{
  return &line->stations[branch->first + side * (branch->count - 1)];
}

static sve_status smooth(tracing *t)
{
  const sve_line *line = &t->line;
  const sve_station *rough = SVE_COPY(t->pool, line->stations, line->n_stations, sve_station);
  vec3 *nodes = SVE_TAKE(t->pool, line->n_nodes, vec3);
  double *weights = SVE_TAKE(t->pool, line->n_nodes, double);
  SVE_TRY(sve_pool_check(t->context, t->pool));
  /* The ends at a node have drifted apart. They meet again where the widest branches want. */
  for (const sve_branch *branch = line->branches; branch < line->branches + line->n_branches; ++branch) {
    smooth_branch(branch->count, &rough[branch->first], &line->stations[branch->first]);
    const double weight = pow(rough[branch->first + branch->count / 2].radius, 4);
    for (int side = 0; side < 2; ++side) {
      nodes[branch->nodes[side]] =
          vec3_add(nodes[branch->nodes[side]], weight, end_of(line, branch, side)->x);
      weights[branch->nodes[side]] += weight;
    }
  }
  for (const sve_branch *branch = line->branches; branch < line->branches + line->n_branches; ++branch)
    for (int side = 0; side < 2; ++side) {
      const sve_station end = *end_of(line, branch, side);
      const int node = branch->nodes[side];
      const vec3 gap = vec3_sub(vec3_scale(1 / weights[node], nodes[node]), end.x);
      const double reach = fmin(end.radius, fabs(end_of(line, branch, !side)->along - end.along));
      for (sve_station *at = end_of(line, branch, 0); at <= end_of(line, branch, 1); ++at)
        at->x = vec3_add(at->x, pow(fmax(1 - fabs(at->along - end.along) / reach, 0), 2), gap);
    }
  return SVE_OK;
}

static sve_status cut_all(tracing *t, sve_pool *pool, sve_cut **cuts)
{
  *cuts = SVE_TAKE(pool, t->line.n_stations, sve_cut);
  SVE_TRY(sve_pool_check(t->context, pool));
  sve_lumen_claim(t->lumen, t->line.stations, 0, t->line.n_stations);
  for (int k = 0; k < t->line.n_stations; ++k) {
    SVE_TRY(sve_progress(t->context, "Centre line", (double)k / t->line.n_stations));
    SVE_TRY(sve_cut_lumen(t->context, pool, t->lumen, &t->line, &t->line.stations[k], &(*cuts)[k]));
  }
  return SVE_OK;
}

static bool reaches_edge_of_grid(const sve_mesh *mesh, const sve_cut *cut)
{
  for (int64_t k = 0; k < cut->n_pieces; ++k)
    if (sve_is_near_edge(mesh, cut->pieces[k].cell, 1))
      return true;
  return false;
}

/* The mean area of the clear cuts within a diameter from station k, of the next `count` in a direction. */
static double area_from(const sve_line *line, const sve_cut *cuts, int k, int direction, int count)
{
  enum { LEAST = 4 };
  double mean = 0, n = 0;
  for (int j = 0; j < count; ++j) {
    const int next = k + direction * j;
    if (j >= LEAST &&
        fabs(line->stations[next].along - line->stations[k].along) > 2 * line->stations[k].radius)
      break;
    mean += cuts[next].clear ? (cuts[next].area - mean) / ++n : 0;
  }
  return mean;
}

/* Moves a free end to the last section that is whole. It goes out into the `added` stations, or back if the
 * vessel leaves the image at so flat an angle that the skeleton has run on into the wedge. */
static void settle_end(const tracing *t, const sve_cut *cuts, sve_branch *branch, int side, int added)
{
  const int out = side ? 1 : -1, last = branch->first + side * (branch->count - 1);
  int gain = 0;
  for (; branch->count + gain > 2; --gain) {
    const int k = last + out * gain;
    double widest = 0;
    for (int j = 0; j < branch->count + gain && j <= 2 / STEP; ++j)
      widest = fmax(widest, area_from(&t->line, cuts, k - out * j, -out, branch->count + gain - j));
    if (cuts[k].area >= WHOLE_AREA * widest ||
        (cuts[k].area > widest / 2 && !reaches_edge_of_grid(t->lumen->mesh, &cuts[k])))
      break;
  }
  const double whole =
      WHOLE_AREA * fmin(area_from(&t->line, cuts, last, -out, branch->count), cuts[last].area / WHOLE_AREA);
  for (; gain >= 0 && gain < added; ++gain) {
    const int k = last + out * (gain + 1);
    const sve_station *next = &t->line.stations[k];
    if (!cuts[k].clear || cuts[k].area < whole ||
        vec3_distance(cuts[k].center, next->x) > MOST_SHIFT * next->radius)
      break;
  }
  branch->first -= side ? 0 : gain;
  branch->count += gain;
}

/* By a radius, but by no more than a quarter of the branch. */
static void shorten_ends(const sve_line *line)
{
  for (sve_branch *branch = line->branches; branch < line->branches + line->n_branches; ++branch)
    for (int side = 0; side < 2; ++side) {
      const double step = line->stations[branch->first + 1].along - line->stations[branch->first].along;
      const int loss = (int)fmin(round(end_of(line, branch, side)->radius / step), branch->count / 4.0);
      if (line->degrees[branch->nodes[side]] == 1) {
        branch->first += side ? 0 : loss;
        branch->count -= loss;
      }
    }
}

static sve_status center(tracing *t, sve_pool *scratch, bool extend)
{
  const sve_line *line = &t->line;
  int(*added)[2] = sve_pool_take(scratch, line->n_branches, sizeof *added);
  SVE_TRY(sve_pool_check(t->context, scratch));
  SVE_TRY(resample(t, extend ? added : NULL));
  sve_cut *cuts;
  SVE_TRY(cut_all(t, scratch, &cuts));
  for (int b = 0; b < line->n_branches; ++b)
    for (int side = 0; side < 2; ++side)
      if (line->degrees[line->branches[b].nodes[side]] == 1)
        settle_end(t, cuts, &line->branches[b], side, added[b][side]);
  for (int k = 0; k < line->n_stations; ++k)
    if (cuts[k].clear) {
      const sve_cut mean = {.area = sve_steady_area(t->lumen, line, cuts, &line->stations[k], &cuts[k])};
      line->stations[k].x = cuts[k].center;
      line->stations[k].radius = sve_cut_radius(&mean, t->lumen->mesh->dimension);
    }
  return smooth(t);
}

sve_status sve_find_line(sve_context *context, sve_pool *pool, sve_lumen *lumen, sve_line *line)
{
  tracing t = {.context = context, .pool = pool, .lumen = lumen};
  SVE_TRY(sve_find_skeleton(context, pool, lumen, &t.line));
  SVE_TRY(resample(&t, NULL));
  shorten_ends(&t.line);
  SVE_TRY(smooth(&t));
  for (int pass = 0; pass < CENTERING_PASSES; ++pass) {
    sve_pool scratch = {0};
    const sve_status status = center(&t, &scratch, pass > 0 && pass < CENTERING_PASSES - 1);
    sve_pool_release(&scratch);
    SVE_TRY(status);
  }
  SVE_TRY(resample(&t, NULL));
  *line = t.line;
  return SVE_OK;
}
