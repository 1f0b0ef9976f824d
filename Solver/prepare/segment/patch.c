#include "prepare/segment/patch.h"

#include "base/dense.h"

enum {
  REACH = SVE_PATCH_REACH,
  CAPACITY = (2 * REACH + 1) * (2 * REACH + 1) * (2 * REACH + 1),
  MOST_TERMS = 6
};

/* The Gaussian width of a patch: a branch five voxels across keeps its shape, and a staircase is lost. */
static const double WIDTH = 1.3;
/* The samples' weights peak at this depth, and have this width across the wall, plus half of the search's
 * range. Tuned on pipes and a stenosis, as are the two constants of the layered profile. */
static const double SAMPLED_DEPTH = 0.3, SAMPLED_WIDTH = 0.9;
static const double LEAST_WEIGHT = 0.03;

/* Overwrites the lower half of a Gram matrix with its Cholesky factor. A term that the samples cannot tell
 * from the earlier ones, as across a single slice, gets an infinite pivot and so the coefficient 0. */
static void factor(int n, double gram[MOST_TERMS][MOST_TERMS])
{
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < i; ++j)
      gram[i][j] = (gram[i][j] - sve_dot(j, gram[i], gram[j])) / gram[j][j];
    const double left = gram[i][i] - sve_dot(i, gram[i], gram[i]);
    gram[i][i] = left > 1e-6 * gram[i][i] + 1e-9 ? sqrt(left) : INFINITY;
  }
}

/* Turns the terms' products with the data into those of the terms made orthonormal, in their order. */
static void project(int n, double lower[MOST_TERMS][MOST_TERMS], double *x)
{
  for (int i = 0; i < n; ++i)
    x[i] = (x[i] - sve_dot(i, lower[i], x)) / lower[i][i];
}

/* Turns them into the terms' coefficients. Returns the sum of squares explained. */
static double solve(int n, double lower[MOST_TERMS][MOST_TERMS], double *x)
{
  project(n, lower, x);
  const double explained = sve_dot(n, x, x);
  for (int i = n; i-- > 0;) {
    x[i] /= lower[i][i];
    for (int j = 0; j < i; ++j)
      x[j] -= lower[i][j] * x[i];
  }
  return explained;
}

static void add_to_gram(int n, double weight, const double *terms, double gram[MOST_TERMS][MOST_TERMS])
{
  for (int i = 0; i < n; ++i)
    for (int j = 0; j <= i; ++j)
      gram[i][j] += weight * terms[i] * terms[j];
}

int64_t sve_find_rim(const sve_outline *outline)
{
  const sve_scan *scan = outline->scan;
  int64_t count = 0;
  for (int64_t i = 0; i < scan->count; ++i) {
    outline->rim[i] = 0;
    for (int face = 0; scan->known[i] && outline->level[i] >= 0 && face < 6; ++face) {
      const int64_t j = sve_scan_beyond(scan, i, face);
      outline->rim[i] |= (uint8_t)((j >= 0 && scan->known[j] && outline->level[j] < 0) << face);
    }
    count += outline->rim[i] != 0;
  }
  return count;
}

/* (s, t, z). */
static vec3 local(const sve_patch *patch, vec3 offset)
{
  const vec3 x = vec3_sub(offset, patch->foot);
  return (vec3){
      {vec3_dot(x, patch->tangents[0]), vec3_dot(x, patch->tangents[1]), vec3_dot(x, patch->normal)}};
}

static double height(const sve_patch *patch, vec3 x)
{
  const double s = x.at[0], t = x.at[1], z = x.at[2];
  return z - (patch->form[0] * s * s + patch->form[1] * s * t + patch->form[2] * t * t + patch->bend * z * z);
}

/* In a cylinder, g = d - bend d^2. */
static double depth_at(const sve_patch *patch, vec3 x)
{
  const double g = height(patch, x);
  return 2 * g / (1 + sqrt(fmax(1 - 4 * patch->bend * g, 0)));
}

