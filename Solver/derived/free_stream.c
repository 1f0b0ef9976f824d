/* Noise of any correlation is about as divergent as it is rotational, so the divergence tells how much of the
 * vorticity is noise. Bernoulli's sum is taken where the rest is negligible, and of that in the half whose
 * velocity is nearest the free stream's: dead water is irrotational too, and the unsteady term of the sum
 * falls off with the disturbance. */
#include "derived/free_stream.h"

#include "flow/terms.h"

#include <stdlib.h>
#include <string.h>

/* First with the signs, which cancels noise; then the magnitudes, which closes the middle of a wake. */
enum { SMOOTHING_PASSES = 8 };
static const double NOISE_FACTOR = 2;
/* In units of the rms speed over the region's diameter. Under a twentieth of a channel's parabola is below
 * it. */
static const double LEAST_VORTICITY = 0.25;
static const double LEAST_SHARE = 0.1; /* Of the volume. With less, this much of the calmest flow serves. */
static const double NO_WAKE = 0.1, WIDE_WAKE = 0.25; /* Noise alone can give the first. */
static const double LEAST_UPSTREAM = 0.2;            /* Of the irrotational volume. */
static const double AT_REST = 0.1;                   /* Of the rms speed. */
static const double OTHER_SPEED = 0.5;               /* Of the given one. A wrong unit is off by more. */
static const double DEVIATION_PER_MEDIAN = 1.4826;

typedef struct {
  double value, volume;
  int64_t cell, region;
} entry;

static int by_value(const void *first, const void *second)
{
  const entry *a = first, *b = second;
  return a->value != b->value ? (a->value > b->value) - (a->value < b->value)
                              : (a->cell > b->cell) - (a->cell < b->cell);
}

static int by_region(const void *first, const void *second)
{
  const entry *a = first, *b = second;
  return (a->region > b->region) - (a->region < b->region);
}

static double volume_of(int64_t n, const entry *entries)
{
  double volume = 0;
  for (int64_t k = 0; k < n; ++k)
    volume += entries[k].volume;
  return volume;
}

/* Sorts n > 0 entries, and returns how many make up that part of their volume. */
static int64_t lowest(int64_t n, entry *entries, double part)
{
  qsort(entries, (size_t)n, sizeof *entries, by_value);
  int64_t count = 1;
  for (double left = part * volume_of(n, entries) - entries[0].volume; count < n && left > 0; ++count)
    left -= entries[count].volume;
  return count;
}

static double median(int64_t n, entry *entries)
{
  return entries[lowest(n, entries, 0.5) - 1].value;
}

enum { DIVERGENCE = 3, WIDTH }; /* The vorticity's components come first. */

static void smooth(const sve_mesh *mesh, double *values, double *spare)
{
  for (int pass = 0; pass < SMOOTHING_PASSES; ++pass) {
    memcpy(spare, values, (size_t)mesh->n_cells * WIDTH * sizeof *spare);
    for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
      for (int face = 0; face < mesh->faces_per_cell; ++face) {
        const int64_t other = sve_mesh_neighbour(mesh, cell, face);
        for (int k = 0; other >= 0 && k < WIDTH; ++k)
          values[cell * WIDTH + k] +=
              (spare[other * WIDTH + k] - spare[cell * WIDTH + k]) / (mesh->faces_per_cell + 1);
      }
  }
}

/* Leaves the vorticity's magnitude in the first of a cell's values, and that of the divergence in the last.
 */
static void measure_rotation(const sve_terms *terms, double *values, double *spare)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const int d = mesh->dimension;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const double *g = &terms->gradient[cell * d * d];
    double *own = &values[cell * WIDTH];
    own[0] = g[d] - g[1];
    own[1] = d == 3 ? g[6] - g[2] : terms->across ? terms->across[cell].curl[0] : 0;
    own[2] = d == 3 ? g[7] - g[5] : terms->across ? terms->across[cell].curl[1] : 0;
    own[DIVERGENCE] = sve_trace(d, g) + (terms->across ? terms->across[cell].stretch : 0);
  }
  smooth(mesh, values, spare);
  for (double *own = values; own < values + mesh->n_cells * WIDTH; own += WIDTH) {
    own[0] = vec3_norm(vec3_of(own));
    own[DIVERGENCE] = fabs(own[DIVERGENCE]);
  }
  smooth(mesh, values, spare);
}

