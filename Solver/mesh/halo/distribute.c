/* Joins the ranks' meshes, and makes their regions those of the whole. */
#include "base/sets.h"
#include "mesh/build.h"
#include "mesh/halo/halo.h"

#include <math.h>
#include <stdlib.h>

static sve_status assign_owners(sve_context *context, sve_mesh *mesh, const int *owners)
{
  const int64_t counts[3] = {mesh->n_points, mesh->n_cells, mesh->n_faces};
  sve_copies *kinds = mesh->halo->kinds;
  for (int kind = 0; kind < 3; ++kind)
    kinds[kind] = (sve_copies){.count = counts[kind], .owner = SVE_TAKE(&mesh->pool, counts[kind], int)};
  SVE_TRY(sve_pool_check(context, &mesh->pool));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    if (owners[cell] < 0 || owners[cell] >= mesh->halo->ranks.size)
      return sve_fail(context, SVE_ERR_INPUT, "A cell belongs to rank %d, which does not exist.",
                      owners[cell]);
    kinds[SVE_AT_CELLS].owner[cell] = owners[cell];
  }
  for (int64_t face = 0; face < mesh->n_faces; ++face) {
    const int64_t *pair = &mesh->face_cells[2 * face];
    kinds[SVE_AT_FACES].owner[face] = owners[pair[pair[1] >= 0 && owners[pair[1]] < owners[pair[0]]]];
  }
  for (int64_t p = 0; p < mesh->n_points; ++p) {
    int *owner = &kinds[SVE_AT_POINTS].owner[p];
    *owner = mesh->halo->ranks.rank;
    for (int64_t k = mesh->point_start[p]; k < mesh->point_start[p + 1]; ++k)
      if (k == mesh->point_start[p] || owners[mesh->point_cells[k]] < *owner)
        *owner = owners[mesh->point_cells[k]];
  }
  return SVE_OK;
}

/* How many cells meet at an entry; for a cell, at its faces. */
static double valence(const sve_mesh *mesh, int kind, int64_t entry)
{
  if (kind == SVE_AT_POINTS)
    return (double)(mesh->point_start[entry + 1] - mesh->point_start[entry]);
  if (kind == SVE_AT_FACES)
    return 1 + (mesh->face_cells[2 * entry + 1] >= 0);
  int count = 0;
  for (int a = 0; a < mesh->faces_per_cell; ++a)
    count += sve_mesh_neighbour(mesh, entry, a) >= 0;
  return count;
}

/* The cells that touch this rank's own, with their points and faces, must be just as their owners see them.
 */
static sve_status check_fit(sve_context *context, sve_pool *scratch, const sve_mesh *mesh, int kind)
{
  const int64_t n = mesh->halo->kinds[kind].count;
  double *original = SVE_TAKE(scratch, n, double);
  bool *touched = SVE_TAKE(scratch, mesh->n_points, bool);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t i = 0; i < n; ++i)
    original[i] = sve_owns(mesh, kind, i) ? valence(mesh, kind, i) : -1;
  sve_fill_halo(mesh, kind, 1, original);
  SVE_TRY(sve_roll_call(context, mesh));
  const int n_corners = mesh->points_per_cell;
  for (int64_t k = 0; k < mesh->n_cells * n_corners; ++k)
    touched[mesh->cell_points[k]] |= sve_owns(mesh, SVE_AT_CELLS, k / n_corners);
  for (int64_t k = 0; k < mesh->n_cells * n_corners; ++k) {
    const int64_t cell = k / n_corners;
    const int count = kind == SVE_AT_POINTS ? n_corners : kind == SVE_AT_FACES ? mesh->faces_per_cell : 1;
    const int64_t *entries = kind == SVE_AT_POINTS  ? &mesh->cell_points[cell * count]
                             : kind == SVE_AT_FACES ? &mesh->cell_faces[cell * count]
                                                    : &cell;
    for (int a = 0; a < count && touched[mesh->cell_points[k]] && !sve_owns(mesh, SVE_AT_CELLS, cell); ++a)
      if (original[entries[a]] != valence(mesh, kind, entries[a]))
        return sve_fail(context, SVE_ERR_INPUT,
                        "The ranks' meshes do not fit together. Give each the same cells around its own.");
  }
  return SVE_OK;
}

