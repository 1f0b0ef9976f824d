#include "estimators/taylor_hood/space.h"

#include "base/dense.h"
#include "base/sets.h"
#include "linalg/single/hierarchy.h"

#include <stdlib.h>

/* Joins the corners of two cells that are the same point. */
static void join_corners(const sve_mesh *mesh, const int64_t cells[2], int64_t *parent)
{
  const int n = mesh->points_per_cell;
  for (int64_t a = n * cells[0]; a < n * (cells[0] + 1); ++a)
    for (int64_t b = n * cells[1]; b < n * (cells[1] + 1); ++b)
      if (mesh->cell_points[a] == mesh->cell_points[b])
        sve_sets_join(parent, a, b);
}

/* Numbers the first `count` unknowns as the cells meet them. */
static sve_status follow_cells(sve_context *context, sve_pool *scratch, int64_t n_cells, const int64_t *cells,
                               int64_t count, sve_th_unknowns *unknowns)
{
  int64_t *number = SVE_TAKE(scratch, count, int64_t), next = 0; /* From 1. */
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t k = 0; k < n_cells; ++k)
    for (int a = 0; a < unknowns->per_cell; ++a) {
      int64_t *unknown = &unknowns->of_cell[cells[k] * unknowns->per_cell + a];
      if (*unknown < 0 || *unknown >= count)
        continue;
      number[*unknown] = number[*unknown] ? number[*unknown] : ++next;
      *unknown = number[*unknown] - 1;
    }
  return SVE_OK;
}

