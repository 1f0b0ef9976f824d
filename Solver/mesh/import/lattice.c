/* From a lattice to a mesh of boxes. A "site" is what becomes one box: a node if the import is dual, else
 * a box of the lattice, named by its low corner. */
#include "mesh/import/import.h"

typedef struct {
  int dimension;
  int axis[3];             /* The lattice's axis for each of the mesh's; in 2D the last is collapsed. */
  int64_t low[3], high[3]; /* The range of the fluid sites, by the lattice's axes. */
} layout;

static void place_of(const sve_box_lattice *lattice, int64_t node, int64_t place[3])
{
  const int64_t row = node / lattice->counts[0];
  place[0] = node - row * lattice->counts[0];
  place[2] = row / lattice->counts[1];
  place[1] = row - place[2] * lattice->counts[1];
}

/* The axis to collapse, or -1: the thinnest along which the lattice is flat or one box thick; failing that,
 * the only one along which the fluid is one site thick. */
static int flat_axis(const sve_box_lattice *lattice, const layout *shape)
{
  int thinnest = -1, single = -1, n_single = 0;
  double least = INFINITY;
  for (int j = 0; j < 3; ++j) {
    const double thickness = lattice->nodes[j][lattice->counts[j] - 1] - lattice->nodes[j][0];
    if (lattice->counts[j] <= 2 && thickness <= least * (1 + 1e-6)) {
      thinnest = j;
      least = thickness;
    }
    if (shape->low[j] == shape->high[j]) {
      single = j;
      ++n_single;
    }
  }
  return thinnest >= 0 ? thinnest : n_single == 1 ? single : -1;
}

static bool lay_out(const sve_box_lattice *lattice, int64_t n, const int64_t *sites, bool may_flatten,
                    layout *shape)
{
  *shape = (layout){3, {0, 1, 2}, {INT64_MAX, INT64_MAX, INT64_MAX}, {-1, -1, -1}};
  for (int64_t i = 0; i < n; ++i) {
    if (sites[i] < 0)
      continue;
    int64_t place[3];
    place_of(lattice, sites[i], place);
    for (int j = 0; j < 3; ++j) {
      shape->low[j] = place[j] < shape->low[j] ? place[j] : shape->low[j];
      shape->high[j] = place[j] > shape->high[j] ? place[j] : shape->high[j];
    }
  }
  const int flat = flat_axis(lattice, shape);
  if (flat >= 0 && (may_flatten || lattice->counts[flat] == 1)) {
    shape->dimension = 2;
    shape->axis[0] = flat == 0 ? 1 : 0;
    shape->axis[1] = flat == 2 ? 1 : 2;
    shape->axis[2] = flat;
  }
  return shape->high[0] >= 0;
}

/* A node's index in a grid of the mesh's axes with counts + extra entries along each; -1 if it lies outside
 * the collapsed layer. `extra` is 0 for sites and 1 for corners. */
static int64_t grid_index(const sve_box_lattice *lattice, const layout *shape, const int64_t counts[3],
                          int extra, int64_t node)
{
  if (node < 0)
    return -1;
  if (shape->dimension == 3 && counts[0] + extra == lattice->counts[0]) /* Then so along the others. */
    return node;
  int64_t place[3], index = 0;
  place_of(lattice, node, place);
  const int last = shape->axis[2];
  if (shape->dimension == 2 && (place[last] < shape->low[last] || place[last] > shape->high[last] + extra))
    return -1;
  for (int j = shape->dimension - 1; j >= 0; --j)
    index = index * (counts[j] + extra) + place[shape->axis[j]];
  return index;
}

static double *voxel_edges(sve_pool *pool, int64_t n, const double *centers)
{
  double *edges = SVE_TAKE(pool, n + 1, double);
  const double spacing = (centers[n - 1] - centers[0]) / (double)(n - 1);
  for (int64_t i = 0; edges && i <= n; ++i)
    edges[i] = centers[0] + ((double)i - 0.5) * spacing;
  return edges;
}

static void set_frame(const sve_box_lattice *lattice, const layout *shape, sve_import *import)
{
  const int last = shape->axis[2];
  const int64_t top = shape->high[last] + (!import->dual && lattice->counts[last] > 1);
  const vec3 axes[3] = {lattice->axes[shape->axis[0]], lattice->axes[shape->axis[1]], lattice->axes[last]};
  sve_import_frame_set(&import->info.frame, shape->dimension, axes,
                       (lattice->nodes[last][shape->low[last]] + lattice->nodes[last][top]) / 2);
}

