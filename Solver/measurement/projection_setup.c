/* Chooses the voxels, then assembles and factors the projection's system. */
#include "measurement/projection.h"

#include "base/dense.h"

/* A voxel with less fluid is left out: its mean would pin the field at a single spot, noise and all. */
static const double sliver = 1e-4;
/* K is scaled so that a pattern of the voxels' own size has an energy near 1. One pass then amplifies the
 * means by at most about 0.15 / sqrt(eps): 1.5 times for inexact ones. Exact means cannot blow up, since the
 * field that they came from bounds the norm. */
static const double exact_eps = 1e-9, inexact_eps = 1e-2;

typedef struct {
  sve_projection_options options;
  sve_pool scratch;
  sve_triplets entries;
  bool *on_wall;    /* For each point. */
  int64_t *opening; /* For each point: 1 + a face of an opening there, or 0. */
  double fullest;   /* The largest fluid fraction. */
} setup;

static void flag_boundary_points(const sve_mesh *mesh, setup *work)
{
  for (int64_t f = 0; work->options.walls && f < mesh->n_boundary_faces; ++f) {
    const sve_face face = sve_mesh_face(mesh, f);
    for (int a = 0; a < face.n_points; ++a)
      if (work->options.walls[f])
        work->on_wall[face.points[a]] = true;
      else
        work->opening[face.points[a]] = 1 + f;
  }
}

static bool is_fixed(const setup *work, int64_t point)
{
  return work->options.no_slip && work->on_wall[point];
}

/* About the part of a voxel that lies behind a face's plane: a ramp as wide as the voxel along the normal. */
static double part_behind(const sve_voxel_grid *grid, int d, int64_t voxel, sve_face face)
{
  double depth = 0, width = 0;
  for (int a = 0; a < d; voxel /= grid->counts[a++]) {
    const double step = grid->size[a] * sve_dot(d, grid->axes[a], face.normal);
    depth += face.normal[a] * (face.center[a] - grid->origin[a]) -
             ((double)(voxel % grid->counts[a]) + 0.5) * step;
    width = hypot(width, step);
  }
  return fmin(0.5 + depth / width, 1);
}

/* The fluid's part of a voxel as a scanner sees it: beyond an opening the vessel is taken to go on as before.
 * 0 for a voxel that lies mostly beyond. */
static double scanned_fraction(const sve_voxels *voxels, const setup *work, int64_t voxel)
{
  const sve_sparse *means = &voxels->means;
  const double fraction = voxels->fractions[voxel];
  for (int64_t k = means->start[voxel]; k < means->start[voxel + 1] && fraction < 1; ++k) {
    int64_t points[8];
    const int n = sve_sample_points(voxels, means->column[k], points);
    for (int a = 0; a < n; ++a)
      if (work->opening[points[a]]) {
        const sve_face face = sve_mesh_face(voxels->mesh, work->opening[points[a]] - 1);
        const double part = part_behind(&voxels->grid, voxels->mesh->dimension, voxel, face);
        return part < 1.0 / 3 ? 0 : fmin(fraction / part, 1);
      }
  }
  return fraction;
}

static void choose_voxels(sve_projection *projection, setup *work)
{
  const sve_voxels *voxels = projection->voxels;
  const int64_t *regions = sve_mesh_regions(voxels->mesh, voxels->location);
  const bool whole = work->options.sampling == SVE_SAMPLING_FOUND ? work->options.kind == SVE_MEAN_OF_VOXEL
                                                                  : work->options.sampling == SVE_VOXEL_MEANS;
  for (int64_t voxel = 0; voxel < voxels->means.n_rows; ++voxel)
    work->fullest = fmax(work->fullest, voxels->fractions[voxel]);
  for (int64_t voxel = 0; voxel < voxels->means.n_rows; ++voxel) {
    const double share = voxels->fractions[voxel] / work->fullest;
    const double divisor = whole ? scanned_fraction(voxels, work, voxel) : 1;
    if (share < sliver || divisor == 0 || (work->options.valid && !work->options.valid[voxel]))
      continue;
    /* Dividing a whole voxel's mean by its fraction divides its noise too. */
    projection->weights[projection->n_used] = whole && work->options.inexact ? share * share : share;
    projection->divisors[projection->n_used] = divisor;
    projection->used[projection->n_used++] = voxel;
    for (int64_t k = voxels->means.start[voxel]; k < voxels->means.start[voxel + 1]; ++k)
      projection->region_seen[regions[voxels->means.column[k]]] = true;
  }
}

