/* A field from local fits that overlap, blended by a partition of unity. The patches follow the density of
 * the points, and cross-validation chooses their size and smoothing. */
#include "base/random.h"
#include "prepare/points/patch.h"

#include <string.h>

enum {
  TRIALS = 128, /* Patches that cross-validation tries, */
  TESTED = 8,   /* and the points that it predicts in each. */
  FEWEST_FOR_POLYNOMIALS = 64,
  MOST_PATCHES_OF_LEAST_SIZE = 5000, /* Larger clouds get larger patches, which bounds the time. */
  BATCH = 512
};
/* In radii of a patch: it serves a box within the first, and fades out towards the second. */
static const double CORE = 0.6, RIM = 0.9;
static const double LEAST_GAIN = 0.002; /* Of the squared error, for the search to go on. */
/* Of the squared error: about its sampling error, from TRIALS times TESTED points. */
static const double AS_GOOD = 0.03;
static const double GROWTH = 1.5; /* Of the number of neighbours, from one try to the next. */

typedef struct {
  sve_context *context;
  const sve_geometry *image;
  const uint8_t *fluid;
  sve_patch_problem problem;
  sve_fit_choice choice;
  int n_waiting;
  sve_patch *waiting;
  double *sums; /* For each voxel: three weighted values, and the weight. */
  double done;  /* Voxels. */
} fitting;

static bool is_kriging(sve_fit_choice choice)
{
  return choice.neighbours <= SVE_KRIGING_NEIGHBOURS;
}

static double fit_patch(const fitting *f, sve_fit_choice choice, int n_tested, const sve_neighbour *tested,
                        sve_patch *patch)
{
  return (is_kriging(choice) ? sve_kriging_fit : sve_polynomial_fit)(&f->problem, choice, n_tested, tested,
                                                                     patch);
}

static double radius_at(const fitting *f, vec3 x, double neighbours)
{
  sve_neighbour nearest[SVE_MOST_NEIGHBOURS];
  sve_tree_nearest(f->problem.cloud->n, f->problem.cloud->points, x, (int)neighbours, nearest);
  return sqrt(nearest[0].squared);
}

/* The mean squared error at points that are left out. They lie off the patch's centre, as voxels do. */
static double validate(const fitting *f, sve_fit_choice choice)
{
  const sve_cloud *cloud = f->problem.cloud;
  const int n = cloud->n / TESTED < TRIALS ? (int)(cloud->n / TESTED) : TRIALS;
  double errors[TRIALS], sum = 0;
#pragma omp parallel for schedule(dynamic, 8)
  for (int k = 0; k < n; ++k) {
    const vec3 x = cloud->points[(2 * k + 1) * cloud->n / (2 * (int64_t)n)].x;
    sve_neighbour tested[TESTED];
    sve_tree_nearest(cloud->n, cloud->points, x, TESTED, tested);
    vec3 direction = {{0}};
    for (int a = 0; a < cloud->dimension; ++a)
      direction.at[a] = sve_random_normal(sve_random_stream(0, k), a);
    sve_patch patch = {.centre =
                           vec3_add(x, CORE / 2 * radius_at(f, x, choice.neighbours), vec3_unit(direction))};
    errors[k] = fit_patch(f, choice, TESTED, tested, &patch);
  }
  for (int k = 0; k < n; ++k)
    sum += errors[k];
  return sum / (n * TESTED * f->problem.width);
}

/* Goes downhill along each free parameter in turn, on a logarithmic scale. */
static sve_status descend(fitting *f, sve_fit_choice given, double fewest, double *error)
{
  const double most = fmin((double)f->problem.cloud->n, SVE_MOST_NEIGHBOURS);
  sve_fit_choice *choice = &f->choice;
  const struct {
    double *value, given, start, step, low, high;
  } ranges[] = {{&choice->smoothing, given.smoothing, 1e-2, 5, 1e-7, 1e4},
                {&choice->coupling, f->problem.law ? given.coupling : 1, 10, 10, 1e-2, 1e6},
                {&choice->neighbours, fmin(given.neighbours, most), fmin(fmax(96, fewest), most), GROWTH,
                 fewest, most}};
  for (int k = 0; k < 3; ++k)
    *ranges[k].value = ranges[k].given > 0 ? ranges[k].given : ranges[k].start;
  *error = validate(f, *choice);
  for (int k = 0, settled = 0; settled < 3; k = (k + 1) % 3, ++settled) {
    bool moved = false;
    for (int sign = 1; sign >= -1 && !moved && ranges[k].given == 0; sign -= 2)
      for (bool better = true; better; moved |= better) {
        SVE_TRY(sve_progress(f->context, "Choosing the fit", 0));
        const double before = *ranges[k].value;
        *ranges[k].value = fmin(fmax(before * pow(ranges[k].step, sign), ranges[k].low), ranges[k].high);
        const double tried = *ranges[k].value != before ? validate(f, *choice) : INFINITY;
        better = tried < (1 - LEAST_GAIN) * *error;
        *(better ? error : ranges[k].value) = better ? tried : before;
      }
    settled = moved ? 0 : settled;
  }
  choice->neighbours = floor(choice->neighbours);
  return SVE_OK;
}

