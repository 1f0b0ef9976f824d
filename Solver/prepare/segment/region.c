/* Flow is what neighbouring voxels have in common. Noise, however strong, is not, and neither is the flow of
 * two vessels that touch. */
#include "prepare/segment/region.h"

#include "base/dense.h"
#include "base/kernel.h"
#include "base/sets.h"

#include <string.h>

/* As parts of the mean of the angiogram above the first. That is the core, which a background phase does not
 * reach; the threshold also takes the wide parts of a vessel whose jet is ten times as fast. */
static const double CORE_LEVEL = 0.3, THRESHOLD_LEVEL = 0.15;
/* Neighbours belong together if their cosine reaches this part of the core's usual one: 37 degrees. */
static const double LINK_LEVEL = 0.8;
/* Only noise gives negative cosines. A mean of this many times their deviation counts half as flow. */
static const double CHANCE_DEVIATIONS = 6;
/* Under this mean cosine in the core, the image holds noise alone. */
static const double LEAST_COHERENCE = 0.3;
/* Voxels from the fast flow: an eddy lies within the first, and a wall is sought up to the second. */
enum { EDDY_REACH = 2, GROWTH = 4 };
enum { FREE = 0, VESSEL, OTHER };

static double product(const sve_scan *scan, int64_t voxel, int64_t other, int face)
{
  return scan->products[3 * (face % 2 ? voxel : other) + face / 2];
}

static double cosine(const sve_scan *scan, int64_t voxel, int64_t other, int face)
{
  const double size = sqrt(scan->energy[voxel] * scan->energy[other]);
  return size > 0 ? product(scan, voxel, other, face) / size : 0;
}

static double mean_cosine(const sve_scan *scan, int64_t i)
{
  double sum = 0, n = 0;
  for (int face = 0; face < 6; ++face) {
    const int64_t j = sve_scan_beyond(scan, i, face);
    if (j >= 0 && scan->energy[j] > 0) {
      sum += cosine(scan, i, j, face);
      ++n;
    }
  }
  return sum / fmax(n, 1);
}

/* The root of the energy that a voxel shares with its neighbours, where their cosines are more than chance,
 * times the magnitude as a part of that in the flow. `coherence` gets each voxel's mean cosine. */
static void make_angiogram(const sve_scan *scan, double *coherence, double *angiogram)
{
#pragma omp parallel for if (scan->count > 2LL * SVE_PARALLEL_CELLS)
  for (int64_t i = 0; i < scan->count; ++i)
    coherence[i] = mean_cosine(scan, i);
  double square = 0, n_negative = 0, sums[2] = {0};
  for (int64_t i = 0; i < scan->count; ++i) { /* For now, the mean cosine around each voxel. */
    double n = 0;
    SVE_EACH_NEAR (near, scan, i, 1) {
      angiogram[i] += coherence[near.voxel];
      n += scan->energy[near.voxel] > 0;
    }
    angiogram[i] /= fmax(n, 1);
    square += pow(fmin(angiogram[i], 0), 2);
    n_negative += angiogram[i] < 0;
  }
  const double chance = fmin(CHANCE_DEVIATIONS * sqrt(square / fmax(n_negative, 1)), 0.5);
  for (int64_t i = 0; i < scan->count; ++i) {
    const bool shared = angiogram[i] > 0 && coherence[i] > 0 && scan->known[i];
    const double doubt = shared ? pow(chance / angiogram[i], 2) : 0;
    angiogram[i] = shared ? sqrt(scan->energy[i] * coherence[i]) / (1 + doubt * doubt) : 0;
    if (scan->magnitude) {
      sums[0] += pow(angiogram[i], 2) * scan->magnitude[i];
      sums[1] += pow(angiogram[i], 2) * pow(scan->magnitude[i], 2);
    }
  }
  for (int64_t i = 0; sums[1] > 0 && i < scan->count; ++i)
    angiogram[i] *= scan->magnitude[i] * sums[0] / sums[1];
}

/* Comes down from the peak until the level is CORE_LEVEL of the mean above it. Returns that mean. */
static double find_core(const sve_scan *scan, const double *angiogram, const double *coherence, double *usual)
{
  double mean = 0;
  for (int64_t i = 0; i < scan->count; ++i)
    mean = fmax(mean, angiogram[i]);
  for (double before = INFINITY; mean > 0 && mean < 0.99 * before;) {
    double sum = 0, cosines = 0, n = 0;
    for (int64_t i = 0; i < scan->count; ++i)
      if (angiogram[i] > CORE_LEVEL * mean) {
        sum += angiogram[i];
        cosines += coherence[i];
        ++n;
      }
    before = mean;
    mean = sum / n;
    *usual = cosines / n;
  }
  return mean;
}