typedef struct {
  double lead; /* Minus the order of its first cell. */
  int64_t region;
} ranked_region;

static int by_first_cell(const void *a, const void *b)
{
  const ranked_region *x = a, *y = b;
  return x->lead != y->lead ? (x->lead < y->lead) - (x->lead > y->lead)
                            : (x->region > y->region) - (x->region < y->region);
}

/* The numbering decides to which region a point counts where two touch. */
static sve_status sort_regions(sve_context *context, sve_pool *scratch, sve_mesh *mesh)
{
  const int64_t n = mesh->n_regions;
  double *lead = SVE_TAKE(scratch, n, double);
  ranked_region *sorted = SVE_TAKE(scratch, n, ranked_region);
  int64_t *place = SVE_TAKE(scratch, n, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t r = 0; r < n; ++r)
    lead[r] = -INFINITY;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    if (sve_owns(mesh, SVE_AT_CELLS, cell))
      lead[mesh->cell_region[cell]] = fmax(lead[mesh->cell_region[cell]], -mesh->halo->order[cell]);
  sve_max_ranks(mesh, n, lead);
  for (int64_t r = 0; r < n; ++r)
    sorted[r] = (ranked_region){lead[r], r};
  qsort(sorted, (size_t)n, sizeof *sorted, by_first_cell);
  for (int64_t r = 0; r < n; ++r)
    place[sorted[r].region] = r;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    mesh->cell_region[cell] = place[mesh->cell_region[cell]];
  return SVE_OK;
}

static sve_status join_regions(sve_context *context, sve_pool *scratch, sve_mesh *mesh)
{
  sve_sets_start(mesh->n_cells, mesh->cell_region);
  for (int64_t face = mesh->n_boundary_faces; face < mesh->n_faces; ++face)
    if (sve_owns(mesh, SVE_AT_FACES, face))
      sve_sets_join(mesh->cell_region, mesh->face_cells[2 * face], mesh->face_cells[2 * face + 1]);
  SVE_TRY(sve_number_sets(context, scratch, mesh, SVE_AT_CELLS, mesh->cell_region, &mesh->n_regions));
  if (mesh->n_regions == 0)
    return sve_fail(context, SVE_ERR_INPUT, "No rank has a cell of its own. Check the owners.");
  SVE_TRY(sort_regions(context, scratch, mesh));
  SVE_TRY(sve_mesh_describe_regions(context, mesh));
  return sve_roll_call(context, mesh);
}

static sve_status distribute(sve_context *context, sve_pool *scratch, sve_mesh *mesh, const int *owners)
{
  SVE_TRY(assign_owners(context, mesh, owners));
  for (int kind = 0; kind < 3; ++kind) {
    SVE_TRY(sve_halo_match(context, scratch, mesh, kind));
    SVE_TRY(check_fit(context, scratch, mesh, kind));
    sve_pool_release(scratch);
  }
  return join_regions(context, scratch, mesh);
}

sve_status sve_mesh_distribute(sve_context *context, sve_mesh *mesh, const sve_ranks *ranks,
                               const int *owners, const double *order)
{
  if (!mesh || mesh->halo || !ranks || !ranks->reduce || !ranks->swap || !owners || !order ||
      ranks->rank < 0 || ranks->rank >= ranks->size)
    return sve_fail(context, SVE_ERR_INPUT, "Distributing needs a new mesh, ranks, owners and an order.");
  const struct sve_halo halo = {.ranks = *ranks,
                                .order = SVE_COPY(&mesh->pool, order, mesh->n_cells, double),
                                .byte_starts = SVE_TAKE(&mesh->pool, 2 * (ranks->size + 1), int64_t)};
  mesh->halo = SVE_COPY(&mesh->pool, &halo, 1, struct sve_halo);
  SVE_TRY(sve_pool_check(context, &mesh->pool));
  sve_pool scratch = {0};
  const sve_status status = distribute(context, &scratch, mesh, owners);
  sve_pool_release(&scratch);
  return status;
}