double sve_patch_depth(const sve_patch *patch, vec3 offset)
{
  return depth_at(patch, local(patch, offset));
}

typedef struct {
  vec3 place, outward;
} crossing;

static int list_crossings(const sve_outline *outline, int64_t voxel, crossing *list)
{
  int n = 0;
  SVE_EACH_NEAR (near, outline->scan, voxel, REACH)
    for (int face = 0; outline->rim[near.voxel] >> face && n < CAPACITY; ++face)
      if (outline->rim[near.voxel] >> face & 1) {
        const int sign = face % 2 ? 1 : -1;
        const double inner = outline->level[near.voxel];
        const double outer = outline->level[near.voxel + sign * sve_scan_stride(outline->scan, face / 2)];
        list[n] = (crossing){.place = sve_near_offset(&near)};
        list[n].outward.at[face / 2] = sign;
        list[n++].place.at[face / 2] += sign * inner / (inner - outer);
      }
  return n;
}

/* Fits the height of the crossings, apart from those of a wall that faces this one, and turns and shifts the
 * patch to lie on it. A little damping keeps the form flat where few crossings hold it. */
static void fit_form(int n, const crossing *list, sve_patch *patch)
{
  const double facing = 0.5, damping = 0.05, sharpest = 0.4;
  double gram[MOST_TERMS][MOST_TERMS] = {{0}}, c[MOST_TERMS] = {0}, square = 0;
  for (int k = 0; k < n; ++k) {
    const vec3 x = local(patch, list[k].place);
    if (vec3_dot(list[k].outward, patch->normal) > facing || vec3_dot(x, x) > REACH * REACH + 2)
      continue;
    const double s = x.at[0], t = x.at[1], z = x.at[2], terms[] = {1, s, t, s * s, s * t, t * t};
    const double weight = exp(-vec3_dot(x, x) / (2 * WIDTH * WIDTH));
    add_to_gram(MOST_TERMS, weight, terms, gram);
    square += weight * pow(z - patch->bend * z * z, 2);
    for (int i = 0; i < MOST_TERMS; ++i)
      c[i] += weight * terms[i] * (z - patch->bend * z * z);
  }
  for (int i = 1; i < MOST_TERMS; ++i)
    gram[i][i] += damping;
  const double total = gram[0][0] + 1e-9;
  factor(MOST_TERMS, gram);
  patch->roughness = sqrt(fmax(square - solve(MOST_TERMS, gram, c), 0) / total);
  const double mean = (c[3] + c[5]) / 2, spread = hypot((c[3] - c[5]) / 2, c[4] / 2);
  patch->bend = fmax(-sharpest, fmin(mean + copysign(spread, mean), sharpest));
  patch->foot = vec3_add(patch->foot, fmax(-1, fmin(c[0], 1)), patch->normal);
  for (int i = 0; i < 3; ++i)
    patch->form[i] = c[3 + i];
  patch->normal =
      vec3_unit(vec3_add(vec3_add(patch->normal, -c[1], patch->tangents[0]), -c[2], patch->tangents[1]));
  for (int i = 0; i < 2; ++i) /* The least turn, so that the form stays. */
    patch->tangents[i] =
        vec3_unit(vec3_add(patch->tangents[i], -vec3_dot(patch->tangents[i], patch->normal), patch->normal));
}

bool sve_fit_patch(const sve_outline *outline, int64_t voxel, sve_patch *patch)
{
  crossing list[CAPACITY];
  const int n = list_crossings(outline, voxel, list);
  *patch = (sve_patch){.voxel = voxel};
  double total = 0;
  for (int k = 0; k < n; ++k) {
    const double square = vec3_dot(list[k].place, list[k].place), weight = square < 5 ? exp(-square / 2) : 0;
    patch->normal = vec3_add(patch->normal, -weight, list[k].outward);
    patch->foot = vec3_add(patch->foot, weight, list[k].place);
    total += weight;
  }
  if (!(vec3_norm(patch->normal) > 0.1 * total))
    return false;
  patch->normal = vec3_unit(patch->normal);
  patch->foot = vec3_scale(vec3_dot(patch->foot, patch->normal) / total, patch->normal);
  vec3_tangents(patch->normal, patch->tangents);
  fit_form(n, list, patch);
  vec3_tangents(patch->normal, patch->tangents);
  fit_form(n, list, patch);
  return true;
}

