/* The direction of each component. Blood is incompressible, so of all the ways to assign and sign the three,
 * the true one has the least divergence. That cannot tell a flow from its reverse. */
#include "dicom/dicom.h"

#include <string.h>

/* Standard errors by which one arrangement must beat another. Neighbouring voxels share their noise, which
 * the standard error leaves out. */
static const double DECISIVE = 6;
/* The mean step of the phase over two voxels is 1/4 turn in pure noise. */
static const double NOISE_ROUGHNESS = 0.15;
/* Samples enough for any vessel that the voxels resolve. */
static const double MOST_SAMPLES = 4e5;
/* Axes that differ by less than about 10 degrees are too alike for the divergence. */
static const double SAME_AXIS = 0.985;

enum { MOST_ARRANGEMENTS = 48 };

typedef struct {
  vec3 directions[3];
} arrangement;

/* The steps of each component along the patient's axes, weighted by the signal, whose inverse the noise is.
 */
typedef struct {
  float of[3][3];
} gradient;

typedef struct {
  gradient *items;
  int64_t count;
} samples;

static void add_sample(const sve_dicom_scan *scan, const double *u, const double *magnitude, int64_t i,
                       samples *taken)
{
  const sve_dicom_stack *grid = scan->stacks[0];
  const int64_t strides[3] = {1, grid->columns, (int64_t)grid->columns * grid->rows};
  const double steps[3] = {grid->spacing[0], grid->spacing[1], scan->slice_step};
  double weight = magnitude ? INFINITY : 1, roughness = 0;
  vec3 slopes[3] = {0};
  for (int a = 0; a < 3; ++a) {
    const int64_t before = i - strides[a], after = i + strides[a];
    weight = magnitude ? fmin(weight, fmin(magnitude[before], magnitude[after])) : weight;
    for (int c = 0; c < 3; ++c) {
      double step = u[3 * after + c] - u[3 * before + c];
      const double period = 2 * scan->venc[c];
      step -= period > 0 && fabs(step) > period / 2 ? copysign(period, step) : 0;
      roughness += period > 0 ? fabs(step) / period / 9 : 0;
      slopes[c] = vec3_add(slopes[c], step / steps[a], grid->axes[a]);
    }
  }
  for (int k = 0; k < 9; ++k)
    taken->items[taken->count].of[k / 3][k % 3] = (float)(weight * slopes[k / 3].at[k % 3]);
  taken->count += roughness < NOISE_ROUGHNESS && weight > 0;
}

static sve_status take_samples(sve_context *context, sve_pool *pool, const sve_dicom_scan *scan,
                               samples *taken)
{
  const int64_t nx = scan->stacks[0]->columns, ny = scan->stacks[0]->rows, count = nx * ny * scan->n_slices;
  const int64_t inner = count - 2 * nx * ny,
                stride = (int64_t)((double)(inner * scan->n_phases) / MOST_SAMPLES) | 1;
  if (inner <= 0)
    return SVE_OK;
  double *u = SVE_TAKE(pool, 3 * count, double);
  double *magnitude = scan->stacks[SVE_MAGNITUDE_STACK] ? SVE_TAKE(pool, count, double) : NULL;
  taken->items = SVE_TAKE(pool, (inner / stride + 1) * scan->n_phases, gradient);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t t = 0; t < scan->n_phases; ++t) {
    SVE_TRY(sve_progress(context, "Checking the directions", (double)t / (double)scan->n_phases));
    sve_dicom_read_phase(scan, t, u, magnitude);
    for (int64_t i = nx * ny + t % stride; i < count - nx * ny; i += stride)
      if (i % nx > 0 && i % nx < nx - 1 && i / nx % ny > 0 && i / nx % ny < ny - 1)
        add_sample(scan, u, magnitude, i, taken);
  }
  return SVE_OK;
}

static double divergence(const gradient *g, const arrangement *way)
{
  double sum = 0;
  for (int k = 0; k < 9; ++k)
    sum += g->of[k / 3][k % 3] * way->directions[k / 3].at[k % 3];
  return sum;
}

/* By how many standard errors `a` has a smaller square of the divergence than `b`. */
static double lead_of(const samples *taken, const arrangement *a, const arrangement *b)
{
  double sum = 0, squares = 0;
  for (const gradient *g = taken->items; g < taken->items + taken->count; ++g) {
    const double x = divergence(g, a), y = divergence(g, b), gain = y * y - x * x;
    sum += gain;
    squares += gain * gain;
  }
  return squares > 0 ? sum / sqrt(squares) : 0;
}

/* The index of the arrangement of least divergence, but for the one at `except`. */
static int find_least(double moments[9][9], int count, const arrangement *ways, int except)
{
  int best = -1;
  double least = INFINITY;
  for (int w = 0; w < count; ++w) {
    const vec3 *d = ways[w].directions;
    double sum = 0;
    for (int j = 0; j < 9; ++j)
      for (int k = 0; k < 9; ++k)
        sum += d[j / 3].at[j % 3] * moments[j][k] * d[k / 3].at[k % 3];
    if (w != except && (best < 0 || sum < least))
      best = w, least = sum;
  }
  return best;
}

static const int orders[6][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};

