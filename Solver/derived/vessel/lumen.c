/* Searches through the cells of a vessel. */
#include "derived/vessel/vessel.h"

sve_status sve_lumen_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh, const double *shares,
                            sve_lumen *lumen)
{
  const int64_t n = mesh->n_cells;
  *lumen = (sve_lumen){.mesh = mesh,
                       .shares = shares,
                       .owners = SVE_TAKE(pool, n, int),
                       .protrusions = SVE_TAKE(pool, n, double),
                       .queue = SVE_TAKE(pool, n + 1, int64_t),
                       .places = SVE_TAKE(pool, n, int64_t),
                       .taken = SVE_TAKE(pool, n, bool)};
  vec3 *centers = SVE_TAKE(pool, n, vec3);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t cell = 0; cell < n; ++cell)
    centers[cell] = sve_cell_center(mesh, cell);
  return sve_box_tree_create(context, pool, centers, 1, n, NULL, &lumen->centers);
}

bool sve_is_near_edge(const sve_mesh *mesh, int64_t cell, int layers)
{
  if (!sve_mesh_is_grid(mesh))
    return false;
  int64_t place[3];
  sve_grid_place(mesh, cell, place);
  for (int j = 0; j < mesh->dimension; ++j)
    if (place[j] < layers || place[j] >= mesh->grid.counts[j] - layers)
      return true;
  return false;
}

/* The queue is a binary heap from place 1. Place 0 stands for a cell that is not in it. */
static void put(sve_lumen *lumen, int64_t place, int64_t cell)
{
  lumen->queue[place] = cell;
  lumen->places[cell] = place;
}

void sve_lumen_push(sve_lumen *lumen, const double *keys, int64_t cell)
{
  int64_t place = lumen->places[cell] ? lumen->places[cell] : ++lumen->n_queued;
  for (; place > 1 && keys[lumen->queue[place / 2]] > keys[cell]; place /= 2)
    put(lumen, place, lumen->queue[place / 2]);
  put(lumen, place, cell);
}

int64_t sve_lumen_pop(sve_lumen *lumen, const double *keys)
{
  if (lumen->n_queued == 0)
    return -1;
  const int64_t *queue = lumen->queue, least = queue[1], last = queue[lumen->n_queued--];
  int64_t place = 1;
  for (int64_t child = 2; child <= lumen->n_queued; place = child, child *= 2) {
    child += child < lumen->n_queued && keys[queue[child + 1]] < keys[queue[child]];
    if (keys[queue[child]] >= keys[last])
      break;
    put(lumen, place, queue[child]);
  }
  put(lumen, place, last);
  lumen->places[least] = 0;
  return least;
}

static void offer(sve_lumen *lumen, const sve_station *stations, int owner, int64_t cell)
{
  const double protrusion =
      vec3_distance(sve_cell_center(lumen->mesh, cell), stations[owner].x) - stations[owner].radius;
  if (!(protrusion < lumen->protrusions[cell]))
    return;
  lumen->protrusions[cell] = protrusion;
  lumen->owners[cell] = owner;
  sve_lumen_push(lumen, lumen->protrusions, cell);
}

void sve_lumen_claim(sve_lumen *lumen, const sve_station *stations, int first, int count)
{
  const sve_mesh *mesh = lumen->mesh;
  for (int64_t cell = 0; first == 0 && cell < mesh->n_cells; ++cell) {
    lumen->owners[cell] = -1;
    lumen->protrusions[cell] = INFINITY;
  }
  for (int k = first; k < count; ++k)
    offer(lumen, stations, k, sve_box_tree_nearest(&lumen->centers, stations[k].x).item);
  for (int64_t cell; (cell = sve_lumen_pop(lumen, lumen->protrusions)) >= 0;)
    for (int a = 0; a < mesh->faces_per_cell; ++a)
      if (sve_mesh_neighbour(mesh, cell, a) >= 0)
        offer(lumen, stations, lumen->owners[cell], sve_mesh_neighbour(mesh, cell, a));
}