/* As seen by one who moves with a carried flow, in which it is steady. */
static vec3 velocity_of(const sve_terms *terms, int64_t cell)
{
  vec3 u = vec3_load(terms->flow->mesh->dimension, terms->velocity, cell);
  u.at[2] += terms->across ? terms->across[cell].velocity : 0;
  return u;
}

static double rms_speed(const sve_terms *terms)
{
  const sve_mesh *mesh = terms->flow->mesh;
  double energy = 0, volume = 0;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const vec3 u = vec3_add(velocity_of(terms, cell), 1, vec3_of(terms->convection));
    energy += mesh->volumes[cell] * vec3_dot(u, u);
    volume += mesh->volumes[cell];
  }
  return sqrt(energy / volume);
}

/* Puts the cells to be used first, and returns their number. */
static int64_t find_irrotational(const sve_terms *terms, const double *values, double speed, entry *entries,
                                 sve_free_stream *found)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const int64_t n = mesh->n_cells;
  double size = 0;
  for (int64_t cell = 0; cell < n; ++cell) {
    entries[cell] =
        (entry){values[cell * WIDTH + DIVERGENCE], mesh->volumes[cell], cell, mesh->cell_region[cell]};
    size = fmax(size, mesh->region_diameter[entries[cell].region]);
  }
  const double components = mesh->dimension == 3 || terms->across ? 3 : 1;
  const double limit = NOISE_FACTOR * sqrt(components) * median(n, entries) + LEAST_VORTICITY * speed / size;
  for (int64_t k = 0; k < n; ++k)
    entries[k].value = values[entries[k].cell * WIDTH];
  const int64_t least = lowest(n, entries, LEAST_SHARE);
  int64_t count = 0;
  while (count < n && entries[count].value <= limit)
    ++count;
  found->share = volume_of(count, entries) / volume_of(n, entries);
  found->is_missing = count < least;
  return count < least ? least : count;
}

static vec3 median_velocity(const sve_terms *terms, int64_t n, entry *entries)
{
  vec3 velocity;
  for (int i = 0; i < 3; ++i) {
    for (int64_t k = 0; k < n; ++k)
      entries[k].value = velocity_of(terms, entries[k].cell).at[i] + terms->convection[i];
    velocity.at[i] = median(n, entries);
  }
  return velocity;
}

/* Round a body with no wake, the slow flow before and behind it evens out the fast flow beside it. A wake
 * speeds up all the flow beside it, so the more it fills of the view's last tenth, the further upstream the
 * median is taken. The rotational cells follow the n others. */
static vec3 find_velocity(const sve_terms *terms, double typical, int64_t n, entry *entries)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const vec3 rough = median_velocity(terms, n, entries);
  const double in_mesh = sqrt(sve_dot(mesh->dimension, rough.at, rough.at));
  if (!(in_mesh > AT_REST * typical) || in_mesh < fabs(rough.at[2])) /* It has no upstream in the view. */
    return rough;
  for (int64_t k = 0; k < mesh->n_cells; ++k)
    entries[k].value = vec3_dot(rough, vec3_load(mesh->dimension, mesh->centers, entries[k].cell));
  const int64_t last = lowest(n, entries, 0.9) - 1;
  double wake = 0;
  for (int64_t k = n; k < mesh->n_cells; ++k)
    wake += entries[k].value >= entries[last].value ? entries[k].volume : 0;
  wake /= wake + volume_of(n - last, &entries[last]);
  const double part = fmax((WIDE_WAKE - wake) / (WIDE_WAKE - NO_WAKE), LEAST_UPSTREAM);
  return median_velocity(terms, lowest(n, entries, part), entries);
}