static sve_status number_pressure(sve_context *context, sve_pool *pool, sve_pool *scratch,
                                  const int64_t *cells, sve_th_space *space)
{
  const sve_mesh *mesh = space->mesh;
  sve_th_unknowns *pressure = &space->pressure;
  pressure->per_cell = mesh->points_per_cell;
  const int64_t n_corners = mesh->n_cells * pressure->per_cell;
  pressure->of_cell = SVE_TAKE(pool, n_corners, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
  sve_sets_start(n_corners, pressure->of_cell);
  for (int64_t face = mesh->n_boundary_faces; face < mesh->n_faces; ++face)
    join_corners(mesh, &mesh->face_cells[2 * face], pressure->of_cell);
  pressure->count = sve_sets_number(n_corners, pressure->of_cell);
  SVE_TRY(follow_cells(context, scratch, mesh->n_cells, cells, pressure->count, pressure));

  space->pressure_region = SVE_TAKE(pool, pressure->count, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t corner = 0; corner < n_corners; ++corner)
    space->pressure_region[pressure->of_cell[corner]] = mesh->cell_region[corner / pressure->per_cell];
  return SVE_OK;
}

/* A node is known by the pressure unknowns at its two ends. */
typedef struct {
  int64_t low, high;
  int64_t slot; /* In velocity.of_cell. */
  bool on_boundary;
} node_use;

static int compare_ends(const void *first, const void *second)
{
  const node_use *a = first, *b = second;
  return a->low != b->low ? (a->low > b->low) - (a->low < b->low) : (a->high > b->high) - (a->high < b->high);
}

static node_use use_of(const sve_th_space *space, int64_t cell, int node)
{
  const int64_t *corners = sve_th_cell_unknowns(&space->pressure, cell);
  const int64_t a = corners[space->basis.ends[node][0]], b = corners[space->basis.ends[node][1]];
  node_use use = {a < b ? a : b, a < b ? b : a, cell * space->basis.n_shapes + node, false};
  for (int face = 0; face < space->mesh->faces_per_cell; ++face)
    use.on_boundary |= space->basis.on_face[face][node] && sve_mesh_neighbour(space->mesh, cell, face) < 0;
  return use;
}

/* Gives the next numbers to the nodes on the boundary, or to those off it. `uses` are sorted. */
static void number_nodes(const node_use *uses, int64_t n_uses, bool boundary, sve_th_unknowns *velocity)
{
  for (int64_t first = 0, end = 0; first < n_uses; first = end) {
    bool on_boundary = false;
    for (; end < n_uses && compare_ends(&uses[first], &uses[end]) == 0; ++end)
      on_boundary |= uses[end].on_boundary;
    if (on_boundary != boundary)
      continue;
    for (int64_t k = first; k < end; ++k)
      velocity->of_cell[uses[k].slot] = velocity->count;
    ++velocity->count;
  }
}

/* To be called when only the free nodes have their numbers. */
static void number_bubbles(sve_th_space *space)
{
  const sve_th_basis *basis = &space->basis;
  for (int64_t cell = 0; cell < space->mesh->n_cells; ++cell) {
    int64_t *unknowns = &space->velocity.of_cell[cell * basis->n_shapes];
    bool has_inner_point = false;
    for (int a = 0; a < basis->n_nodes; ++a)
      has_inner_point |= basis->ends[a][0] == basis->ends[a][1] && unknowns[a] >= 0;
    for (int a = basis->n_nodes; a < basis->n_shapes && !has_inner_point; ++a)
      unknowns[a] = space->velocity.count++;
  }
}

static sve_status number_velocity(sve_context *context, sve_pool *pool, sve_pool *scratch,
                                  sve_th_space *space)
{
  const int n_nodes = space->basis.n_nodes;
  const int64_t n_cells = space->mesh->n_cells, n_uses = n_cells * n_nodes;
  sve_th_unknowns *velocity = &space->velocity;
  velocity->per_cell = space->basis.n_shapes;
  node_use *uses = SVE_TAKE(scratch, n_uses, node_use);
  velocity->of_cell = SVE_TAKE(pool, n_cells * velocity->per_cell, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t slot = 0; slot < n_cells * velocity->per_cell; ++slot)
    velocity->of_cell[slot] = -1;
  for (int64_t k = 0; k < n_uses; ++k)
    uses[k] = use_of(space, k / n_nodes, (int)(k % n_nodes));
  qsort(uses, (size_t)n_uses, sizeof *uses, compare_ends);
  number_nodes(uses, n_uses, false, velocity);
  number_bubbles(space);
  space->n_free = velocity->count;
  number_nodes(uses, n_uses, true, velocity);
  return SVE_OK;
}

static sve_status invert_jacobians(sve_context *context, sve_pool *pool, sve_th_space *space)
{
  const sve_mesh *mesh = space->mesh;
  const int d = mesh->dimension;
  space->inverse_jacobian = SVE_TAKE(pool, mesh->n_cells * d * d, double);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    /* Reference coordinate k is the sum of the hats of the corners at which it is 1. */
    double gradients[24];
    mesh->cell_shape->gradients(mesh, cell, gradients);
    for (int a = 0; a < mesh->points_per_cell; ++a)
      for (int k = 0; k < d * d; ++k)
        space->inverse_jacobian[cell * d * d + k] +=
            mesh->cell_shape->corners[a] >> k / d & 1 ? gradients[a * d + k % d] : 0;
  }
  return SVE_OK;
}

/* Breadth first, so that neighbours are near and each region's unknowns lie together. */
static sve_status number_unknowns(sve_context *context, sve_pool *pool, sve_pool *scratch,
                                  sve_th_space *space)
{
  const int64_t n_cells = space->mesh->n_cells;
  int64_t *cells = SVE_TAKE(scratch, 2 * n_cells, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  sve_order_breadth_first(space->mesh, cells, cells + n_cells);
  SVE_TRY(number_pressure(context, pool, scratch, cells, space));
  SVE_TRY(number_velocity(context, pool, scratch, space));
  return follow_cells(context, scratch, n_cells, cells, space->n_free, &space->velocity);
}

sve_status sve_th_space_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                               sve_th_space *space)
{
  space->mesh = mesh;
  sve_th_basis_tabulate(mesh, &space->basis);
  SVE_TRY(invert_jacobians(context, pool, space));
  sve_pool scratch = {0};
  const sve_status status = number_unknowns(context, pool, &scratch, space);
  sve_pool_release(&scratch);
  return status;
}

