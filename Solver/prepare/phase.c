/* Stored phase shows its true range in three ways: by its extremes, by the value that it has where nothing
 * moves, and by the values between which it wraps. Lengths below are in half widths of the given range. */
#include "prepare/phase.h"

#include "base/dense.h"

#define CURE " Set PhaseRange to the values that mean -VENC and +VENC"

static const double BEYOND = 1.01; /* Allows for 4096 against 4095, and for 3.14. */
static const double FAINT = 0.01;  /* Below any scanner's noise. Radians in a range of 4096 reach 0.0008. */
static const double OFF_CENTRE = 0.1; /* Eddy currents shift still tissue by up to a third of this. */
static const double SHORT_WRAP =
    0.8; /* Aliased flow on coarse voxels may wrap from 0.85 and never come nearer to 1. */
static const double ALIKE = 0.1; /* Of their size: values that differ by less are the same but for noise. */
enum { FEWEST_WITNESSES = 8, SAMPLES_PER_RESTING = 20 };

typedef struct {
  int64_t count;
  int components;
  const double *stored;
} phases;

/* Exact zeros are a background that was blanked, in any range. */
static bool is_measured(const phases *self, int64_t i)
{
  const double size = sve_dot(self->components, &self->stored[3 * i], &self->stored[3 * i]);
  return size > 0 && isfinite(size);
}

static double disagreement(const phases *self, int64_t i)
{
  const double *u = &self->stored[3 * i], last = u[self->components - 1];
  return fmax(fmax(u[0], u[1]), last) - fmin(fmin(u[0], u[1]), last);
}

/* In still tissue and at walls all components have one value. So it is that of the samples whose components
 * agree best. A flow along the diagonal has those too, but at many values. NaN unless it is off `middle`. */
static double find_rest(const phases *self, double middle, double *work)
{
  int64_t n = 0;
  for (int64_t i = 0; i < self->count; ++i)
    if (is_measured(self, i))
      work[n++] = disagreement(self, i);
  if (n < FEWEST_WITNESSES)
    return NAN;
  sve_sort_ascending(n, work);
  const double limit =
      work[n / SAMPLES_PER_RESTING > FEWEST_WITNESSES ? n / SAMPLES_PER_RESTING - 1 : FEWEST_WITNESSES - 1];
  n = 0;
  for (int64_t i = 0; i < self->count; ++i)
    if (is_measured(self, i) && disagreement(self, i) <= limit)
      work[n++] = self->stored[3 * i];
  sve_sort_ascending(n, work);
  int64_t first = 0; /* Of the half that lies closest together. */
  for (int64_t k = 1; k + n / 2 < n; ++k)
    first = work[k + n / 2] - work[k] < work[first + n / 2] - work[first] ? k : first;
  const double rest = work[first + n / 4], scatter = fmax(limit, work[first + n / 2] - work[first]);
  return scatter < 2 * ALIKE * fabs(rest - middle) ? rest : NAN;
}

/* A component's extremes. Returns whether it jumps between them from sample to sample, as the random phase of
 * air and aliased flow do. */
static bool find_ends(const phases *self, int64_t row, int c, double ends[2])
{
  ends[0] = INFINITY;
  ends[1] = -INFINITY;
  for (int64_t i = 0; i < self->count; ++i)
    if (is_measured(self, i)) {
      ends[0] = fmin(ends[0], self->stored[3 * i + c]);
      ends[1] = fmax(ends[1], self->stored[3 * i + c]);
    }
  int64_t jumps = 0;
  for (int64_t i = 1; i < self->count; ++i)
    jumps += i % row != 0 && is_measured(self, i - 1) && is_measured(self, i) &&
             fabs(self->stored[3 * i + c] - self->stored[3 * i - 3 + c]) > (1 - ALIKE) * (ends[1] - ends[0]);
  return jumps >= FEWEST_WITNESSES;
}

sve_status sve_judge_phase_range(sve_context *context, sve_pool *scratch, const sve_lattice *lattice,
                                 int components, const double *stored, const double range[2])
{
  const phases self = {lattice->size[0] * lattice->size[1] * lattice->size[2], components, stored};
  const double middle = (range[0] + range[1]) / 2, half = range[1] - middle;
  double ends[3][2] = {{0}}, largest = 0, *work = SVE_TAKE(scratch, self.count, double);
  SVE_TRY(sve_pool_check(context, scratch));
  bool wraps[3] = {false}, all_wrap_alike = true;
  for (int c = 0; c < components; ++c) {
    wraps[c] = find_ends(&self, lattice->size[0], c, ends[c]);
    largest = fmax(largest, fmax(middle - ends[c][0], ends[c][1] - middle) / half);
    all_wrap_alike =
        all_wrap_alike && wraps[c] && sve_distance(2, ends[c], ends[0]) < ALIKE * (ends[0][1] - ends[0][0]);
  }
  if (largest > BEYOND || (largest > 0 && largest < FAINT))
    return sve_warn(context, "phase range", SVE_NO_FRAME,
                    "The stored phase reaches %g times the half width of PhaseRange." CURE ".", largest);
  const double rest = find_rest(&self, middle, work);
  if (fabs(rest - middle) > OFF_CENTRE * half)
    return sve_warn(
        context, "phase range", SVE_NO_FRAME,
        "The stored phase is about %g where nothing moves, but the middle of PhaseRange is %g, so every "
        "component is off by %.2g VENC." CURE ", such as 0 4096 for unsigned values.",
        rest, middle, (rest - middle) / half);
  for (int c = 0; c < components; ++c) {
    /* Plug flow jumps between its extremes too, at the wall, and so does a component that is all noise. But
     * the true ends lie about the middle, and no other component passes them. */
    const double low = (middle - ends[c][0]) / half, high = (ends[c][1] - middle) / half;
    if (wraps[c] && (all_wrap_alike || fmin(low, high) > (1 - ALIKE) * largest) &&
        fmin(low, high) < SHORT_WRAP)
      return sve_warn(
          context, "phase range", SVE_NO_FRAME,
          "The stored phase wraps from %g to %g, well inside PhaseRange, so the velocity is wrong." CURE ".",
          ends[c][1], ends[c][0]);
  }
  return SVE_OK;
}
