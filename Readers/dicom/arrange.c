/* Puts each image of a scan at its slice and phase, or names the one that is missing. */
#include "base/dense.h"
#include "dicom/dicom.h"
#include "format.h"

#include <stdlib.h>

/* Of a pixel or a slice's step: above the rounding of positions, and below what moves a result. */
static const double SAME_PLACE = 0.05;
/* A step of this many usual ones has room for a slice or a phase. */
static const double GAP = 1.5;
#define CURE " Export the scan again, or open the folder that holds all of it."

typedef struct {
  sve_context *context;
  sve_pool *pool;
  sve_dicom_scan *scan;
  int n_stacks;
  double *heights; /* Of the slices. */
  bool timed;
  /* For each stack and slice, the images in the order of time. */
  struct row {
    sve_dicom_image **images;
    int64_t count;
  } * rows;
} arranging;

static int compare(double a, double b)
{
  return (a > b) - (a < b);
}

static int by_time(const void *first, const void *second)
{
  const sve_dicom_image *a = *(sve_dicom_image *const *)first, *b = *(sve_dicom_image *const *)second;
  const double keys[][2] = {
      {a->time, b->time}, {a->order, b->order}, {a->number, b->number}, {(double)a->frame, (double)b->frame}};
  for (int k = 0; k < 4; ++k)
    if (compare(keys[k][0], keys[k][1]))
      return compare(keys[k][0], keys[k][1]);
  return 0;
}

static int by_height(const void *a, const void *b)
{
  return compare((*(sve_dicom_image *const *)a)->height, (*(sve_dicom_image *const *)b)->height);
}

/* The lower median of the steps between ascending values; NaN if there is no memory. */
static double usual_step(sve_pool *pool, int64_t count, const double *values)
{
  double *steps = SVE_TAKE(pool, count, double);
  for (int64_t k = 1; steps && k < count; ++k)
    steps[k - 1] = values[k] - values[k - 1];
  if (steps)
    sve_sort_ascending(count - 1, steps);
  return steps ? steps[count > 1 ? (count - 2) / 2 : 0] : NAN;
}

static sve_status find_slices(arranging *self)
{
  sve_dicom_scan *scan = self->scan;
  const sve_dicom_stack *first = scan->stacks[0];
  int64_t n = 0, total = 0;
  for (int c = 0; c < self->n_stacks; ++c)
    total += scan->stacks[c]->count;
  double *z = self->heights = SVE_TAKE(self->pool, total, double);
  SVE_TRY(sve_pool_check(self->context, self->pool));
  int lowest_position = INT32_MAX;
  const vec3 corner = first->images->position;
  for (int c = 0; c < self->n_stacks; ++c)
    for (sve_dicom_image *image = scan->stacks[c]->images; image; image = image->next) {
      const vec3 apart = vec3_sub(image->position, corner);
      z[n++] = image->height = vec3_dot(image->position, first->axes[2]);
      lowest_position = image->stack_position < lowest_position ? image->stack_position : lowest_position;
      if (vec3_norm(vec3_cross(apart, first->axes[2])) > 4 * SAME_PLACE * first->spacing[0])
        return sve_fail(self->context, SVE_ERR_INPUT,
                        "The slices of series %d are shifted against each other, so they make no rectangular "
                        "volume. Export the scan as it was acquired.",
                        scan->stacks[c]->number);
    }
  sve_sort_ascending(total, z);
  for (int64_t k = n = 1; k < total; ++k)
    if (z[k] - z[n - 1] > SAME_PLACE * first->spacing[0])
      z[n++] = z[k];
  scan->n_slices = n;
  const double step = usual_step(self->pool, n, z);
  SVE_TRY(sve_pool_check(self->context, self->pool));
  if (lowest_position > 1)
    return sve_fail(self->context, SVE_ERR_INPUT, "Slice 1 of the stack is missing from every series." CURE);
  for (int64_t k = 1; k < n; ++k)
    if (z[k] - z[k - 1] > GAP * step)
      return sve_fail(self->context, SVE_ERR_INPUT,
                      "Slice %lld, at %.1f mm, is missing from every series." CURE, (long long)k + 1,
                      z[k - 1] + step);
  scan->slice_step = n > 1                   ? (z[n - 1] - z[0]) / (double)(n - 1)
                     : first->spacing[2] > 0 ? first->spacing[2]
                                             : first->spacing[0];
  for (int64_t k = 1; k < n; ++k)
    if (fabs(z[k] - z[0] - (double)k * scan->slice_step) > 2 * SAME_PLACE * scan->slice_step)
      return sve_fail(self->context, SVE_ERR_INPUT,
                      "The slices are unevenly spaced: slice %lld is at %.2f mm. Export one slab, as it was "
                      "acquired.",
                      (long long)k + 1, z[k]);
  return SVE_OK;
}