/* Gives the labels of `owner` to the free voxels around them, or only to those that are `allowed`. */
static void spread(const sve_scan *scan, int steps, const uint8_t *allowed, uint8_t *owner, uint8_t *before)
{
  for (int step = 0; step < steps; ++step) {
    memcpy(before, owner, (size_t)scan->count);
    for (int64_t i = 0; i < scan->count; ++i)
      for (int face = 0; before[i] && face < 6; ++face) {
        const int64_t j = sve_scan_beyond(scan, i, face);
        if (j >= 0 && !before[j] && owner[j] != VESSEL && (!allowed || allowed[j]))
          owner[j] = before[i];
      }
  }
}

typedef struct {
  double voxels, energy, inside, near;
} piece;

static void link_flow(const sve_scan *scan, const sve_region *region, double least_cosine, int64_t *labels)
{
  sve_sets_start(scan->count, labels);
  for (int64_t i = 0, background = -1; i < scan->count; ++i) {
    if (!(region->angiogram[i] >= region->threshold)) {
      background = background < 0 ? i : background;
      sve_sets_join(labels, background, i);
      continue;
    }
    for (int face = 1; face < 6; face += 2) {
      const int64_t j = sve_scan_beyond(scan, i, face);
      if (j >= 0 && region->angiogram[j] >= region->threshold && cosine(scan, i, j, face) >= least_cosine)
        sve_sets_join(labels, i, j);
    }
  }
}

/* The piece that is nearest to the seed, or else has the most kinetic energy; -1 if there is none. */
static int64_t choose(const sve_scan *scan, int64_t seed, const int64_t *labels, int64_t n,
                      const piece *pieces)
{
  int64_t best = -1;
  for (int64_t k = 0; seed < 0 && k < n; ++k)
    if (pieces[k].voxels >= SVE_SMALLEST_PIECE && (best < 0 || pieces[k].energy > pieces[best].energy))
      best = k;
  double least = INFINITY;
  if (seed >= 0)
    SVE_EACH_NEAR (near, scan, seed, EDDY_REACH)
      if (pieces[labels[near.voxel]].voxels >= SVE_SMALLEST_PIECE &&
          vec3_norm(sve_near_offset(&near)) < least) {
        least = vec3_norm(sve_near_offset(&near));
        best = labels[near.voxel];
      }
  return best;
}

/* A piece that lies mostly along the vessel is an eddy of it. One that a mask covers in part is the vessel
 * itself, going on. Any other is another vessel. */
static sve_status assign_pieces(sve_context *context, sve_pool *pool, const sve_scan *scan,
                                sve_region *region, int64_t *labels, uint8_t *owner, uint8_t *spare)
{
  const int64_t n = sve_sets_number(scan->count, labels);
  piece *pieces = SVE_TAKE(pool, n, piece), vessel = {0};
  uint8_t *near = SVE_TAKE(pool, scan->count, uint8_t);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t i = 0; i < scan->count; ++i)
    if (region->angiogram[i] >= region->threshold) {
      ++pieces[labels[i]].voxels;
      pieces[labels[i]].energy += pow(region->angiogram[i], 2);
    }
  const int64_t chosen = region->masked ? -1 : choose(scan, region->seed, labels, n, pieces);
  if (chosen < 0 && !region->masked)
    return sve_fail(context, SVE_ERR_INPUT, "No vessel reaches the Threshold of %g%s.", region->threshold,
                    region->seed < 0
                        ? ". Lower it, or check that the Velocity is more than noise"
                        : " at the SeedPoint. Move that into the vessel, or lower the Threshold");
  for (int64_t i = 0; i < scan->count; ++i) {
    near[i] = owner[i] = region->masked ? region->fraction[i] >= 0.5 : labels[i] == chosen;
    vessel.voxels += owner[i];
    vessel.energy += owner[i] * pow(region->angiogram[i], 2);
    region->speed += owner[i] * region->angiogram[i];
  }
  region->speed /= vessel.voxels;
  spread(scan, EDDY_REACH, NULL, near, spare);
  for (int64_t i = 0; i < scan->count; ++i) {
    pieces[labels[i]].inside += owner[i];
    pieces[labels[i]].near += near[i];
  }
  for (int64_t k = 0; k < n; ++k) {
    piece *p = &pieces[k];
    const bool other =
        p->voxels >= SVE_SMALLEST_PIECE && 2 * p->near < p->voxels && p->inside < 0.1 * vessel.voxels;
    region->n_others += other;
    region->rival = other ? fmax(region->rival, p->energy / vessel.energy) : region->rival;
    p->inside = other ? OTHER : !region->masked && p->voxels > 0 && 2 * p->near >= p->voxels ? VESSEL : FREE;
  }
  for (int64_t i = 0; i < scan->count; ++i)
    owner[i] = owner[i] ? VESSEL : (uint8_t)pieces[labels[i]].inside;
  return SVE_OK;
}

