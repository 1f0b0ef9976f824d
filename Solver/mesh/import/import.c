/* The import's life, its frame, and its maps. */
#include "mesh/import/import.h"

#include <string.h>

sve_status sve_import_begin(sve_context *context, const sve_import_options *options, sve_import **import)
{
  *import = NULL;
  if (!options || (options->location != SVE_AT_POINTS && options->location != SVE_AT_CELLS))
    return sve_fail(context, SVE_ERR_INPUT, "Give options that place the velocity at points or at cells.");
  if (!(options->scale >= 0) || isinf(options->scale))
    return sve_fail(context, SVE_ERR_INPUT, "The length scale is %g. Give a positive one.", options->scale);
  *import = sve_object_create(context, sizeof **import);
  if (!*import)
    return SVE_ERR_MEMORY;
  (*import)->info.frame.scale = options->scale > 0 ? options->scale : 1;
  (*import)->dual = options->voxel_centers && options->location == SVE_AT_POINTS;
  return SVE_OK;
}

sve_status sve_import_end(sve_status status, sve_pool *scratch, sve_import **import)
{
  sve_pool_release(scratch);
  return SVE_DELIVER(status, *import, import, sve_import_destroy);
}

void sve_import_destroy(sve_import *import)
{
  if (!import)
    return;
  sve_mesh_destroy(import->mesh);
  for (int k = 0; k < SVE_CELL_FITS; ++k)
    sve_pool_release(&import->fits[k].pool);
  sve_pool_release(&import->pool);
}

const sve_import_info *sve_import_describe(const sve_import *import)
{
  return import ? &import->info : NULL;
}

sve_status sve_import_no_fluid(sve_context *context)
{
  return sve_fail(context, SVE_ERR_INPUT,
                  "No cell is fluid: the mask is empty, or the velocity is nowhere valid on a whole cell. "
                  "Check the mask, its threshold and its polarity.");
}

void sve_import_frame_set(sve_import_frame *frame, int dimension, const vec3 axes[3], double height)
{
  const vec3 third = dimension == 2 ? vec3_cross(axes[0], axes[1]) : axes[2];
  memcpy(frame->axes[0], axes[0].at, sizeof frame->axes[0]);
  memcpy(frame->axes[1], axes[1].at, sizeof frame->axes[1]);
  memcpy(frame->axes[2], third.at, sizeof frame->axes[2]);
  for (int j = 0; j < 3; ++j)
    frame->origin[j] = dimension == 2 ? height * axes[2].at[j] : 0;
}

vec3 sve_import_frame_to_mesh(const sve_import_frame *frame, vec3 world)
{
  vec3 x;
  for (int j = 0; j < 3; ++j)
    x.at[j] = frame->scale * vec3_dot(vec3_of(frame->axes[j]), vec3_sub(world, vec3_of(frame->origin)));
  return x;
}

/* The column of the scatter maps at which a user's point finds its result, or -1. */
static int64_t point_column(const sve_import *import, const sve_links *links, int64_t point)
{
  const int64_t at = links->point_at[point];
  return at < 0 || import->dual ? at : import->mesh->n_cells + at;
}

/* Pushes the mean of the listed points. Where one has no result the row becomes NaN, but keeps its columns
 * for sve_map_reverse(). */
static void push_points(const sve_import *import, const sve_links *links, int64_t n, const int64_t *points,
                        bool whole, sve_sparse *map)
{
  for (int64_t i = 0; i < n; ++i)
    whole = whole && links->point_at[points[i]] >= 0;
  for (int64_t i = 0; i < n; ++i)
    if (links->point_at[points[i]] >= 0)
      sve_map_push(map, point_column(import, links, points[i]), whole ? 1 : NAN);
}

static const int64_t *part_points(const sve_import_cells *cells, int64_t part, int64_t *n)
{
  const int64_t first = cells->loop_start[cells->part_start[part]];
  *n = cells->loop_start[cells->part_start[part + 1]] - first;
  return &cells->loop_points[first];
}

/* How many of the first n points and blends lie on the mesh. */
static int64_t count_linked(const sve_links *links, int64_t n)
{
  int64_t count = 0;
  for (int64_t p = 0; p < n; ++p)
    count += links->point_at[p] >= 0;
  return count;
}