bool sve_patch_is_opening(const sve_scan *scan, const sve_patch *patch, double speed)
{
  const vec3 normal = vec3_unit(
      vec3_cross(mat3_apply(&scan->steps, patch->tangents[0]), mat3_apply(&scan->steps, patch->tangents[1])));
  double across = 0, whole = 0, n = 0;
  SVE_EACH_NEAR (near, scan, patch->voxel, 2)
    if (scan->known[near.voxel] && vec3_dot(sve_near_offset(&near), patch->normal) >= 0) {
      for (const float *u = sve_scan_modes(scan, near.voxel); u < sve_scan_modes(scan, near.voxel + 1);
           u += 3) {
        const vec3 mode = {{u[0], u[1], u[2]}};
        across += pow(vec3_dot(mode, normal), 2);
        whole += vec3_dot(mode, mode);
      }
      ++n;
    }
  return across > 0.6 * whole && across >= n * speed * speed; /* Noise has a third, whatever the normal. */
}

/* The third difference, across the voxel's three edges, of the power's third integral. */
double sve_voxel_moment(vec3 normal, double depth, int power)
{
  double edges[3], sum = 0, divisor = 1;
  for (int a = 0; a < 3; ++a)
    divisor *= (edges[a] = fmax(fabs(normal.at[a]), 0.01)) * (power + 1 + a);
  for (int corner = 0; corner < 8; ++corner) {
    double d = depth, term = 1;
    for (int a = 0; a < 3; ++a) {
      d += corner >> a & 1 ? edges[a] / 2 : -edges[a] / 2;
      term = corner >> a & 1 ? term : -term;
    }
    for (int k = 0; k < power + 3; ++k)
      term *= d;
    sum += d > 0 ? term : 0;
  }
  return sum / divisor;
}

typedef struct {
  int64_t voxel;
  double weight, depth, s, t;
} sample;

/* The weights are the same for all trials, so that their misfits can be compared.  Returns the number, and in
 * `worth` that of equal samples. */
static int list_samples(const sve_scan *scan, const sve_patch *patch, sve_search search, sample *list,
                        double *worth)
{
  const double across = SAMPLED_WIDTH + search.half * search.step / 2;
  double sum = 0, square = 0;
  int n = 0;
  SVE_EACH_NEAR (near, scan, patch->voxel, REACH) {
    const vec3 x = local(patch, sve_near_offset(&near));
    const double s = x.at[0], t = x.at[1], z = x.at[2];
    const double exponent = (s * s + t * t) / (2 * WIDTH * WIDTH) + pow((z - SAMPLED_DEPTH) / across, 2) / 2;
    if (!scan->known[near.voxel] || exponent > -log(LEAST_WEIGHT))
      continue;
    list[n] = (sample){near.voxel, exp(-exponent), depth_at(patch, x) - sve_patch_sag(patch), s, t};
    sum += list[n].weight;
    square += pow(list[n++].weight, 2);
  }
  *worth = n ? sum * sum / square : 0;
  return n;
}

/* sve_voxel_moment() for one normal, tabulated where the wall cuts the voxel. */
enum { TABLE_HALF = 14, TABLE_STEPS = 16 };
typedef struct {
  double values[2 * TABLE_HALF + 1];
  int power;
} moments;

static moments tabulate(vec3 normal, int power)
{
  moments table = {.power = power};
  for (int k = 0; k <= 2 * TABLE_HALF; ++k)
    table.values[k] = sve_voxel_moment(normal, (double)(k - TABLE_HALF) / TABLE_STEPS, power);
  return table;
}