static void add_inner_product(const sve_voxels *voxels, setup *work)
{
  const sve_mesh *mesh = voxels->mesh;
  const int n = mesh->points_per_cell;
  const double scale = mesh->dimension == 3 ? 1 / cbrt(work->fullest * voxels->voxel_volume) : 1;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const int64_t *points = &mesh->cell_points[cell * n];
    const double given = work->options.length_scale;
    const double length = given > 0 ? given : mesh->region_diameter[mesh->cell_region[cell]];
    double stiffness[64], mass[64];
    mesh->cell_shape->matrices(mesh, cell, stiffness, mass);
    for (int k = 0; k < n * n; ++k)
      if (!is_fixed(work, points[k / n]) && !is_fixed(work, points[k % n]))
        sve_triplets_add(&work->entries, points[k / n], points[k % n],
                         scale * (stiffness[k] + mass[k] / (length * length)));
  }
  for (int64_t point = 0; point < mesh->n_points; ++point)
    if (is_fixed(work, point) || mesh->point_region[point] < 0)
      sve_triplets_add(&work->entries, point, point, 1);
}

static void add_means(const sve_projection *projection, setup *work)
{
  const sve_voxels *voxels = projection->voxels;
  const sve_sparse *means = &voxels->means;
  for (int64_t i = 0; i < projection->n_used; ++i) {
    const int64_t row = voxels->mesh->n_points + i, voxel = projection->used[i];
    sve_triplets_add(&work->entries, row, row,
                     -(work->options.inexact ? inexact_eps : exact_eps) / projection->weights[i]);
    for (int64_t k = means->start[voxel]; k < means->start[voxel + 1]; ++k) {
      int64_t points[8];
      const int n = sve_sample_points(voxels, means->column[k], points);
      for (int a = 0; a < n; ++a)
        if (!is_fixed(work, points[a])) {
          sve_triplets_add(&work->entries, row, points[a], means->value[k] / n);
          sve_triplets_add(&work->entries, points[a], row, means->value[k] / n);
        }
    }
  }
}

static sve_status set_up(sve_context *context, sve_projection *projection, setup *work)
{
  const sve_mesh *mesh = projection->voxels->mesh;
  int64_t n_wet = 0;
  for (int64_t voxel = 0; voxel < projection->voxels->means.n_rows; ++voxel)
    n_wet += projection->voxels->fractions[voxel] > 0;
  projection->used = SVE_TAKE(&projection->pool, n_wet, int64_t);
  projection->weights = SVE_TAKE(&projection->pool, n_wet, double);
  projection->divisors = SVE_TAKE(&projection->pool, n_wet, double);
  projection->region_seen = SVE_TAKE(&projection->pool, mesh->n_regions, bool);
  work->on_wall = SVE_TAKE(&work->scratch, mesh->n_points, bool);
  work->opening = SVE_TAKE(&work->scratch, mesh->n_points, int64_t);
  SVE_TRY(sve_pool_check(context, &projection->pool));
  SVE_TRY(sve_pool_check(context, &work->scratch));

  flag_boundary_points(mesh, work);
  choose_voxels(projection, work);
  if (projection->n_used == 0)
    return sve_fail(context, SVE_ERR_INPUT,
                    "No voxel with a valid velocity meets the mesh. Check the mask, and that image and mesh "
                    "lie in the same place.");
  add_inner_product(projection->voxels, work);
  add_means(projection, work);
  const int64_t size = mesh->n_points + projection->n_used;
  sve_sparse *matrix = &projection->matrix;
  SVE_TRY(sve_triplets_compress(context, &projection->pool, &work->entries, size, size, matrix));
  SVE_TRY(sve_progress(context, "Factoring the projection", 0));
  SVE_TRY(sve_saddle_solver_create(context, matrix, &projection->solver));
  for (int64_t row = mesh->n_points; row < size; ++row)
    matrix->value[matrix->start[row + 1] - 1] = 0; /* The corner is the last entry of its row. */
  return SVE_OK;
}

sve_status sve_projection_create(sve_context *context, const sve_voxels *voxels,
                                 const sve_projection_options *options, sve_projection **projection)
{
  SVE_BEGIN(projection);
  SVE_REQUIRE(voxels && (!options || (unsigned)options->kind <= SVE_MEAN_OF_VOXEL));
  setup work = {.options = options ? *options : (sve_projection_options){0}};
  if (!(work.options.length_scale >= 0) || !isfinite(work.options.length_scale))
    return sve_fail(context, SVE_ERR_INPUT, "The length scale must be finite, and 0 or more.");
  if (work.options.no_slip && !work.options.walls)
    return sve_fail(context, SVE_ERR_INPUT, "No-slip needs to know which faces are walls.");
  sve_projection *created = sve_object_create(context, sizeof *created);
  if (!created)
    return SVE_ERR_MEMORY;
  created->voxels = voxels;
  const sve_status status = set_up(context, created, &work);
  sve_triplets_release(&work.entries);
  sve_pool_release(&work.scratch);
  return SVE_DELIVER(status, created, projection, sve_projection_destroy);
}

void sve_projection_destroy(sve_projection *projection)
{
  if (!projection)
    return;
  sve_saddle_solver_destroy(projection->solver);
  sve_pool_release(&projection->pool);
}