/* Sorts a row, and drops the copies of a file, and all but one of the magnitudes that some give for each
 * component. */
static sve_status sort_row(arranging *self, int c, int64_t slice)
{
  struct row *row = &self->rows[c * self->scan->n_slices + slice];
  qsort(row->images, row->count, sizeof(sve_dicom_image *), by_time);
  int64_t n = row->count > 0;
  for (int64_t k = 1; k < row->count; ++k) {
    const sve_dicom_image *a = row->images[n - 1], *b = row->images[k];
    if ((a->instance == b->instance && by_time(&a, &b) == 0) ||
        (c == SVE_MAGNITUDE_STACK && self->timed && a->time == b->time))
      continue;
    if (self->timed && a->time == b->time)
      return sve_fail(
          self->context, SVE_ERR_INPUT,
          "Series %d has two images of slice %lld at %g ms, and nothing tells them apart. Keep one "
          "export of the scan, with its private elements.",
          self->scan->stacks[c]->number, (long long)slice + 1, a->time);
    row->images[n++] = row->images[k];
  }
  row->count = n;
  return SVE_OK;
}

static sve_status fill_rows(arranging *self)
{
  const sve_dicom_scan *scan = self->scan;
  self->rows = SVE_TAKE(self->pool, self->n_stacks * scan->n_slices, struct row);
  for (const sve_dicom_image *image = scan->stacks[0]->images; image; image = image->next)
    self->timed |= image->time > 0;
  for (int c = 0; c < self->n_stacks; ++c) {
    sve_dicom_image **images = SVE_TAKE(self->pool, scan->stacks[c]->count, sve_dicom_image *);
    SVE_TRY(sve_pool_check(self->context, self->pool));
    int64_t n = 0;
    for (sve_dicom_image *image = scan->stacks[c]->images; image; image = image->next) {
      image->time = isnan(image->time) ? 0 : image->time; /* Some leave out a time of zero. */
      images[n++] = image;
    }
    qsort(images, n, sizeof(sve_dicom_image *), by_height);
    for (int64_t k = 0, i = 0; k < scan->n_slices; ++k) {
      struct row *row = &self->rows[c * scan->n_slices + k];
      for (row->images = images + i; i < n && images[i]->height < self->heights[k] + scan->slice_step / 2;
           ++i)
        ++row->count;
      SVE_TRY(sort_row(self, c, k));
    }
  }
  return SVE_OK;
}