static double look_up(const moments *table, double depth)
{
  const double place = depth * TABLE_STEPS + TABLE_HALF;
  if (!(place > 0))
    return 0;
  if (place >= 2 * TABLE_HALF)
    return table->power == 0 ? 1 : table->power == 1 ? depth : depth * depth + 1.0 / 12;
  const int k = (int)place;
  return table->values[k] + (place - k) * (table->values[k + 1] - table->values[k]);
}

/* Adds the cost of one signal with unknown noise. A signal that is mostly noise counts little. */
static void add_cost(sve_search search, const double *misfit, double whole, double least_noise, double worth,
                     sve_trials *trials, double *least)
{
  *least = misfit[0];
  for (int k = 1; k <= 2 * search.half; ++k)
    *least = fmin(*least, misfit[k]);
  for (int k = 0; whole > least_noise && k <= 2 * search.half; ++k)
    trials->cost[k] += worth * (1 - *least / whole) * log((misfit[k] + least_noise) / (*least + least_noise));
}

/* A misfit under this part of the sum of squares tells nothing: no model is better than 1% of the values, and
 * between long steps the true wall is missed by more. */
static double least_misfit(sve_search search)
{
  return pow(fmax(0.01, search.step / 5), 2);
}

/* Each component of each mode is d (a + b d + c s + e t), as a mean over the voxel, with 0 in the solid. A
 * boundary layer of about a voxel, or a slow eddy, needs another curvature in the first voxel than beyond.
 * That freedom can also mimic a wall further in, so it must pay for itself. */
sve_trials sve_try_velocity(const sve_scan *scan, const sve_patch *patch, sve_search search)
{
  enum { PLAIN = 4, TERMS };
  const double knot = 0.85, price = 1.1;
  sample list[CAPACITY];
  double worth, whole[SVE_MOST_MODES] = {0}, misfit[SVE_MOST_MODES][SVE_MOST_TRIALS], total = 0;
  const int n = list_samples(scan, patch, search, list, &worth), n_signals = 3 * scan->n_modes;
  sve_trials trials = {.tissue = 1};
  const moments first = tabulate(patch->normal, 1), second = tabulate(patch->normal, 2);
  for (int k = 0; k < n; ++k)
    for (int j = 0; j < n_signals; ++j)
      whole[j / 3] += list[k].weight * pow(sve_scan_modes(scan, list[k].voxel)[j], 2);
  for (int m = 0; m < scan->n_modes; ++m)
    total += whole[m];
  if (!(total > 0) || worth < 2 * PLAIN)
    return trials;
  for (int trial = 0; trial <= 2 * search.half; ++trial) {
    double gram[MOST_TERMS][MOST_TERMS] = {{0}}, sums[TERMS][3 * SVE_MOST_MODES] = {{0}};
    for (const sample *y = list; y < list + n; ++y) {
      const double depth = y->depth + (trial - search.half) * search.step, d = look_up(&first, depth);
      if (d == 0)
        continue;
      const double terms[TERMS] = {d, d * y->s, d * y->t, look_up(&second, depth),
                                   look_up(&second, depth - knot)};
      const float *u = sve_scan_modes(scan, y->voxel);
      add_to_gram(TERMS, y->weight, terms, gram);
      for (int i = 0; i < TERMS; ++i)
        for (int j = 0; j < n_signals; ++j)
          sums[i][j] += y->weight * terms[i] * u[j];
    }
    factor(TERMS, gram);
    double convexity = 0, bent[SVE_MOST_MODES] = {0};
    for (int m = 0; m < scan->n_modes; ++m) {
      double plain = whole[m], gain = 0;
      for (int j = 3 * m; j < 3 * m + 3; ++j) {
        double c[TERMS] = {sums[0][j], sums[1][j], sums[2][j], sums[3][j], sums[4][j]};
        project(TERMS, gram, c);
        plain -= sve_dot(PLAIN, c, c);
        convexity += c[0] * c[PLAIN - 1];
        bent[m] += c[PLAIN - 1] * c[PLAIN - 1];
        gain += search.profile == SVE_LAYERED ? c[PLAIN] * c[PLAIN] : 0;
      }
      misfit[m][trial] = fmin(plain, price * (plain - gain) + least_misfit(search) * whole[m]);
    }
    for (int m = 0; search.profile == SVE_CONCAVE && convexity > 0 && m < scan->n_modes; ++m)
      misfit[m][trial] += bent[m];
  }
  for (int m = 0; m < scan->n_modes; ++m) {
    double least;
    add_cost(search, misfit[m], whole[m], least_misfit(search) * total, worth, &trials, &least);
    trials.explained += (whole[m] - least) / total;
  }
  return trials;
}

