/* Mending dropouts: places where a flow seems to stop or to slow down, and to go on as before. */
#include "base/pool.h"
#include "base/vector.h"
#include "prepare/lattice/lattice.h"

#include <string.h>

/* Tuned. A dip is bridged only if it is deep, the flow is the same on both sides, and it runs along the gap:
 * else the true slowing at a stagnation point, in a bend or in a wake would be wiped out. */
static const double DEEPEST_TRUE_DIP = 0.8, LARGEST_CHANGE = 0.35, LEAST_ALIGNMENT = 0.55;
enum { WIDEST_GAP = 3, PASSES = 3 /* Mended samples serve as the ends of further bridges. */ };

static double norm(const double u[3])
{
  return vec3_norm(vec3_of(u));
}

/* The valid velocity `steps` samples along an axis, or NULL. */
static const double *along(const sve_lattice *lattice, const double *velocity, int64_t sample, int axis,
                           int steps)
{
  int64_t index[3];
  sve_lattice_index(lattice, sample, index);
  index[axis] += steps;
  if (index[axis] < 0 || index[axis] >= lattice->size[axis])
    return NULL;
  const int64_t other = index[0] + lattice->size[0] * (index[1] + lattice->size[1] * index[2]);
  return sve_lattice_is_valid(lattice, velocity, other) ? &velocity[3 * other] : NULL;
}

static bool runs_along(const double u[3], const double axis[3])
{
  return fabs(vec3_dot(vec3_of(u), vec3_of(axis))) > LEAST_ALIGNMENT * norm(u);
}

/* The lesser speed of two samples if one flow passes through both along the axis, else 0. A dip across the
 * flow is a wake, and is left alone. */
static double passing_speed(const double *a, const double *b, const double axis[3])
{
  if (!a || !b)
    return 0;
  const double speed = fmin(norm(a), norm(b)), change = vec3_norm(vec3_sub(vec3_of(a), vec3_of(b)));
  const bool passes = change < LARGEST_CHANGE * speed && runs_along(a, axis) && runs_along(b, axis);
  return passes ? speed : 0;
}

/* Interpolates between the fastest pair of samples around `sample`, if its own speed is far below theirs. */
static void bridge(const sve_lattice *lattice, const double axes[9], const double *given, int64_t sample,
                   double noise, double *u)
{
  double fastest = (norm(&given[3 * sample]) + noise) / DEEPEST_TRUE_DIP;
  for (int axis = 0; axis < 3; ++axis)
    for (int back = 1; back <= WIDEST_GAP; ++back)
      for (int ahead = 1; back + ahead <= WIDEST_GAP + 1; ++ahead) {
        const double *a = along(lattice, given, sample, axis, -back);
        const double *b = along(lattice, given, sample, axis, ahead);
        const double speed = passing_speed(a, b, &axes[3 * axis]);
        if (speed <= fastest)
          continue;
        fastest = speed;
        for (int c = 0; c < 3; ++c)
          u[c] = (ahead * a[c] + back * b[c]) / (back + ahead);
      }
}

static void reject_zeros(const sve_lattice *lattice, int64_t count, double *velocity)
{
  bool moves = false;
  for (int64_t i = 0; i < count && !moves; ++i)
    moves = sve_lattice_is_fluid(lattice, i) && norm(&velocity[3 * i]) > 0;
  for (int64_t i = 0; i < count && moves; ++i)
    if (sve_lattice_is_fluid(lattice, i) && norm(&velocity[3 * i]) == 0)
      velocity[3 * i] = velocity[3 * i + 1] = velocity[3 * i + 2] = NAN;
}

sve_status sve_lattice_mend_dropouts(sve_context *context, const sve_lattice *lattice, const double axes[9],
                                     double *velocity)
{
  SVE_REQUIRE(lattice && axes && velocity);
  int64_t count;
  SVE_TRY(sve_lattice_count(context, lattice, &count));
  sve_pool pool = {0};
  double *given = SVE_TAKE(&pool, 3 * count, double);
  const sve_status status = sve_pool_check(context, &pool);
  const double noise = status == SVE_OK ? 3 * sve_lattice_usual_noise(lattice, count, velocity, given) : 0;
  for (int pass = 0; status == SVE_OK && pass < PASSES; ++pass) {
    memcpy(given, velocity, sizeof(double[3]) * (size_t)count);
    for (int64_t i = 0; i < count; ++i)
      if (sve_lattice_is_valid(lattice, given, i))
        bridge(lattice, axes, given, i, noise, &velocity[3 * i]);
  }
  if (status == SVE_OK)
    reject_zeros(lattice, count, velocity);
  sve_pool_release(&pool);
  return status;
}
