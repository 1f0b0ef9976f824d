#include "flow/time_weights.h"

#include <inttypes.h>
#include <math.h>

/* Central has room to rise to fourth order. */
static const struct {
  int order, before, after;
} schemes[] = {
    [SVE_TIME_CENTRAL] = {2, 2, 2}, [SVE_TIME_CENTRAL_4] = {4, 2, 2},     [SVE_TIME_BDF1] = {1, 1, 0},
    [SVE_TIME_BDF2] = {2, 2, 0},    [SVE_TIME_BDF2_MIDPOINT] = {2, 2, 0}, [SVE_TIME_STEADY] = {0, 0, 0},
    [SVE_TIME_TAYLOR] = {0, 0, 0}};

static sve_status check_times(sve_context *context, sve_time_scheme scheme, int64_t n, const double *times)
{
  if ((unsigned)scheme > SVE_TIME_TAYLOR)
    return sve_fail(context, SVE_ERR_INPUT, "Time scheme %d is unknown.", (int)scheme);
  for (int64_t k = 1; k < n && scheme < SVE_TIME_STEADY; ++k)
    if (!(times[k] > times[k - 1]) || !isfinite(times[k] - times[k - 1]))
      return sve_fail(context, SVE_ERR_INPUT,
                      "The times do not increase: frame %" PRId64 " is at %g and the next at %g. Sort the "
                      "frames, or give the time step.",
                      k - 1, times[k - 1], times[k]);
  return SVE_OK;
}

sve_status sve_window_select(sve_context *context, sve_time_scheme scheme, int64_t n_frames,
                             const double *times, bool periodic, int64_t index, sve_window *window)
{
  SVE_REQUIRE(window);
  if (index < 0 || index >= n_frames || !times)
    return sve_fail(context, SVE_ERR_INPUT, "A series of %" PRId64 " frames has no frame %" PRId64 ".",
                    n_frames, index);
  SVE_TRY(check_times(context, scheme, n_frames, times));
  int64_t count = schemes[scheme].before + 1 + schemes[scheme].after, first = index - schemes[scheme].before;
  double period = 0;
  if (periodic && n_frames > 1) {
    period = (times[n_frames - 1] - times[0]) * (double)n_frames / (double)(n_frames - 1);
  } else {
    count = count < n_frames ? count : n_frames;
    first = first < 0 ? 0 : first > n_frames - count ? n_frames - count : first;
  }
  *window = (sve_window){.scheme = scheme, .count = (int)count, .current = (int)(index - first)};
  for (int slot = 0; slot < count; ++slot) {
    const int64_t unwrapped = first + slot, frame = (unwrapped % n_frames + n_frames) % n_frames;
    const int64_t cycle = (unwrapped - frame) / n_frames;
    window->frame[slot] = frame;
    window->time[slot] = times[frame] + (double)cycle * period;
  }
  return SVE_OK;
}

sve_status sve_window_check(sve_context *context, const sve_window *window)
{
  if (window->count < 0 || window->count > SVE_WINDOW_CAPACITY || window->current < 0 ||
      (window->current >= window->count && window->current > 0))
    return sve_fail(context, SVE_ERR_INPUT, "A window of %d frames has no slot %d. Use sve_window_select().",
                    window->count, window->current);
  return check_times(context, window->scheme, window->count, window->time);
}

bool sve_window_is_unsteady(const sve_window *window)
{
  return window->count > 1 && window->scheme < SVE_TIME_STEADY;
}

int sve_time_order(sve_time_scheme scheme)
{
  return schemes[scheme].order;
}

/* Nearest first; a backward scheme looks ahead only when it has run out of past. */
static int choose_slots(const sve_window *window, int order, unsigned valid, int *slots)
{
  const bool centred = schemes[window->scheme].after > 0;
  const int reach = SVE_WINDOW_CAPACITY - 1;
  int count = 0;
  for (int k = 0; k < 2 * reach && count < order; ++k) {
    const int step = centred ? (k % 2 ? 1 : -1) * (k / 2 + 1) : k < reach ? -1 - k : k - reach + 1;
    const int slot = window->current + step;
    if (slot >= 0 && slot < window->count && (valid >> slot & 1))
      slots[count++] = slot;
  }
  return count;
}

int sve_time_weights(const sve_window *window, int order, unsigned valid, double weights[SVE_WINDOW_CAPACITY])
{
  int slots[SVE_WINDOW_CAPACITY];
  const int count = choose_slots(window, order, valid, slots);
  const double *t = window->time, now = t[window->current];
  for (int slot = 0; slot < SVE_WINDOW_CAPACITY; ++slot)
    weights[slot] = 0;
  for (int a = 0; a < count; ++a) {
    double weight = 1 / (t[slots[a]] - now);
    for (int b = 0; b < count; ++b)
      if (b != a)
        weight *= (now - t[slots[b]]) / (t[slots[a]] - t[slots[b]]);
    weights[slots[a]] = weight;
    weights[window->current] -= weight;
  }
  return count;
}

double sve_time_snap(int64_t n_frames, const double *times, double time)
{
  const double part_of_step = 1e-3;
  for (int64_t k = 1; times && k < n_frames; ++k)
    for (int64_t end = k - 1; end <= k; ++end)
      if (fabs(time - times[end]) <= part_of_step * (times[k] - times[k - 1]))
        return times[end];
  return time;
}