static sve_status link_points_out(sve_context *context, sve_pool *scratch, const sve_links *links,
                                  sve_import *import)
{
  const sve_import_cells *cells = links->cells;
  int64_t *center_part = SVE_TAKE(scratch, cells ? links->n_points : 0, int64_t); /* Plus 1. */
  SVE_TRY(sve_pool_check(context, scratch));
  int64_t capacity = count_linked(links, links->n_points), n;
  for (int64_t part = 0; cells && part < cells->n_parts; ++part) {
    const int64_t *points = part_points(cells, part, &n);
    if (cells->part_kind[part] == SVE_PART_CENTER && n > 1 && points[0] < links->n_points &&
        (!links->cell_fluid || links->cell_fluid[cells->part_cell[part]])) {
      center_part[points[0]] = part + 1;
      capacity += n;
    }
  }
  sve_sparse rows, *map = &rows;
  SVE_TRY(sve_map_open(context, scratch, links->n_points, import->mesh->n_cells + import->mesh->n_points,
                       capacity, map));
  for (int64_t p = 0; p < links->n_points; ++p) {
    if (links->point_at[p] >= 0)
      sve_map_push(map, point_column(import, links, p), 1);
    else if (cells && center_part[p]) {
      const int64_t *points = part_points(cells, center_part[p] - 1, &n);
      push_points(import, links, n - 1, points + 1, true, map);
    }
    sve_map_end_mean(map);
  }
  return sve_runs_create(context, &import->pool, map, import->mesh->n_cells, &import->scatter[SVE_AT_POINTS]);
}

/* Pushes the points of a cell that holds no mesh cell. `part` moves through the parts with the cells. */
static void push_passive_cell(const sve_import *import, const sve_links *links, int64_t cell, int64_t *part,
                              sve_sparse *map)
{
  const sve_import_cells *cells = links->cells;
  const bool whole = !import->dual || !links->cell_fluid || links->cell_fluid[cell];
  if (!cells) {
    int64_t corners[8];
    const int n = sve_import_grid_corners(links->grid_counts, cell, corners);
    push_points(import, links, n, corners, whole, map);
    return;
  }
  for (; *part < cells->n_parts && cells->part_cell[*part] <= cell; ++*part)
    if (cells->part_cell[*part] == cell && cells->part_kind[*part] != SVE_PART_CENTER) {
      int64_t n;
      const int64_t *points = part_points(cells, *part, &n);
      push_points(import, links, n, points, whole, map);
    }
}

static int64_t cell_capacity(const sve_import *import, const sve_links *links)
{
  const sve_import_cells *cells = links->cells;
  if (import->dual && !cells)
    return 8 * import->mesh->n_cells;
  int64_t capacity = 0, n;
  for (int64_t i = 0; i < links->n_owners; ++i)
    capacity += links->first[i] < 0 ? 0 : links->count ? links->count[i] : 1;
  for (int64_t part = 0; cells && part < cells->n_parts; ++part)
    if (import->dual || links->passive[cells->part_cell[part]]) {
      part_points(cells, part, &n);
      capacity += n;
    }
  return capacity;
}

/* How many cells of a grid, from the first of a row on, have no point on the mesh: the whole row, or none. */
static int64_t solid_row(const sve_links *links, int64_t cell)
{
  const int64_t n_points = links->grid_counts[0], n_cells = n_points > 1 ? n_points - 1 : 1;
  int64_t corners[8], all = -1; /* Stays negative if all are. */
  for (int a = sve_import_grid_corners(links->grid_counts, cell, corners); a > 0;) {
    const int64_t *row = &links->point_at[corners[a -= n_points > 1 ? 2 : 1]];
    for (int64_t i = 0; i < n_points; ++i)
      all &= row[i];
  }
  return all < 0 ? n_cells : 0;
}

/* `split` tells whether any of the user's cells holds several of the mesh's. */
static sve_status link_cells_out(sve_context *context, sve_pool *scratch, const sve_links *links,
                                 sve_import *import, bool *split)
{
  const sve_mesh *mesh = import->mesh;
  sve_sparse rows, *map = &rows;
  SVE_TRY(sve_map_open(context, scratch, links->n_cells, mesh->n_cells + mesh->n_points,
                       cell_capacity(import, links), map));
  const bool by_rows = import->dual && !links->cells;
  for (int64_t cell = 0, i = 0, part = 0, row_end = 0, solid_end = 0; cell < links->n_cells; ++cell) {
    if (by_rows && cell == row_end) {
      solid_end = cell + solid_row(links, cell);
      row_end += links->grid_counts[0] > 1 ? links->grid_counts[0] - 1 : 1;
    }
    for (; i < links->n_owners && (links->owner ? links->owner[i] : i) == cell; ++i)
      for (int64_t k = 0; links->first[i] >= 0 && k < (links->count ? links->count[i] : 1); ++k)
        sve_map_push(map, links->first[i] + k, mesh->volumes[links->first[i] + k]);
    const int64_t held = map->start[cell + 1] - map->start[cell];
    *split = *split || held > 1;
    if (held == 0 && cell >= solid_end && (import->dual || (links->passive && links->passive[cell])))
      push_passive_cell(import, links, cell, &part, map);
    sve_map_end_mean(map);
  }
  return sve_runs_create(context, &import->pool, map, mesh->n_cells, &import->scatter[SVE_AT_CELLS]);
}

