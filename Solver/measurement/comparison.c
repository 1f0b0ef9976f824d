#include "base/dense.h"
#include "mesh/mesh.h"

#include <sve/statistics.h>

enum { MOST_COMPONENTS = 9 };

typedef struct {
  const sve_mesh *mesh;
  sve_location location;
  int width;
  sve_level level;
} layout;

static int cell_samples(const layout *field, int64_t cell, int64_t samples[8])
{
  samples[0] = cell;
  return field->location == SVE_AT_POINTS ? sve_mesh_cell_points(field->mesh, cell, samples) : 1;
}

static double inner_product(int width, const double *a, const double *b)
{
  return sve_dot(width, a, b) + (width == 6 ? sve_dot(3, &a[3], &b[3]) : 0);
}

static void keep_isotropic_part(int width, double *tensor)
{
  const int stride = width == 9 ? 4 : 1;
  const double mean = (tensor[0] + tensor[stride] + tensor[2 * stride]) / 3;
  for (int c = 0; c < width; ++c)
    tensor[c] = c % stride == 0 && c / stride < 3 ? mean : 0;
}

/* Adds each region's level to the zeroed `levels`. */
static void find_levels(const layout *field, const double *values, double *levels)
{
  const sve_mesh *mesh = field->mesh;
  const int width = field->width;
  for (int64_t cell = 0; cell < mesh->n_cells && field->level != SVE_LEVEL_NONE; ++cell) {
    int64_t samples[8];
    const int n = cell_samples(field, cell, samples);
    const int64_t region = mesh->cell_region[cell];
    const double weight = mesh->volumes[cell] / (n * mesh->region_volume[region]);
    for (int k = 0; k < n * width; ++k)
      levels[region * width + k % width] += weight * values[samples[k / width] * width + k % width];
  }
  for (int64_t region = 0; region < mesh->n_regions && field->level == SVE_LEVEL_ISOTROPIC; ++region)
    keep_isotropic_part(width, &levels[region * width]);
}

/* The integral over a cell of |values - its region's level|^2. */
static double integrate_square(const layout *field, int64_t cell, const double *mass, const double *values,
                               const double *levels)
{
  int64_t samples[8];
  const int n = cell_samples(field, cell, samples), width = field->width;
  double local[8][MOST_COMPONENTS] = {{0}}, sum = 0;
  for (int a = 0; a < n; ++a) {
    for (int c = 0; c < width; ++c)
      local[a][c] = values[samples[a] * width + c] - levels[field->mesh->cell_region[cell] * width + c];
    for (int b = 0; b <= a; ++b)
      sum += (a == b ? 1 : 2) * mass[a * n + b] * inner_product(width, local[a], local[b]);
  }
  return sum;
}

static void compare(const layout *field, const double *reference, double *levels, double *difference,
                    sve_comparison *regions)
{
  const sve_mesh *mesh = field->mesh;
  const int width = field->width;
  double *reference_levels = &levels[mesh->n_regions * width];
  find_levels(field, difference, levels);
  find_levels(field, reference, reference_levels);
  for (int64_t r = 0; r < mesh->n_regions; ++r)
    regions[r] = (sve_comparison){.volume = mesh->region_volume[r], .offset = levels[r * width]};
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double stiffness[64], mass[64];
    mass[0] = mesh->volumes[cell];
    if (field->location == SVE_AT_POINTS)
      mesh->cell_shape->matrices(mesh, cell, stiffness, mass);
    sve_comparison *region = &regions[mesh->cell_region[cell]];
    region->rms_difference += integrate_square(field, cell, mass, difference, levels);
    region->rms_reference += integrate_square(field, cell, mass, reference, reference_levels);
  }
  for (int64_t r = 0; r < mesh->n_regions; ++r) {
    regions[r].rms_difference = sqrt(regions[r].rms_difference / regions[r].volume);
    regions[r].rms_reference = sqrt(regions[r].rms_reference / regions[r].volume);
  }
  const int64_t *region_of = sve_mesh_regions(mesh, field->location);
  for (int64_t i = 0; i < sve_mesh_count(mesh, field->location); ++i) {
    double *here = &difference[i * width];
    const int64_t r = region_of[i];
    for (int c = 0; c < width; ++c)
      here[c] = r < 0 ? NAN : here[c] - levels[r * width + c];
    if (r >= 0)
      regions[r].max_difference = fmax(regions[r].max_difference, sqrt(inner_product(width, here, here)));
  }
}

sve_status sve_compare_fields(sve_context *context, const sve_mesh *mesh, sve_location location, int width,
                              sve_level level, const double *values, const double *reference,
                              double *difference, sve_comparison *regions)
{
  SVE_REQUIRE(mesh && (unsigned)location <= SVE_AT_CELLS && (unsigned)level <= SVE_LEVEL_ISOTROPIC);
  SVE_REQUIRE(values && reference && difference && regions);
  if (width < 1 || width > MOST_COMPONENTS || (level == SVE_LEVEL_ISOTROPIC && width != 6 && width != 9))
    return sve_fail(context, SVE_ERR_INPUT,
                    "A field of %d components cannot be compared: it needs 1 to 9, and a tensor 6 or 9.",
                    width);
  const int64_t *region_of = sve_mesh_regions(mesh, location);
  for (int64_t k = 0; k < sve_mesh_count(mesh, location) * width; ++k) {
    difference[k] = values[k] - reference[k];
    if (region_of[k / width] >= 0 && !isfinite(difference[k]))
      return sve_fail(context, SVE_ERR_INPUT,
                      "A field is not finite at sample %lld. Leave it out of the mesh.",
                      (long long)(k / width));
  }
  sve_pool scratch = {0};
  double *levels = SVE_TAKE(&scratch, 2 * mesh->n_regions * width, double);
  const sve_status status = sve_pool_check(context, &scratch);
  if (status == SVE_OK)
    compare(&(layout){mesh, location, width, level}, reference, levels, difference, regions);
  sve_pool_release(&scratch);
  return status;
}