/* The pressure takes derivatives, which want more averaging than the values that cross-validation judges. So
 * of patches that predict about as well, the largest is taken. */
static sve_status widen(fitting *f, double error)
{
  const double most = fmin((double)f->problem.cloud->n, SVE_MOST_NEIGHBOURS);
  for (sve_fit_choice wider = f->choice; (wider.neighbours = floor(GROWTH * wider.neighbours)) <= most;) {
    SVE_TRY(sve_progress(f->context, "Choosing the fit", 0));
    wider.smoothing /= GROWTH * GROWTH; /* The derivatives are in units of the radius. */
    wider.coupling *= GROWTH * GROWTH;
    if (!(validate(f, wider) <= (1 + AS_GOOD) * error))
      break;
    f->choice = wider;
  }
  return SVE_OK;
}

/* The better of the two kinds of patch, as far as the size of the cloud allows both. */
static sve_status choose(fitting *f, sve_fit_choice given, double *error)
{
  const double n = (double)f->problem.cloud->n,
               fewest = fmin(n / MOST_PATCHES_OF_LEAST_SIZE, SVE_MOST_NEIGHBOURS);
  SVE_TRY(descend(f, given, fmin(fmax(fewest, FEWEST_FOR_POLYNOMIALS), n), error));
  if (given.neighbours == 0 && given.smoothing == 0 && given.coupling == 0 &&
      f->problem.law == SVE_NO_DIVERGENCE && !is_kriging(f->choice))
    SVE_TRY(widen(f, *error));
  if (given.neighbours > 0 || fewest > SVE_KRIGING_NEIGHBOURS || is_kriging(f->choice))
    return SVE_OK;
  const sve_fit_choice polynomial = f->choice;
  double other;
  given.neighbours = SVE_KRIGING_NEIGHBOURS;
  SVE_TRY(descend(f, given, 0, &other));
  f->choice = other < *error ? f->choice : polynomial;
  *error = fmin(other, *error);
  return SVE_OK;
}

static void blend(const fitting *f, const sve_patch *patch)
{
  const int64_t *n = f->image->counts;
  const double *h = f->image->spacing, *centre = patch->centre.at, rim = RIM * patch->radius;
  /* Where patches of different sizes meet, the smaller knows better. */
  const double trust = pow(fmin(h[0] / patch->radius, 1e6), 4);
  int64_t low[3], high[3];
  for (int a = 0; a < 3; ++a) {
    low[a] = (int64_t)fmax(floor((centre[a] - rim) / h[a]), 0);
    high[a] = (int64_t)fmin(ceil((centre[a] + rim) / h[a]), (double)n[a] - 1);
  }
  for (int64_t k = low[2]; k <= high[2]; ++k)
    for (int64_t j = low[1]; j <= high[1]; ++j)
      for (int64_t i = low[0], v = i + n[0] * (j + n[1] * k); i <= high[0]; ++i, ++v) {
        const vec3 x = {{(double)i * h[0], (double)j * h[1], (double)k * h[2]}},
                   step = vec3_sub(x, patch->centre);
        const double rest = 1 - vec3_dot(step, step) / (rim * rim),
                     weight = trust * rest * rest * rest * rest;
        if (rest <= 0 || !f->fluid[v])
          continue;
        const vec3 value =
            (is_kriging(f->choice) ? sve_kriging_value : sve_polynomial_value)(&f->problem, patch, x);
        for (int c = 0; c < 4; ++c)
          f->sums[4 * v + c] += weight * (c < 3 ? value.at[c] : 1);
      }
}

/* Blending keeps its order, so the threads do not change the result. */
static sve_status fit_waiting(fitting *f)
{
#pragma omp parallel for schedule(dynamic, 8)
  for (int k = 0; k < f->n_waiting; ++k)
    fit_patch(f, f->choice, 0, NULL, &f->waiting[k]);
  for (int k = 0; k < f->n_waiting; ++k)
    blend(f, &f->waiting[k]);
  f->n_waiting = 0;
  return sve_progress(f->context, "Fitting the points",
                      f->done / (double)sve_geometry_count(f->image, SVE_AT_POINTS));
}