/* Replaces the blends among the columns, and the added points among the rows, by what they are made of. */
static sve_status expand(sve_context *context, sve_pool *scratch, const sve_links *links, sve_sparse *means)
{
  const sve_import_cells *cells = links->cells;
  sve_triplets entries = {0};
  for (int64_t row = 0; row < means->n_rows; ++row)
    for (int64_t k = means->start[row]; k < means->start[row + 1]; ++k) {
      const int64_t blend = means->column[k] - links->n_points;
      if (blend < 0) {
        sve_triplets_add(&entries, row, means->column[k], means->value[k]);
        continue;
      }
      for (int64_t b = cells->blend_start[blend]; b < cells->blend_start[blend + 1]; ++b)
        sve_triplets_add(&entries, row, cells->blend_points[b], means->value[k] * cells->blend_weights[b]);
    }
  sve_sparse own;
  SVE_TRY(sve_triplets_compress(context, scratch, &entries, means->n_rows, links->n_points, &own));

  entries = (sve_triplets){0};
  const sve_sparse *added = links->added;
  const int64_t n_own = means->n_rows - (added ? added->n_rows : 0);
  for (int64_t row = 0; row < n_own; ++row)
    sve_map_add_row(&entries, row, 1, &own, row);
  for (int64_t i = 0; added && i < added->n_rows; ++i)
    for (int64_t k = added->start[i]; k < added->start[i + 1]; ++k)
      sve_map_add_row(&entries, n_own + i, added->value[k], &own, added->column[k]);
  return sve_triplets_compress(context, scratch, &entries, means->n_rows, links->n_points, means);
}

static sve_status link_points_in(sve_context *context, sve_pool *scratch, const sve_links *links,
                                 sve_import *import)
{
  const int64_t n_blends = links->cells ? links->cells->n_blends : 0, n = links->n_points + n_blends;
  const int64_t n_targets = import->dual ? import->mesh->n_cells : import->mesh->n_points;
  sve_sparse targets, means;
  SVE_TRY(sve_map_open(context, scratch, n, n_targets, count_linked(links, n), &targets));
  for (int64_t p = 0; p < n; ++p) {
    if (links->point_at[p] >= 0 && (!links->point_read || links->point_read[p]))
      sve_map_push(&targets, links->point_at[p], 1);
    sve_map_end_mean(&targets);
  }
  SVE_TRY(sve_map_reverse(context, scratch, &targets, n_targets, &means));
  if (n_blends > 0 || (links->added && links->added->n_rows > 0))
    SVE_TRY(expand(context, scratch, links, &means));
  return sve_runs_create(context, &import->pool, &means, -1, &import->gather[SVE_AT_POINTS]);
}

/* A cell that leans over its face gives that face its value, but takes the mean result of its points. */
static sve_status link_leaning_cells(sve_context *context, sve_pool *scratch, sve_links links,
                                     sve_import *import)
{
  SVE_TRY(sve_runs_reverse(context, &import->pool, &import->scatter[SVE_AT_CELLS], import->mesh->n_cells,
                           &import->gather[SVE_AT_CELLS]));
  uint8_t *passive = SVE_COPY(scratch, links.passive, links.n_cells, uint8_t);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t i = 0; i < links.n_owners; ++i)
    passive[links.owner[i]] = 1;
  links.passive = passive;
  links.n_owners = 0;
  bool split = false;
  return link_cells_out(context, scratch, &links, import, &split);
}

sve_status sve_import_link(sve_context *context, sve_pool *scratch, const sve_links *links,
                           sve_location location, sve_import *import)
{
  bool split = false;
  SVE_TRY(link_points_out(context, scratch, links, import));
  SVE_TRY(link_cells_out(context, scratch, links, import, &split));
  SVE_TRY(link_points_in(context, scratch, links, import));
  if (import->sample_centers)
    SVE_TRY(link_leaning_cells(context, scratch, *links, import));
  import->info.mesh = import->mesh;
  import->info.needs_point_values = !import->dual;
  /* Cell values stay at cells only on whole boxes: on simplices, gradients from the points' fit are better.
   */
  const bool fitted = split || !sve_mesh_is_grid(import->mesh);
  import->info.location = import->dual ? SVE_AT_CELLS : fitted ? SVE_AT_POINTS : location;
  return SVE_OK;
}