/* The magnitude midway between the blood's and that around it; 0 unless the blood is brighter by more than
 * twice its own scatter. */
static double bright_level(const sve_scan *scan, const sve_region *region, const uint8_t *zone,
                           const uint8_t *owner)
{
  double n[2] = {0}, sum[2] = {0}, square = 0;
  for (int64_t i = 0; scan->magnitude && i < scan->count; ++i)
    if (zone[i] == VESSEL && (owner[i] == FREE || region->angiogram[i] > region->speed / 2)) {
      ++n[owner[i]];
      sum[owner[i]] += scan->magnitude[i];
      square += owner[i] * pow(scan->magnitude[i], 2);
    }
  const double blood = sum[VESSEL] / fmax(n[VESSEL], 1), tissue = sum[FREE] / fmax(n[FREE], 1);
  return blood - tissue > 2 * sqrt(fmax(square / fmax(n[VESSEL], 1) - blood * blood, 0))
             ? (blood + tissue) / 2
             : 0;
}

/* The mean square difference from the most similar neighbour, or from rest. */
static double roughness(const sve_scan *scan, int64_t i)
{
  double least = scan->energy[i];
  for (int face = 0; face < 6; ++face) {
    const int64_t j = sve_scan_beyond(scan, i, face);
    if (j >= 0)
      least = fmin(least, scan->energy[i] + scan->energy[j] - 2 * product(scan, i, j, face));
  }
  return least;
}

/* Air and lungs have no signal, and so a phase at random. A voxel is such noise if it is three times as rough
 * as the vessel, and differs from each neighbour by half of its own speed and of the vessel's, also in
 * direction. Its modes are damped, so that it reads as solid. `spare` has room for all voxels. */
static void damp_noise(const sve_scan *scan, const uint8_t *zone, const uint8_t *owner, double speed,
                       double *spare, uint8_t *noisy)
{
  int64_t n = 0;
  for (int64_t i = 0; i < scan->count; ++i)
    if (owner[i] == VESSEL)
      spare[n++] = roughness(scan, i);
  sve_sort_ascending(n, spare);
  const double limit = fmax(9 * spare[n / 2], speed * speed / 4);
  for (int64_t i = 0; i < scan->count; ++i) {
    const double rough = zone[i] == VESSEL ? roughness(scan, i) : 0;
    noisy[i] = rough > fmax(limit, scan->energy[i] / 4) && mean_cosine(scan, i) < 0.7;
    for (int k = 0; noisy[i] && k < 3 * scan->n_modes; ++k)
      sve_scan_modes(scan, i)[k] *= (float)(fmax(spare[n / 2], 0) / rough);
  }
}