/* `sites` are the fluid ones. A voxel is left out if any point that it is read from is not among them. */
static sve_status create_mesh(sve_context *context, sve_pool *scratch, const sve_box_lattice *lattice,
                              const layout *shape, const sve_links *links, const int64_t *sites,
                              sve_import *import)
{
  int64_t counts[3] = {1, 1, 1};
  const double *edges[3] = {0};
  for (int j = 0; j < shape->dimension; ++j) {
    const int64_t n = lattice->counts[shape->axis[j]];
    const double *nodes = lattice->nodes[shape->axis[j]];
    counts[j] = import->dual ? n : n - 1;
    double *scaled = import->dual ? voxel_edges(scratch, n, nodes) : SVE_COPY(scratch, nodes, n, double);
    for (int64_t i = 0; scaled && i <= counts[j]; ++i)
      scaled[i] *= import->info.frame.scale;
    edges[j] = scaled;
  }
  uint8_t *fluid = SVE_TAKE(scratch, counts[0] * counts[1] * counts[2], uint8_t);
  SVE_TRY(sve_pool_check(context, scratch));

  int64_t n_fluid = 0;
  for (int64_t i = 0; i < (import->dual ? links->n_points : links->n_owners); ++i)
    if (sites[i] >= 0) {
      uint8_t *flag = &fluid[grid_index(lattice, shape, counts, 0, sites[i])];
      n_fluid += !*flag;
      *flag = 1;
    }
  for (int64_t p = 0; import->dual && p < links->n_points; ++p)
    if (sites[p] < 0 && (!links->point_read || links->point_read[p])) {
      const int64_t index = grid_index(lattice, shape, counts, 0, lattice->point_node[p]);
      if (index >= 0) {
        n_fluid -= fluid[index];
        fluid[index] = 0;
      }
    }
  if (n_fluid == 0)
    return sve_import_no_fluid(context);
  return sve_mesh_create_grid(context, shape->dimension, counts, edges, fluid, &import->mesh);
}

/* Replaces nodes by the mesh's cells (extra = 0) or points (extra = 1), which `at` holds by grid index. */
static void look_up(const sve_box_lattice *lattice, const layout *shape, const sve_mesh *mesh, int extra,
                    const int64_t *at, int64_t n, int64_t *nodes)
{
  for (int64_t i = 0; i < n; ++i) {
    const int64_t index = grid_index(lattice, shape, mesh->grid.counts, extra, nodes[i]);
    nodes[i] = index < 0 ? -1 : at[index];
  }
}

static sve_status record_boxes(sve_context *context, const sve_box_lattice *lattice, const layout *shape,
                               const sve_links *links, sve_import *import)
{
  const int64_t *counts = import->mesh->grid.counts, n = import->dual ? links->n_points : links->n_cells;
  int64_t *boxes = SVE_TAKE(&import->pool, n, int64_t);
  SVE_TRY(sve_pool_check(context, &import->pool));
  for (int64_t i = 0; i < n; ++i)
    boxes[i] = import->dual ? grid_index(lattice, shape, counts, 0, lattice->point_node[i]) : -1;
  for (int64_t i = 0; !import->dual && i < links->n_owners; ++i)
    boxes[links->owner ? links->owner[i] : i] = grid_index(lattice, shape, counts, 0, lattice->owner_node[i]);
  import->info.n_boxes = counts[0] * counts[1] * counts[2];
  import->info.boxes = boxes;
  return SVE_OK;
}

sve_status sve_import_boxes(sve_context *context, sve_pool *scratch, sve_box_lattice *lattice,
                            sve_links links, const sve_import_options *options, sve_import *import)
{
  const int64_t n_nodes = lattice->counts[0] * lattice->counts[1] * lattice->counts[2];
  const int64_t n_sites = import->dual ? links.n_points : links.n_owners;
  int64_t *sites = SVE_TAKE(scratch, n_sites, int64_t);
  int64_t *point_at = SVE_TAKE(scratch, import->dual ? 0 : n_nodes, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  const uint8_t *fluid = options->fluid[SVE_AT_POINTS];
  for (int64_t p = 0; import->dual && p < links.n_points; ++p)
    sites[p] =
        (!fluid || fluid[p]) && (!links.point_read || links.point_read[p]) ? lattice->point_node[p] : -1;
  for (int64_t i = 0; !import->dual && i < n_sites; ++i)
    sites[i] = !lattice->owner_fluid || lattice->owner_fluid[i] ? lattice->owner_node[i] : -1;

  layout shape;
  if (!lay_out(lattice, n_sites, sites, !options->never_flatten, &shape))
    return sve_import_no_fluid(context);
  set_frame(lattice, &shape, import);
  SVE_TRY(create_mesh(context, scratch, lattice, &shape, &links, sites, import));
  if (import->dual || options->location == SVE_AT_CELLS)
    SVE_TRY(record_boxes(context, lattice, &shape, &links, import));

  const sve_mesh *mesh = import->mesh;
  const int64_t n_points = links.n_points + (links.cells ? links.cells->n_blends : 0);
  if (import->dual) {
    links.n_owners = 0;
    look_up(lattice, &shape, mesh, 0, mesh->grid.cell_at, n_points, lattice->point_node);
  } else {
    for (int64_t i = 0; i < n_nodes; ++i)
      point_at[i] = -1;
    for (int64_t p = 0; p < mesh->n_points; ++p)
      point_at[mesh->grid.point_index[p]] = p;
    look_up(lattice, &shape, mesh, 1, point_at, n_points, lattice->point_node);
    look_up(lattice, &shape, mesh, 0, mesh->grid.cell_at, links.n_owners, sites);
  }
  links.point_at = lattice->point_node;
  links.first = sites;
  return sve_import_link(context, scratch, &links, options->location, import);
}