/* Raises the rank of each unknown on a face to `rank`. The free velocities are listed before the pressures.
 */
static void rank_face(const sve_th_space *space, int64_t face, int64_t rank, int64_t *ranks)
{
  const sve_mesh *mesh = space->mesh;
  const int64_t cell = mesh->face_cells[2 * face];
  const int local = sve_th_local_face(mesh, face);
  for (int a = 0; a < space->basis.n_nodes; ++a) {
    const int64_t node = sve_th_cell_unknowns(&space->velocity, cell)[a];
    const int *ends = space->basis.ends[a];
    if (space->basis.on_face[local][a] && node < space->n_free)
      ranks[node] = rank;
    if (space->basis.on_face[local][a] && ends[0] == ends[1])
      ranks[space->n_free + sve_th_cell_unknowns(&space->pressure, cell)[ends[0]]] = rank;
  }
}

sve_status sve_th_order(sve_context *context, sve_pool *pool, const sve_th_space *space, const int64_t *faces,
                        int components, bool pressures, int64_t **order)
{
  const int64_t n_faces = space->mesh->n_faces, n_free = space->n_free;
  const int64_t n = n_free + (pressures ? space->pressure.count : 0);
  int64_t *ranks = SVE_TAKE(pool, n_free + space->pressure.count, int64_t);
  int64_t *start = SVE_TAKE(pool, n_faces + 2, int64_t);
  *order = SVE_TAKE(pool, components * n_free + n - n_free, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t k = 0; k < n_faces; ++k)
    rank_face(space, faces[k], k + 1, ranks);
  for (int64_t i = 0; i < n; ++i)
    start[ranks[i] + 1] += i < n_free ? components : 1;
  for (int64_t k = 0; k < n_faces; ++k)
    start[k + 1] += start[k];
  for (int64_t i = 0, unknown = 0; i < n; ++i)
    for (int j = 0; j < (i < n_free ? components : 1); ++j)
      (*order)[start[ranks[i]]++] = unknown++;
  return SVE_OK;
}

void sve_th_renumber(sve_th_space *space, const int64_t *number)
{
  int64_t *nodes = space->velocity.of_cell;
  for (int64_t k = 0; k < space->mesh->n_cells * space->velocity.per_cell; ++k)
    if (nodes[k] >= 0 && nodes[k] < space->n_free)
      nodes[k] = number[nodes[k]];
}

void sve_th_cell_stiffness(const sve_th_space *space, int64_t cell, int count, const double (*reference)[9],
                           double *integrals)
{
  const int d = space->mesh->dimension;
  const double *inverse = &space->inverse_jacobian[cell * d * d];
  double metric[9] = {0};
  for (int k = 0; k < d; ++k)
    for (int l = 0; l < d; ++l)
      metric[3 * k + l] = space->mesh->volumes[cell] * sve_dot(d, &inverse[d * k], &inverse[d * l]);
  for (int b = 0; b < count; ++b)
    integrals[b] = sve_dot(9, reference[b], metric);
}

void sve_th_cell_divergence(const sve_th_space *space, int64_t cell,
                            double divergence[SVE_TH_CORNERS][3 * SVE_TH_SHAPES])
{
  const int d = space->mesh->dimension, n_shapes = sve_th_shape_count(space, cell);
  for (int j = 0; j < d; ++j) {
    double column[3] = {0};
    for (int k = 0; k < d; ++k)
      column[k] = space->mesh->volumes[cell] * space->inverse_jacobian[(cell * d + k) * d + j];
    for (int q = 0; q < space->basis.n_corners; ++q)
      for (int a = 0; a < n_shapes; ++a) {
        const double *slope = space->basis.divergence[q][a];
        divergence[q][d * a + j] = slope[0] * column[0] + slope[1] * column[1] + slope[2] * column[2];
      }
  }
}