/* The slab's axes that are nearest to what the images name, each towards the left, the back or the head. */
static arrangement along_slab(const sve_dicom_scan *scan)
{
  const vec3 *axes = scan->stacks[0]->axes;
  vec3 rest = {{1, 1, 1}}; /* The patient's axes that no image names. */
  for (int c = 0; c < 3; ++c)
    rest = vec3_sub(rest, scan->stacks[c]->meaning.direction);
  arrangement best = {0};
  double most = -1;
  for (int o = 0; o < 6; ++o) {
    arrangement way;
    double fit = 0;
    for (int c = 0; c < 3; ++c) {
      const sve_dicom_meaning *meaning = &scan->stacks[c]->meaning;
      vec3 axis = axes[orders[o][c]], towards = vec3_norm(meaning->direction) > 0 ? meaning->direction : rest;
      fit +=
          meaning->naming == SVE_THROUGH ? 3 * (orders[o][c] == 2) : fabs(vec3_dot(axis, meaning->direction));
      const double along = vec3_norm(towards) == 1 ? vec3_dot(axis, towards) : axis.at[vec3_main_axis(axis)];
      way.directions[c] = vec3_scale(along < 0 ? -1 : 1, axis);
    }
    if (fit > most)
      best = way, most = fit;
  }
  return best;
}

/* Adds every order of the axes of `base`, with at most one of them reversed: the rest are the reverse flows.
 */
static int add_arrangements(const arrangement *base, int count, arrangement *ways)
{
  for (int o = 0; o < 6; ++o)
    for (int reversed = -1; reversed < 3; ++reversed, ++count)
      for (int c = 0; c < 3; ++c)
        ways[count].directions[c] = vec3_scale(c == reversed ? -1 : 1, base->directions[orders[o][c]]);
  return count;
}

/* The first is what the headers suggest. */
static int list_arrangements(const sve_dicom_scan *scan, arrangement *ways)
{
  const arrangement slab = along_slab(scan);
  arrangement named;
  bool stated = true, patient = true, oblique = false;
  for (int c = 0; c < 3; ++c) {
    named.directions[c] = scan->stacks[c]->meaning.direction;
    stated &= scan->stacks[c]->meaning.naming == SVE_STATED;
    patient &= scan->stacks[c]->meaning.naming == SVE_PATIENT_AXIS;
    oblique |= fabs(vec3_dot(named.directions[c], slab.directions[c])) < SAME_AXIS;
  }
  const int count = add_arrangements(stated || patient ? &named : &slab, 0, ways);
  return patient && oblique ? add_arrangements(&slab, count, ways) : count;
}

static void describe(const sve_dicom_scan *scan, const arrangement *way, char *text, size_t size)
{
  static const char *const sides[3][2] = {{"right", "left"}, {"front", "back"}, {"feet", "head"}};
  for (int c = 0; c < 3; ++c) {
    const int axis = vec3_main_axis(way->directions[c]);
    sve_append(text, size, "%sseries %d towards the %s", c ? ", " : "", scan->stacks[c]->number,
               sides[axis][way->directions[c].at[axis] > 0]);
  }
}

static sve_status settle(sve_context *context, const samples *taken, bool checked, sve_dicom_scan *scan)
{
  arrangement ways[MOST_ARRANGEMENTS];
  const int count = list_arrangements(scan, ways);
  double moments[9][9] = {{0}};
  for (const gradient *g = taken->items; g && g < taken->items + taken->count; ++g)
    for (int j = 0; j < 9; ++j)
      for (int k = 0; k < 9; ++k)
        moments[j][k] += (double)g->of[j / 3][j % 3] * g->of[k / 3][k % 3];
  const int best = find_least(moments, count, ways, -1), second = find_least(moments, count, ways, best);
  const bool clear = taken->count && lead_of(taken, &ways[best], &ways[second]) > DECISIVE;
  const bool differs = taken->count && lead_of(taken, &ways[best], ways) > DECISIVE;
  bool stated = true, named = true;
  for (int c = 0; c < 3; ++c) {
    stated &= scan->stacks[c]->meaning.naming == SVE_STATED;
    named &= scan->stacks[c]->meaning.naming != SVE_UNSTATED;
  }
  const arrangement *way = !stated && (differs || !named) ? &ways[best] : ways;
  memcpy(scan->directions, way->directions, sizeof scan->directions);
  char used[SVE_MESSAGE_SIZE / 8] = "", least[SVE_MESSAGE_SIZE / 8] = "";
  describe(scan, way, used, sizeof used);
  describe(scan, &ways[best], least, sizeof least);
  const char *source = named ? scan->stacks[0]->meaning.convention : "";
  const size_t size = sizeof scan->account;
  sve_append(scan->account, size, "Positive velocity is in %s", used);
  if (!named) {
    sve_append(scan->account, size,
               ". The headers state no directions, so these %s. The whole flow may be reversed: check it.",
               clear ? "were settled by the divergence"
                     : "are a guess, which the divergence does not settle");
  } else if (differs && stated) {
    sve_append(scan->account, size, ", by %s. But the divergence is less with %s: check the flow.", source,
               least);
  } else if (differs) {
    sve_append(scan->account, size,
               "%s. This was settled by the divergence, against %s: check the flow's direction.",
               best >= MOST_ARRANGEMENTS / 2 ? ", along the slab's axes" : "", source);
  } else {
    sve_append(scan->account, size, ", by %s. %s", source,
               !checked             ? "The divergence was not checked."
               : clear && best == 0 ? "The divergence confirms the axes and their relative signs."
                                    : "The divergence neither confirms nor contradicts that.");
    return SVE_OK;
  }
  return sve_warn(context, "directions", SVE_NO_FRAME,
                  "%s NewU, NewV and NewW of PrepareVelocity change them.", scan->account);
}

sve_status sve_dicom_direct(sve_context *context, bool by_divergence, sve_dicom_scan *scan)
{
  sve_pool scratch = {0};
  samples taken = {0};
  sve_status status = by_divergence ? take_samples(context, &scratch, scan, &taken) : SVE_OK;
  status = status == SVE_OK ? settle(context, &taken, by_divergence, scan) : status;
  sve_pool_release(&scratch);
  return status;
}
