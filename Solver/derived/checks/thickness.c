/* Where is a grid's fluid under three cells across? A core cell has fluid beyond each of its faces. Fluid
 * far from every core cell is thin, and a region whose core falls into large pieces has necks. */
#include "base/sets.h"
#include "derived/checks/checker.h"

static const double THIN_FRACTION_LIMIT = 0.1;
static const double SMALLEST_PIECE = 0.05; /* Of all core cells: less is a twig or a bump. */

/* steps[c] is 1 in the core, and 1 more for each face crossed; 0 beyond a box's corner, d faces away. */
static void count_steps(const sve_mesh *mesh, uint8_t *steps)
{
  for (int step = 1; step <= mesh->dimension; ++step)
    for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
      for (int face = 0; face < mesh->faces_per_cell && !steps[cell]; ++face) {
        const int64_t other = sve_mesh_neighbour(mesh, cell, face);
        if (other >= 0 && steps[other] == step)
          steps[cell] = (uint8_t)(step + 1);
      }
}

/* Joins the core cells that share a face, an edge or a corner. */
static void join_core(const sve_mesh *mesh, const uint8_t *steps, int64_t *piece)
{
  sve_sets_start(mesh->n_cells, piece);
  for (int64_t p = 0; p < mesh->n_points; ++p)
    for (int64_t k = mesh->point_start[p], first = -1; k < mesh->point_start[p + 1]; ++k)
      if (steps[mesh->point_cells[k]] == 1) {
        first = first < 0 ? mesh->point_cells[k] : first;
        sve_sets_join(piece, first, mesh->point_cells[k]);
      }
  for (int64_t cell = 0, first = -1; cell < mesh->n_cells; ++cell) /* The rest make one set, of no size. */
    if (steps[cell] != 1 && sve_owns(mesh, SVE_AT_CELLS, cell)) {
      first = first < 0 ? cell : first;
      sve_sets_join(piece, first, cell);
    }
}

static sve_status count_necks(sve_context *context, sve_pool *scratch, const sve_mesh *mesh,
                              const uint8_t *steps, double core, int64_t *necks)
{
  int64_t *piece = SVE_TAKE(scratch, mesh->n_cells, int64_t), n_pieces;
  SVE_TRY(sve_pool_check(context, scratch));
  join_core(mesh, steps, piece);
  SVE_TRY(sve_number_sets(context, scratch, mesh, SVE_AT_CELLS, piece, &n_pieces));
  double *size = SVE_TAKE(scratch, n_pieces, double), *region = SVE_TAKE(scratch, n_pieces, double);
  bool *has_piece = SVE_TAKE(scratch, mesh->n_regions, bool);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    if (steps[cell] == 1 && sve_owns(mesh, SVE_AT_CELLS, cell)) {
      ++size[piece[cell]];
      region[piece[cell]] = (double)mesh->cell_region[cell];
    }
  sve_sum_ranks(mesh, n_pieces, size);
  sve_max_ranks(mesh, n_pieces, region);
  for (int64_t k = 0; k < n_pieces; ++k)
    if (size[k] > 0 && size[k] >= SMALLEST_PIECE * core) {
      *necks += has_piece[(int64_t)region[k]];
      has_piece[(int64_t)region[k]] = true;
    }
  return SVE_OK;
}

sve_status sve_check_thickness(sve_context *context, sve_pool *scratch, const sve_mesh *mesh,
                               sve_geometry_report *report)
{
  uint8_t *steps = SVE_TAKE(scratch, mesh->n_cells, uint8_t);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    steps[cell] = 1;
    for (int face = 0; face < mesh->faces_per_cell; ++face)
      steps[cell] &= sve_mesh_neighbour(mesh, cell, face) >= 0;
  }
  count_steps(mesh, steps);
  enum { THIN, CORE, OTHER };
  double counts[3] = {0};
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    counts[steps[cell] < OTHER ? steps[cell] : OTHER] += sve_owns(mesh, SVE_AT_CELLS, cell);
  sve_sum_ranks(mesh, 3, counts);
  report->thin_fraction = counts[THIN] / (counts[THIN] + counts[CORE] + counts[OTHER]);
  SVE_TRY(count_necks(context, scratch, mesh, steps, counts[CORE], &report->necks));
  report->too_thin = report->necks > 0 || report->thin_fraction > THIN_FRACTION_LIMIT;
  return SVE_OK;
}
