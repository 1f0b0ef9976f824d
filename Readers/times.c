/* The one check of a series' numbers and times. */
#include "common/files.h"
#include "common/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sve/readers.h>

#define DIGITS "0123456789"

/* Names that hold rounded times step by 33, 34, 33. From this step on, one more or less is no missing file.
 */
enum { LEAST_ROUNDED_STEP = 3 };

/* The start of a name's run of digits, counted from 0; its end if it has no more. */
static const char *find_run(const char *name, int run)
{
  for (name += strcspn(name, DIGITS); run > 0; --run) {
    name += strspn(name, DIGITS);
    name += strcspn(name, DIGITS);
  }
  return name;
}

/* Reads a run of each name, or with `decimal` that run and the one after its point, in units of the last
 * digit. Returns whether these numbers rise. */
static bool read_numbers(int64_t count, const char *const *names, int run, bool decimal, double *numbers)
{
  int most_decimals = 0;
  for (int64_t k = 0; k < count; ++k) {
    const char *start = find_run(names[k], run);
    const int whole = (int)strspn(start, DIGITS);
    const int decimals = decimal && start[whole] == '.' ? (int)strspn(start + whole + 1, DIGITS) : 0;
    char text[SVE_NUMBER_TEXT_SIZE];
    snprintf(text, sizeof text, "%.*s", whole + (decimals > 0) + decimals, start);
    if (!sve_scan_number(text, &numbers[k]) || (k > 0 && numbers[k] <= numbers[k - 1]))
      return false;
    most_decimals = decimals > most_decimals ? decimals : most_decimals;
  }
  for (int64_t k = 0; k < count; ++k)
    numbers[k] = round(numbers[k] * pow(10, most_decimals));
  return true;
}

/* The last number in the names that rises from each to the next, as a decimal fraction where it is one. */
static bool find_numbers(int64_t count, const char *const *names, double *numbers)
{
  int run = 0;
  while (*find_run(names[0], run))
    ++run;
  while (run-- > 0)
    if (read_numbers(count, names, run, false, numbers) ||
        (run > 0 && find_run(names[0], run)[-1] == '.' && read_numbers(count, names, run - 1, true, numbers)))
      return true;
  return false;
}

static int compare_numbers(const void *a, const void *b)
{
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Turns rising numbers into places that the usual step moves by 1. Returns the first that follows another
 * step, or 0. */
static int64_t count_steps(int64_t count, double *numbers, double *steps)
{
  for (int64_t k = 1; k < count; ++k)
    steps[k - 1] = numbers[k] - numbers[k - 1];
  qsort(steps, count - 1, sizeof *steps, compare_numbers);
  const double usual = steps[(count - 2) / 2];
  int64_t odd = 0;
  double previous = numbers[0];
  numbers[0] = 0;
  for (int64_t k = 1; k < count; ++k) {
    const double step = numbers[k] - previous, whole = round(step / usual);
    const double taken =
        usual >= LEAST_ROUNDED_STEP && fabs(step - whole * usual) <= whole ? whole : step / usual;
    previous = numbers[k];
    numbers[k] = numbers[k - 1] + taken;
    odd = odd == 0 && taken != 1 ? k : odd;
  }
  return odd;
}

static sve_status check_numbers(sve_context *context, sve_pool *pool, int64_t n_frames,
                                const char *const *frame_files, double interval, double *times)
{
  const char **names = SVE_TAKE(pool, n_frames, const char *);
  double *places = SVE_TAKE(pool, n_frames, double), *steps = SVE_TAKE(pool, n_frames, double);
  SVE_TRY(sve_pool_check(context, pool));
  int64_t count = 0;
  for (int64_t k = 0; k < n_frames; ++k) {
    if (!frame_files[k])
      return sve_fail(context, SVE_ERR_INPUT, "Frame %lld has no file's name.", (long long)k);
    if (k == 0 || strcmp(frame_files[k], frame_files[k - 1]) != 0)
      names[count++] = frame_files[k];
  }
  const int64_t odd = count > 2 && find_numbers(count, names, places) ? count_steps(count, places, steps) : 0;
  if (odd == 0)
    return SVE_OK;
  char gap[SVE_MESSAGE_SIZE / 2];
  snprintf(gap, sizeof gap, "The files' numbers have a gap or an uneven step from %s to %s", names[odd - 1],
           names[odd]);
  /* More missing files than present ones: the numbers are rather a clock's, or those of separate runs. */
  if (places[count - 1] >= 2 * (double)count)
    return sve_warn(
        context, "missing frame", SVE_NO_FRAME,
        "%s. They do not seem to count frames, so those were taken as evenly spaced. If frames are "
        "missing, the time derivative is wrong there: open each run of files by itself.",
        gap);
  if (interval == 0 || count < n_frames)
    return sve_fail(
        context, SVE_ERR_INPUT, "%s, so a frame is missing. Add it%s.", gap,
        count < n_frames ? "" : ", or set the reader's FrameInterval: the times then follow the numbers");
  for (int64_t k = 0; k < count; ++k)
    times[k] = interval * places[k];
  return sve_warn(
      context, "missing frame", SVE_NO_FRAME,
      "%s, so a frame is missing. The times follow the numbers, with FrameInterval for their usual step.",
      gap);
}

sve_status sve_check_series(sve_context *context, int64_t n_frames, const char *const *frame_files,
                            const double *stored, double interval, double *times)
{
  if (n_frames < 1 || !times || !(interval >= 0 && isfinite(interval)))
    return sve_fail(context, SVE_ERR_INPUT,
                    "Give at least one frame, an interval of 0 or more, and a place for the times.");
  bool trusted = stored && interval == 0;
  for (int64_t k = 0; k < n_frames; ++k) {
    times[k] = stored && interval == 0 ? stored[k] : (interval > 0 ? interval : 1) * (double)k;
    trusted = trusted && (k == 0 || times[k] > times[k - 1]);
    if (!isfinite(times[k]))
      return sve_fail(context, SVE_ERR_INPUT, "The time of frame %lld is %g. Set FrameInterval, in s.",
                      (long long)k, times[k]);
  }
  sve_pool pool = {0};
  const sve_status status = trusted || !frame_files
                                ? SVE_OK
                                : check_numbers(context, &pool, n_frames, frame_files, interval, times);
  sve_pool_release(&pool);
  return status;
}
