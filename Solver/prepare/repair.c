#include "prepare/repair.h"

#include "base/pool.h"
#include "prepare/lattice/lattice.h"

#include <string.h>

static bool is_valid(const double u[3])
{
  return isfinite(u[0] + u[1] + u[2]);
}

/* Marks the vectors that a step has changed, and brings `before` up to date. */
static void mark_changes(int64_t count, double *before, const double *after, uint8_t mark, uint8_t *marks)
{
  for (int64_t i = 0; i < count; ++i) {
    const double *a = &before[3 * i], *b = &after[3 * i];
    if (!is_valid(a))
      marks[i] = SVE_FILLED;
    else if (a[0] != b[0] || a[1] != b[1] || a[2] != b[2])
      marks[i] = mark;
  }
  memcpy(before, after, sizeof(double[3]) * (size_t)count);
}

static sve_status repair(sve_context *context, const sve_lattice *lattice, const sve_repairs *repairs,
                         int64_t count, double *before, double *velocity, uint8_t *marks)
{
  if (repairs->aliasing_venc) {
    SVE_TRY(sve_lattice_unwrap(context, lattice, repairs->aliasing_venc, velocity));
    mark_changes(count, before, velocity, SVE_UNWRAPPED, marks);
  }
  if (repairs->dropout_axes)
    SVE_TRY(sve_lattice_mend_dropouts(context, lattice, repairs->dropout_axes, velocity));
  if (repairs->median_test)
    SVE_TRY(sve_lattice_reject_outliers(context, lattice, repairs->median_threshold, repairs->median_noise,
                                        velocity));
  SVE_TRY(sve_lattice_fill_holes(context, lattice, repairs->largest_hole, velocity));
  mark_changes(count, before, velocity, SVE_REPLACED, marks);
  for (int64_t i = 0; i < count; ++i)
    if (!is_valid(&velocity[3 * i])) {
      marks[i] = SVE_INVALID;
      velocity[3 * i] = velocity[3 * i + 1] = velocity[3 * i + 2] = NAN;
    }
  return SVE_OK;
}

sve_status sve_repair(sve_context *context, const sve_lattice *lattice, const sve_repairs *repairs,
                      double *velocity, uint8_t *marks)
{
  int64_t count;
  SVE_TRY(sve_lattice_count(context, lattice, &count));
  sve_pool pool = {0};
  double *before = SVE_COPY(&pool, velocity, 3 * count, double);
  sve_status status = sve_pool_check(context, &pool);
  if (status == SVE_OK)
    status = repair(context, lattice, repairs, count, before, velocity, marks);
  sve_pool_release(&pool);
  return status;
}
