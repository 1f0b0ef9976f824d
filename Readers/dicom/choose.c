/* Which stacks make a scan, and which scan is meant. */
#include "dicom/dicom.h"

#include <stdlib.h>

/* Two encodings that are nearer than 45 degrees are taken for the same component of two scans. */
static const double SAME_COMPONENT = 0.707;

static bool is_velocity(const sve_dicom_stack *stack)
{
  return stack->meaning.role == SVE_VELOCITY_IMAGE;
}

static bool is_volume(const sve_dicom_stack *stack)
{
  return stack->highest - stack->lowest > stack->spacing[0] / 10;
}

/* Whether they cover the same region, but for slices that may be missing. */
static bool same_slab(const sve_dicom_stack *a, const sve_dicom_stack *b)
{
  const vec3 apart = vec3_sub(a->images->position, b->images->position);
  const double near = a->spacing[0] / 2;
  return sve_dicom_parallel(a, b) && fabs(vec3_dot(apart, a->axes[0])) < near &&
         fabs(vec3_dot(apart, a->axes[1])) < near && a->lowest < b->highest + near &&
         b->lowest < a->highest + near && is_volume(a) == is_volume(b);
}

static bool complements(const sve_dicom_stack *a, const sve_dicom_stack *b)
{
  return a != b && !b->taken && is_velocity(b) && same_slab(a, b) &&
         !(a->meaning.naming == SVE_THROUGH && b->meaning.naming == SVE_THROUGH) &&
         fabs(vec3_dot(a->meaning.direction, b->meaning.direction)) < SAME_COMPONENT;
}

static double distance(const sve_dicom_stack *a, const sve_dicom_stack *b)
{
  return fabs((double)a->number - b->number);
}

typedef struct {
  sve_dicom_stack *stacks[4];
  int count;   /* Of components. */
  double span; /* Of their series' numbers. */
} group;

/* A stack with the components that are nearest to it in the numbers of their series. */
static group gather(const sve_dicom_catalog *catalog, sve_dicom_stack *first)
{
  group found = {{first}, 1, 0};
  for (int c = 1; c < 3 && found.stacks[c - 1]; ++c) {
    sve_dicom_stack **best = &found.stacks[c];
    for (sve_dicom_stack *s = catalog->stacks; s; s = s->next)
      if (s->number >= first->number && complements(first, s) && complements(found.stacks[c - 1], s) &&
          (!*best || s->number < (*best)->number))
        *best = s;
    found.count += *best != NULL;
    found.span = *best ? distance(first, *best) : found.span;
  }
  return found;
}

/* The original that has as many images, and lies nearest: scanners number it just before the components. */
static sve_dicom_stack *find_magnitude(const sve_dicom_catalog *catalog, const sve_dicom_stack *first)
{
  sve_dicom_stack *best = NULL;
  double least = INFINITY;
  for (sve_dicom_stack *s = catalog->stacks; s; s = s->next) {
    const bool alike = 2 * s->count > first->count;
    const double cost =
        1e12 * !alike + 1e11 * s->meaning.derived + distance(first, s) + (s->number > first->number) / 2.0;
    if (!is_velocity(s) && same_slab(first, s) && cost < least && (alike || !isnan(s->images->time)))
      best = s, least = cost;
  }
  return best;
}

/* Takes the fullest and then tightest group that is left, so a scan that lacks a series borrows none. */
static group take_group(const sve_dicom_catalog *catalog)
{
  group best = {0};
  for (sve_dicom_stack *s = catalog->stacks; s; s = s->next) {
    const group own = is_velocity(s) && !s->taken ? gather(catalog, s) : (group){0};
    if (own.count > best.count ||
        (own.count && own.count == best.count &&
         (own.span != best.span ? own.span < best.span : s->number < best.stacks[0]->number)))
      best = own;
  }
  for (int c = 0; c < best.count; ++c)
    best.stacks[c]->taken = true;
  best.stacks[SVE_MAGNITUDE_STACK] = best.count ? find_magnitude(catalog, best.stacks[0]) : NULL;
  return best;
}

static void put_back(const sve_dicom_catalog *catalog)
{
  for (sve_dicom_stack *s = catalog->stacks; s; s = s->next)
    s->taken = false;
}

static bool is_meant(const group *scan, int number)
{
  for (int c = 0; c < 4; ++c)
    if (scan->stacks[c] && (number ? scan->stacks[c]->number == number : scan->stacks[c]->opened))
      return true;
  return false;
}

bool sve_dicom_has_all(const sve_dicom_catalog *catalog)
{
  bool found = false;
  put_back(catalog);
  for (group scan; (scan = take_group(catalog)).count == 3;)
    found |= scan.stacks[SVE_MAGNITUDE_STACK] != NULL;
  return found;
}