sve_status sve_find_region(sve_context *context, sve_pool *pool, sve_scan *scan, sve_region *region)
{
  const int64_t n = scan->count;
  double *coherence = SVE_TAKE(pool, n, double), usual = 0;
  int64_t *labels = SVE_TAKE(pool, n, int64_t);
  uint8_t *owner = SVE_TAKE(pool, 5 * n, uint8_t);
  SVE_TRY(sve_pool_check(context, pool));
  uint8_t *zone = owner + n, *allowed = zone + n, *noisy = allowed + n, *spare = noisy + n;
  make_angiogram(scan, coherence, region->angiogram);
  /* Only now, since with little noise the second differences are the flow's, and would dim its fastest part.
   */
  scan->magnitude = scan->quietness ? scan->quietness : scan->magnitude;
  double level = find_core(scan, region->angiogram, coherence, &usual);
  if (usual < LEAST_COHERENCE)
    return sve_fail(context, SVE_ERR_INPUT,
                    "The velocity shows no flow: it is zero, or noise that neighbouring voxels do not share. "
                    "Check the Velocity.");
  if (region->seed >= 0) { /* The vessel there may be far slower than the fastest. */
    double peak = 0;
    SVE_EACH_NEAR (near, scan, region->seed, 1)
      peak = fmax(peak, region->angiogram[near.voxel]);
    level = fmin(level, fmax(peak, THRESHOLD_LEVEL * level));
  }
  region->threshold = region->threshold > 0 ? region->threshold : THRESHOLD_LEVEL * level;
  link_flow(scan, region, LINK_LEVEL * usual, labels);
  SVE_TRY(assign_pieces(context, pool, scan, region, labels, owner, spare));
  /* A slower vessel reaches further beyond its part of the angiogram, so it gets a start. */
  for (int64_t i = 0; i < n; ++i)
    zone[i] = owner[i] == OTHER ? OTHER : FREE;
  spread(scan, region->rival < 1 ? EDDY_REACH : 0, NULL, zone, spare);
  for (int64_t i = 0; i < n; ++i)
    zone[i] = owner[i] == VESSEL ? VESSEL : zone[i];
  spread(scan, GROWTH + EDDY_REACH, NULL, zone, spare);
  damp_noise(scan, zone, owner, region->speed, coherence, noisy);
  /* Slow flow beside the vessel may be too noisy to link. The magnitude shows it best. */
  const double bright = bright_level(scan, region, zone, owner);
  for (int64_t i = 0; i < n; ++i) {
    allowed[i] =
        zone[i] == VESSEL && scan->known[i] &&
        (bright > 0 ? scan->magnitude[i] > bright : !noisy[i] && region->angiogram[i] >= region->threshold);
    if (bright > 0 && owner[i] == VESSEL && !allowed[i] && region->angiogram[i] < region->speed / 2)
      owner[i] = FREE; /* Ringing carries a part of the flow into dark tissue. */
  }
  spread(scan, region->masked ? 0 : GROWTH, allowed, owner, spare);
  for (int64_t i = 0; i < n; ++i) {
    region->fraction[i] = region->masked ? region->fraction[i] : owner[i] == VESSEL;
    scan->known[i] &= zone[i] != OTHER;
  }
  return sve_tidy_region(context, scan, region->masked, region->fraction);
}

static sve_status tidy(sve_context *context, sve_pool *pool, const sve_scan *scan, bool several,
                       double *fraction)
{
  int64_t *root = SVE_TAKE(pool, scan->count, int64_t), *size = SVE_TAKE(pool, scan->count, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
  sve_sets_start(scan->count, root);
  for (int64_t i = 0; i < scan->count; ++i)
    for (int face = 1; face < 6; face += 2) {
      const int64_t j = sve_scan_beyond(scan, i, face);
      if (j >= 0 && (fraction[i] >= 0.5) == (fraction[j] >= 0.5))
        sve_sets_join(root, i, j);
    }
  int64_t largest = 0;
  for (int64_t i = 0; i < scan->count; ++i)
    if (++size[root[i] = sve_sets_find(root, i)] > largest && fraction[i] >= 0.5)
      largest = size[root[i]];
  const int64_t least = several && largest > SVE_SMALLEST_PIECE ? SVE_SMALLEST_PIECE : largest;
  for (int64_t i = 0; i < scan->count; ++i)
    if (fraction[i] >= 0.5 && size[root[i]] < least)
      fraction[i] = 0;
    else if (fraction[i] < 0.5 && size[root[i]] < SVE_SMALLEST_PIECE && scan->known[i]) {
      bool enclosed = true; /* A corner of the image that the vessel cuts off is no cavity. */
      for (int face = 0; face < 6; ++face)
        enclosed &= scan->size[face / 2] == 1 || sve_scan_beyond(scan, root[i], face) >= 0;
      fraction[i] = enclosed ? 1 : fraction[i];
    }
  for (int64_t i = 0; i < scan->count; ++i) {
    bool attached = !(fraction[i] > 0 && fraction[i] < 0.5);
    if (!attached)
      SVE_EACH_NEAR (near, scan, i, 1)
        attached |= fraction[near.voxel] >= 0.5;
    fraction[i] = attached ? fraction[i] : 0;
  }
  return SVE_OK;
}

sve_status sve_tidy_region(sve_context *context, const sve_scan *scan, bool several, double *fraction)
{
  sve_pool scratch = {0};
  const sve_status status = tidy(context, &scratch, scan, several, fraction);
  sve_pool_release(&scratch);
  return status;
}
