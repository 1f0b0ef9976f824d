/* The counts and places of a geometry. */
#include "data/geometry.h"

#include <string.h>

int64_t sve_geometry_count(const sve_geometry *geometry, sve_location location)
{
  if (!geometry || (unsigned)location > SVE_AT_CELLS)
    return 0;
  if (!sve_geometry_is_grid(geometry))
    return location == SVE_AT_POINTS ? geometry->n_points : geometry->n_cells;
  int64_t count = 1;
  for (int a = 0; a < 3; ++a)
    count *= geometry->counts[a] - (location == SVE_AT_CELLS && geometry->counts[a] > 1);
  return count;
}

void sve_image_axes(const sve_geometry *image, double axes[3][3])
{
  bool given = false;
  for (int k = 0; k < 9; ++k)
    given |= image->axes[k / 3][k % 3] != 0;
  for (int k = 0; k < 9; ++k)
    axes[k / 3][k % 3] = given ? image->axes[k / 3][k % 3] : k / 3 == k % 3;
}

void sve_geometry_point(const sve_geometry *geometry, int64_t point, double position[3])
{
  if (!geometry || !position || geometry->kind == SVE_TABLE || point < 0 ||
      point >= sve_geometry_count(geometry, SVE_AT_POINTS))
    return;
  if (geometry->kind >= SVE_CURVED) {
    memcpy(position, &geometry->points[3 * point], 3 * sizeof *position);
    return;
  }
  const int64_t *n = geometry->counts, index[3] = {point % n[0], point / n[0] % n[1], point / (n[0] * n[1])};
  double axes[3][3];
  sve_image_axes(geometry, axes);
  for (int i = 0; i < 3; ++i) {
    position[i] = geometry->kind == SVE_IMAGE ? geometry->origin[i] : geometry->coordinates[i][index[i]];
    for (int a = 0; a < 3 && geometry->kind == SVE_IMAGE; ++a)
      position[i] += (double)index[a] * geometry->spacing[a] * axes[a][i];
  }
}

/* No array of so many entries fits any memory, and products with it cannot overflow. */
static const double MOST_ENTRIES = 1e15;

static bool has_sound_geometry(const sve_geometry *g)
{
  if (g->kind < SVE_IMAGE || g->kind > SVE_TABLE)
    return false;
  if (g->kind == SVE_TABLE)
    return g->n_points >= 0;
  if (g->kind == SVE_CELLS)
    return g->n_points >= 0 && g->n_cells >= 0 && (g->points || g->n_points == 0) &&
           (g->n_cells == 0 || g->parts || (g->cell_types && g->cell_start && g->cell_points));
  double count = 1;
  for (int a = 0; a < 3; ++a) {
    if (g->counts[a] < 0 || (g->kind == SVE_RECTILINEAR && g->counts[a] > 0 && !g->coordinates[a]))
      return false;
    count *= (double)g->counts[a];
  }
  return count < MOST_ENTRIES && (g->kind != SVE_CURVED || count == 0 || g->points);
}

sve_status sve_data_check(sve_context *context, const sve_data *data)
{
  if (!data || !has_sound_geometry(&data->geometry))
    return sve_fail(context, SVE_ERR_INPUT,
                    "The data has no geometry, or one that lacks its counts, coordinates, points or cells.");
  bool sound = data->n_arrays >= 0 && data->n_notes >= 0 && (data->arrays || data->n_arrays == 0) &&
               (data->notes || data->n_notes == 0);
  for (int k = 0; sound && k < data->n_arrays; ++k) {
    const sve_array *array = &data->arrays[k];
    sound = array->name && (unsigned)array->location <= SVE_AT_CELLS && array->components >= 0 &&
            sve_number_size(array->type) > 0 &&
            (array->values || array->components * sve_geometry_count(&data->geometry, array->location) == 0);
  }
  for (int k = 0; sound && k < data->n_notes; ++k)
    sound = data->notes[k].name && (data->notes[k].numbers || data->notes[k].texts || !data->notes[k].count);
  return sound
             ? SVE_OK
             : sve_fail(context, SVE_ERR_INPUT,
                        "Each array of the data needs a name, a location, a type and values, and each note a "
                        "name and values.");
}

/* Multiplies by the golden ratio's 64 bits, and folds the high bits back, since floats differ most in those.
 */
static uint64_t mix(uint64_t hash, uint64_t word)
{
  hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
  hash = (hash ^ hash >> 32) * 0x9E3779B97F4A7C15U;
  return hash ^ hash >> 29;
}

static uint64_t hash_part(uint64_t seed, const void *bytes, size_t count)
{
  enum { LANES = 4 }; /* Independent chains hide the latency of the products. */
  uint64_t lanes[LANES] = {0}, words[LANES];
  for (size_t done = 0; bytes && done < count; done += sizeof words) {
    if (count - done >= sizeof words)
      memcpy(words, (const char *)bytes + done, sizeof words);
    else
      memcpy(memset(words, 0, sizeof words), (const char *)bytes + done, count - done);
    for (int k = 0; k < LANES; ++k)
      lanes[k] = mix(lanes[k] + 1, words[k]);
  }
  seed = mix(seed, bytes ? count + 1 : 0);
  for (int k = 0; k < LANES; ++k)
    seed = mix(seed, lanes[k]);
  return seed;
}

uint64_t sve_hash(uint64_t seed, const void *bytes, size_t count)
{
  enum { PART = 1 << 17 };
  if (!bytes || count <= PART)
    return hash_part(seed, bytes, count);
  uint64_t sum = 0;
#pragma omp parallel for reduction(+ : sum)
  for (size_t first = 0; first < count; first += PART)
    sum += hash_part(first, (const char *)bytes + first, count - first < PART ? count - first : PART);
  return mix(seed + 1, sum);
}

/* Lists that lie one after the other, with their starts. */
static uint64_t hash_lists(uint64_t seed, int64_t count, const int64_t *start, const int64_t *items)
{
  if (count <= 0 || start[count] < 0)
    return seed;
  return sve_hash(sve_hash(seed, start, (count + 1) * sizeof *start), items, start[count] * sizeof *items);
}

uint64_t sve_hash_cells(const sve_geometry *g)
{
  if (sve_geometry_is_grid(g))
    return sve_hash(0, g->counts, sizeof g->counts);
  const uint64_t hash = mix(mix(1, (uint64_t)g->n_points), (uint64_t)g->n_cells);
  const sve_import_cells *p = g->parts;
  if (!p)
    return hash_lists(sve_hash(hash, g->cell_types, g->n_cells), g->n_cells, g->cell_start, g->cell_points);
  const uint64_t parts =
      sve_hash(sve_hash(hash, p->part_kind, p->n_parts), p->part_cell, p->n_parts * sizeof(int64_t));
  return hash_lists(parts, p->n_parts > 0 ? p->part_start[p->n_parts] : 0, p->loop_start, p->loop_points);
}

uint64_t sve_hash_points(const sve_geometry *g)
{
  uint64_t hash = mix(g->kind, g->voxel_centers);
  if (g->kind == SVE_IMAGE)
    return sve_hash(sve_hash(sve_hash(hash, g->origin, sizeof g->origin), g->spacing, sizeof g->spacing),
                    g->axes, sizeof g->axes);
  if (g->kind != SVE_RECTILINEAR)
    return sve_hash(hash, g->points, 3 * sve_geometry_count(g, SVE_AT_POINTS) * sizeof(double));
  for (int a = 0; a < 3; ++a)
    hash = sve_hash(hash, g->coordinates[a], g->counts[a] * sizeof(double));
  return hash;
}