/* Holds a row to the fullest one. Slices that were triggered one by one differ a little in their times. */
static sve_status check_row(const arranging *self, int c, int64_t slice, const struct row *full, double step)
{
  const sve_dicom_scan *scan = self->scan;
  const struct row *row = &self->rows[c * scan->n_slices + slice];
  const char *what = c == SVE_MAGNITUDE_STACK ? "the magnitude" : "a component of the velocity";
  if (row->count == 0)
    return sve_fail(
        self->context, SVE_ERR_INPUT, "Slice %lld of %lld, at %.1f mm, is missing from series %d, %s." CURE,
        (long long)slice + 1, (long long)scan->n_slices, self->heights[slice], scan->stacks[c]->number, what);
  int64_t k = 0;
  while (k < row->count && (step == 0 || fabs(row->images[k]->time - full->images[k]->time) < step / 2))
    ++k;
  if (k == full->count)
    return SVE_OK;
  char phase[SVE_DICOM_TEXT_SIZE] = "";
  sve_append(phase, sizeof phase, self->timed ? "Phase %lld of %lld, at %g ms," : "A phase", (long long)k + 1,
             (long long)full->count, full->images[k]->time);
  return sve_fail(self->context, SVE_ERR_INPUT, "%s is missing from slice %lld of series %d, %s." CURE, phase,
                  (long long)slice + 1, scan->stacks[c]->number, what);
}

static sve_status check_times(const arranging *self, double step)
{
  const sve_dicom_scan *scan = self->scan;
  const sve_dicom_stack *first = scan->stacks[0];
  const int64_t n = scan->n_phases;
  const double *t = scan->times;
  for (int64_t k = 1; t && k < n; ++k)
    if (t[k] - t[k - 1] > GAP * step)
      return sve_fail(self->context, SVE_ERR_INPUT,
                      "Phase %lld, at %g ms, is missing from every series." CURE, (long long)k + 1,
                      t[k - 1] + step);
  /* Retrospective gating divides the whole beat. */
  const double beats = t && n > 1 && first->whole_beat ? first->beat / step : 0;
  const bool late = t && n > 1 && t[0] > 0.75 * step;
  if (first->stated_phases > n || (late && scan->images[0][0]->order == 2))
    return sve_fail(self->context, SVE_ERR_INPUT,
                    "Phase %lld is missing from every series: there are only %lld phases." CURE,
                    late ? 1LL : (long long)n + 1, (long long)n);
  if (beats > (double)n + 0.75)
    return sve_fail(
        self->context, SVE_ERR_INPUT,
        "Phase %lld is missing from every series: %lld phases of %g ms do not fill the beat of %g "
        "ms, which was gated retrospectively." CURE,
        late ? 1LL : (long long)n + 1, (long long)n, step, first->beat);
  return SVE_OK;
}

sve_status sve_dicom_arrange(sve_context *context, sve_pool *pool, sve_dicom_scan *scan)
{
  arranging self = {context, pool, scan, .n_stacks = scan->stacks[SVE_MAGNITUDE_STACK] ? 4 : 3};
  SVE_TRY(find_slices(&self));
  SVE_TRY(fill_rows(&self));
  const struct row *full = self.rows;
  for (int64_t k = 0; k < self.n_stacks * scan->n_slices; ++k)
    full = self.rows[k].count > full->count ? &self.rows[k] : full;
  const int64_t n = scan->n_phases = full->count;
  double *times = SVE_TAKE(pool, n, double);
  for (int64_t t = 0; times && t < n; ++t)
    times[t] = full->images[t]->time;
  const double step = times ? usual_step(pool, n, times) : 0;
  for (int c = 0; c < self.n_stacks; ++c) {
    scan->images[c] = SVE_TAKE(pool, n * scan->n_slices, sve_dicom_image *);
    SVE_TRY(sve_pool_check(context, pool));
    for (int64_t k = 0; k < scan->n_slices; ++k) {
      SVE_TRY(check_row(&self, c, k, full, step));
      for (int64_t t = 0; t < n; ++t)
        scan->images[c][k * n + t] = self.rows[c * scan->n_slices + k].images[t];
    }
  }
  for (int64_t t = 0; t < n; ++t) {
    double shift = 0;
    for (int64_t k = 0; k < scan->n_slices; ++k)
      shift += scan->images[0][k * n + t]->time - times[t];
    times[t] += shift / (double)scan->n_slices;
  }
  scan->times = self.timed ? times : NULL;
  return check_times(&self, step);
}