/* Of those cells, puts the least disturbed first, and returns their number. */
static int64_t find_undisturbed(const sve_terms *terms, double given, double typical, int64_t n,
                                entry *entries, sve_free_stream *found)
{
  const vec3 carried = vec3_of(terms->convection);
  found->velocity = find_velocity(terms, typical, n, entries);
  found->speed = given > 0 ? given : vec3_norm(found->velocity);
  /* A jet's core is a small part beside the fluid at rest, and only its speed is known. */
  const bool elsewhere = fabs(vec3_norm(found->velocity) - found->speed) > OTHER_SPEED * found->speed;
  int64_t near = 0;
  for (int64_t k = 0; k < n; ++k) {
    const vec3 u = vec3_add(velocity_of(terms, entries[k].cell), 1, carried);
    entries[k].value = elsewhere ? fabs(vec3_norm(u) - given) : vec3_norm(vec3_sub(u, found->velocity));
    near += entries[k].value < OTHER_SPEED * given;
  }
  const int64_t half = lowest(n, entries, 0.5);
  found->is_other = elsewhere && near == 0;
  return elsewhere && near > 0 ? (near + 1) / 2 : half;
}

static void shift(const sve_mesh *mesh, sve_location location, const double *shifts, const sve_fields *fields)
{
  const int d = mesh->dimension;
  const int64_t *regions = sve_mesh_regions(mesh, location);
  for (int64_t k = 0; fields->pressure && k < sve_mesh_count(mesh, location); ++k) {
    const double step = regions[k] < 0 ? 0 : shifts[regions[k]];
    fields->pressure[k] += step;
    for (int i = 0; i < d && fields->stress; ++i)
      fields->stress[(k * d + i) * d + i] -= step;
  }
}

static sve_status set_level(sve_context *context, sve_pool *scratch, const sve_terms *terms,
                            const sve_free_stream_options *options, const sve_result *result,
                            sve_free_stream *found)
{
  const sve_mesh *mesh = terms->flow->mesh;
  double *values = SVE_TAKE(scratch, mesh->n_cells * 2 * WIDTH, double);
  double *shifts = SVE_TAKE(scratch, mesh->n_regions, double);
  entry *entries = SVE_TAKE(scratch, mesh->n_cells, entry);
  SVE_TRY(sve_pool_check(context, scratch));
  measure_rotation(terms, values, values + mesh->n_cells * WIDTH);
  const double typical = rms_speed(terms);
  const int64_t n =
      find_undisturbed(terms, options->speed, typical,
                       find_irrotational(terms, values, typical, entries, found), entries, found);
  found->is_at_rest = options->speed == 0 && !(found->speed > AT_REST * typical);

  const vec3 stream = vec3_sub(vec3_scale(found->speed, vec3_unit_or(found->velocity, (vec3){{1, 0, 0}})),
                               vec3_of(terms->convection));
  for (entry *e = entries; e < entries + n; ++e) {
    const vec3 u = velocity_of(terms, e->cell);
    const vec3 x = vec3_sub(vec3_load(mesh->dimension, mesh->centers, e->cell), options->point);
    e->value =
        options->pressure - result->cells.pressure[e->cell] +
        terms->density * ((vec3_dot(stream, stream) - vec3_dot(u, u)) / 2 + vec3_dot(options->gravity, x));
  }
  qsort(entries, (size_t)n, sizeof *entries, by_region);
  for (int64_t first = 0, end = 0; first < n; first = end) {
    while (end < n && entries[end].region == entries[first].region)
      ++end;
    const double step = median(end - first, &entries[first]);
    shifts[entries[first].region] = step;
    for (int64_t k = first; k < end; ++k)
      entries[k].value = fabs(entries[k].value - step);
  }
  found->spread = found->is_at_rest ? NAN
                                    : DEVIATION_PER_MEDIAN * median(n, entries) /
                                          (terms->density * found->speed * found->speed / 2);
  shift(mesh, SVE_AT_CELLS, shifts, &result->cells);
  shift(mesh, SVE_AT_POINTS, shifts, &result->points);
  return SVE_OK;
}

sve_status sve_level_by_free_stream(sve_context *context, const sve_terms *terms,
                                    const sve_free_stream_options *options, const sve_result *result,
                                    sve_free_stream *found)
{
  sve_pool scratch = sve_frame_scratch(context);
  const sve_status status = set_level(context, &scratch, terms, options, result, found);
  sve_pool_release(&scratch);
  return status;
}