/* Volumes come before planes, then whole scans, then the larger, then the later. */
static bool is_better(const group *a, const group *b)
{
  const sve_dicom_stack *x = a->stacks[0], *y = b->stacks[0];
  if (!y || is_volume(x) != is_volume(y) || a->count != b->count)
    return !y || (is_volume(x) != is_volume(y) ? is_volume(x) : a->count > b->count);
  const int64_t larger = x->count * x->rows * x->columns - y->count * y->rows * y->columns;
  return larger ? larger > 0 : x->number > y->number;
}

static void list_series(const group *scan, char *text, size_t size)
{
  sve_append(text, size, "%sseries %d", *text ? "; " : "", scan->stacks[0]->number);
  for (int c = 1; c < scan->count; ++c)
    if (scan->stacks[c]->number != scan->stacks[c - 1]->number)
      sve_append(text, size, ", %d", scan->stacks[c]->number);
}

static sve_status refuse_components(sve_context *context, const group *scan)
{
  static const char *const names[] = {"right-left (rl)", "anterior-posterior (ap)", "foot-head (fh)"};
  char series[SVE_DICOM_TEXT_SIZE] = "", missing[SVE_DICOM_TEXT_SIZE] = "";
  const int normal = vec3_main_axis(scan->stacks[0]->axes[2]);
  bool present[3] = {false}, known = true;
  for (int c = 0; c < scan->count; ++c) {
    const sve_dicom_meaning *meaning = &scan->stacks[c]->meaning;
    present[meaning->naming == SVE_THROUGH ? normal : vec3_main_axis(meaning->direction)] = true;
    known &= meaning->naming != SVE_UNSTATED;
  }
  for (int a = 0; a < 3; ++a)
    if (known && !present[a])
      sve_append(missing, sizeof missing, "%s %s%s", *missing ? " and" : ":", names[a],
                 a == normal ? ", through the plane" : "");
  list_series(scan, series, sizeof series);
  return sve_fail(context, SVE_ERR_INPUT,
                  "%s of the velocity %s missing%s. There is only %s. Open the folder that holds all the "
                  "scan's series, or export them again.",
                  scan->count == 2 ? "A component" : "Two components", scan->count == 2 ? "is" : "are",
                  missing, series);
}

sve_status sve_dicom_choose(sve_context *context, sve_dicom_catalog *catalog, int number,
                            sve_dicom_scan *scan)
{
  char all[SVE_MESSAGE_SIZE / 2] = "", own[SVE_DICOM_TEXT_SIZE] = "";
  group best = {0}, meant = {0};
  int n_scans[2] = {0, 0}; /* Planes, and volumes. */
  put_back(catalog);
  for (group next; (next = take_group(catalog)).count;) {
    /* Phase with no sign of an encoding is more likely a field map than a part of a scan. */
    if (next.count < 3 && next.stacks[0]->meaning.naming == SVE_UNSTATED &&
        next.stacks[0]->meaning.venc == 0 && (best.count || !is_volume(next.stacks[0])))
      continue;
    if (next.count == 3 || is_volume(next.stacks[0]))
      ++n_scans[is_volume(next.stacks[0])], list_series(&next, all, sizeof all);
    best = is_better(&next, &best) ? next : best;
    meant = is_meant(&next, number) && is_better(&next, &meant) ? next : meant;
  }
  if (!best.count)
    return sve_fail(context, SVE_ERR_INPUT,
                    "None of the %lld DICOM files is a velocity image. Export the scan's phase series too, "
                    "with their private elements.",
                    (long long)catalog->n_files);
  if (number && !meant.count)
    return sve_fail(context, SVE_ERR_INPUT, "SeriesNumber is %d, but the flow scans are: %s.", number,
                    *all ? all : "none");
  /* A file of another series, such as a plane of flow, only points at the folder. */
  const bool chosen = meant.count && (number || meant.count == 3 || is_volume(meant.stacks[0]));
  best = chosen ? meant : best;
  if (best.count < 3)
    return refuse_components(context, &best);
  for (int c = 0; c < 4; ++c)
    scan->stacks[c] = best.stacks[c];
  list_series(&best, own, sizeof own);
  if (!chosen && n_scans[is_volume(best.stacks[0])] > 1)
    SVE_TRY(sve_warn(context, "several scans", SVE_NO_FRAME,
                     "There are %d flow scans (%s). The largest, or of equals the last, was read: %s. Set "
                     "SeriesNumber, or open a file of the one that you mean.",
                     n_scans[0] + n_scans[1], all, own));
  if (!best.stacks[SVE_MAGNITUDE_STACK])
    SVE_TRY(
        sve_warn(context, "no magnitude", SVE_NO_FRAME,
                 "The magnitude is missing from the scan of %s, so tissue is told from air and blood by the "
                 "velocity alone. Export the magnitude series too.",
                 own));
  return SVE_OK;
}