/* A variation under 1% of the magnitude is no step. */
static const double LEAST_CONTRAST = 1e-4;

/* The magnitude is a + b s + c t + e (the fluid's fraction). What is explained is that beyond the first
 * three. */
sve_trials sve_try_magnitude(const sve_scan *scan, const sve_patch *patch, sve_search search)
{
  enum { TERMS = 4 };
  sample list[CAPACITY];
  double worth, misfit[SVE_MOST_TRIALS] = {0}, whole = 0, unstepped = 0, least = INFINITY;
  const int n = list_samples(scan, patch, search, list, &worth);
  sve_trials trials = {.tissue = 1};
  const moments fraction = tabulate(patch->normal, 0);
  for (const sample *y = list; y < list + n; ++y)
    whole += y->weight * pow(scan->magnitude[y->voxel], 2);
  for (int trial = 0; trial <= 2 * search.half; ++trial) {
    double gram[MOST_TERMS][MOST_TERMS] = {{0}}, c[TERMS] = {0};
    for (const sample *y = list; y < list + n; ++y) {
      const double terms[TERMS] = {1, y->s, y->t,
                                   look_up(&fraction, y->depth + (trial - search.half) * search.step)};
      add_to_gram(TERMS, y->weight, terms, gram);
      for (int i = 0; i < TERMS; ++i)
        c[i] += y->weight * terms[i] * scan->magnitude[y->voxel];
    }
    factor(TERMS, gram);
    unstepped = whole - solve(TERMS - 1, gram, (double[]){c[0], c[1], c[2]});
    misfit[trial] = whole - solve(TERMS, gram, c);
    misfit[trial] = c[3] > 0 ? misfit[trial] : unstepped; /* Blood is not darker than its wall. */
    if (misfit[trial] < least && c[3] > 0) {
      least = misfit[trial];
      trials.tissue = fmax(c[0], 0) / (fmax(c[0], 0) + c[3]);
    }
  }
  if (unstepped > LEAST_CONTRAST * whole && worth >= 2 * TERMS) {
    add_cost(search, misfit, unstepped, LEAST_CONTRAST * whole, worth, &trials, &least);
    trials.explained = 1 - least / unstepped;
  }
  return trials;
}

double sve_best_shift(const double *cost, sve_search search, double *deviation)
{
  const double belief = 4; /* 1 / (half a voxel)^2. */
  const int last = 2 * search.half;
  double sum[SVE_MOST_TRIALS] = {0};
  for (int k = 0; k <= last; ++k)
    sum[k] = cost[k] + belief * pow((k - search.half) * search.step, 2);
  int best = search.half;
  for (int k = 0; k <= last; ++k)
    best = sum[k] < sum[best] ? k : best;
  const int middle = best == 0 ? 1 : best == last ? last - 1 : best;
  const double curvature = sum[middle - 1] - 2 * sum[middle] + sum[middle + 1];
  *deviation = 1 / sqrt(fmax(curvature / (2 * search.step * search.step), belief));
  const double between =
      middle == best && curvature > 0 ? (sum[best - 1] - sum[best + 1]) / (2 * curvature) : 0;
  return search.step * (best - search.half + between);
}