typedef struct {
  int64_t low[3], high[3]; /* Both belong to it. */
} voxel_box;

static bool holds_fluid(const fitting *f, const voxel_box *box)
{
  const int64_t *n = f->image->counts;
  for (int64_t k = box->low[2]; k <= box->high[2]; ++k)
    for (int64_t j = box->low[1]; j <= box->high[1]; ++j)
      if (memchr(&f->fluid[box->low[0] + n[0] * (j + n[1] * k)], 1, box->high[0] - box->low[0] + 1))
        return true;
  return false;
}

/* Halves a box until one patch can serve it. */
static sve_status cover(fitting *f, voxel_box box)
{
  vec3 centre, half;
  double size = 1;
  for (int a = 0; a < 3; ++a) {
    centre.at[a] = (double)(box.high[a] + box.low[a]) / 2 * f->image->spacing[a];
    half.at[a] = (double)(box.high[a] - box.low[a]) / 2 * f->image->spacing[a];
    size *= (double)(box.high[a] - box.low[a] + 1);
  }
  const bool needed = holds_fluid(f, &box);
  if (!needed || vec3_norm(half) <= CORE * radius_at(f, centre, f->choice.neighbours)) {
    f->done += size;
    if (needed)
      f->waiting[f->n_waiting++].centre = centre;
    return f->n_waiting == BATCH ? fit_waiting(f) : SVE_OK;
  }
  const int a = vec3_main_axis(half);
  voxel_box upper = box;
  box.high[a] = (box.low[a] + box.high[a]) / 2;
  upper.low[a] = box.high[a] + 1;
  SVE_TRY(cover(f, box));
  return cover(f, upper);
}

/* Up to three components from `first` on. A vector in a plane has no third unless the data do. */
static void load_values(fitting *f, const sve_field *field, int first, double *values)
{
  const sve_cloud *cloud = f->problem.cloud;
  const bool turned = f->problem.law != SVE_ANY_FIELD;
  bool has_third = !turned || cloud->dimension == 3;
  for (int64_t i = 0; !has_third && i < cloud->n; ++i)
    has_third = sve_dot(3, f->image->axes[2], &field->values[3 * cloud->points[i].id]) != 0;
  const int width = f->problem.width = !has_third                      ? 2
                                       : field->components - first < 3 ? field->components - first
                                                                       : 3;
  for (int64_t i = 0; i < cloud->n; ++i) {
    const double *given = &field->values[field->components * cloud->points[i].id + first];
    for (int c = 0; c < width; ++c)
      values[width * i + c] = turned ? sve_dot(3, f->image->axes[c], given) : given[c];
  }
  f->problem.values = values;
}

sve_status sve_fit_points(sve_context *context, sve_pool *pool, const sve_geometry *image,
                          const uint8_t *fluid, const sve_cloud *cloud, const sve_field *field,
                          sve_field_law law, sve_fit_choice given, double *voxels, sve_fit_report *report)
{
  const int64_t *n = image->counts, count = n[0] * n[1] * n[2];
  fitting f = {context,
               image,
               fluid,
               {.cloud = cloud, .law = law},
               .waiting = SVE_TAKE(pool, BATCH, sve_patch),
               .sums = SVE_TAKE(pool, 4 * count, double)};
  double *values = SVE_TAKE(pool, 3 * cloud->n, double), error;
  SVE_TRY(sve_pool_check(context, pool));
  sve_polynomial_prepare(&f.problem);
  for (int first = 0; first < field->components; first += 3) {
    load_values(&f, field, first, values);
    SVE_TRY(choose(&f, given, &error));
    *report = (sve_fit_report){f.choice, sqrt(error)};
    f.done = 0;
    memset(f.sums, 0, 4 * count * sizeof *f.sums);
    SVE_TRY(cover(&f, (voxel_box){.high = {n[0] - 1, n[1] - 1, n[2] - 1}}));
    SVE_TRY(fit_waiting(&f));
    for (int64_t v = 0; v < count; ++v)
      for (int c = 0; c < 3 && first + c < field->components; ++c) {
        const double *sum = &f.sums[4 * v],
                     axis[] = {image->axes[0][c], image->axes[1][c], image->axes[2][c]};
        voxels[v * field->components + first + c] =
            fluid[v] ? (law ? sve_dot(3, axis, sum) : sum[c]) / sum[3] : NAN;
      }
  }
  return SVE_OK;
}
