/* Where is a grid's fluid under three cells across? A core cell has fluid beyond each of its faces. Fluid
 * far from every core cell is thin, and a region whose core falls into large pieces has necks. */
#include "derived/checks/checker.h"

static const double THIN_FRACTION_LIMIT = 0.1;
static const double SMALLEST_PIECE = 0.05; /* Of all core cells: less is a twig or a bump. */

/* steps[c] is 1 in the core, and 1 more for each face crossed; 0 beyond a box's corner, d faces away. */
static int64_t count_thin(const sve_mesh *mesh, uint8_t *steps)
{
  for (int step = 1; step <= mesh->dimension; ++step)
    for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
      for (int face = 0; face < mesh->faces_per_cell && !steps[cell]; ++face) {
        const int64_t other = sve_mesh_neighbour(mesh, cell, face);
        if (other >= 0 && steps[other] == step)
          steps[cell] = (uint8_t)(step + 1);
      }
  int64_t thin = 0;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    thin += !steps[cell];
  return thin;
}

/* Erases the piece of core around `seed`, joined through faces, edges or corners, and returns its size. */
static int64_t erase_piece(const sve_mesh *mesh, int64_t seed, uint8_t *steps, int64_t *queue)
{
  int64_t count = 1;
  queue[0] = seed;
  steps[seed] = 0;
  for (int64_t next = 0; next < count; ++next) {
    int64_t place[3];
    sve_grid_place(mesh, queue[next], place);
    for (int k = 0; k < 27; ++k) {
      const int64_t beside[3] = {place[0] + k % 3 - 1, place[1] + k / 3 % 3 - 1, place[2] + k / 9 - 1};
      const int64_t other = sve_grid_cell(mesh, beside);
      if (other >= 0 && steps[other] == 1) {
        steps[other] = 0;
        queue[count++] = other;
      }
    }
  }
  return count;
}

sve_status sve_check_thickness(sve_context *context, sve_pool *scratch, const sve_mesh *mesh,
                               sve_geometry_report *report)
{
  uint8_t *steps = SVE_TAKE(scratch, mesh->n_cells, uint8_t);
  int64_t *queue = SVE_TAKE(scratch, mesh->n_cells, int64_t);
  bool *has_piece = SVE_TAKE(scratch, mesh->n_regions, bool);
  SVE_TRY(sve_pool_check(context, scratch));
  int64_t core = 0;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    steps[cell] = 1;
    for (int face = 0; face < mesh->faces_per_cell; ++face)
      steps[cell] &= sve_mesh_neighbour(mesh, cell, face) >= 0;
    core += steps[cell];
  }
  report->thin_fraction = (double)count_thin(mesh, steps) / (double)mesh->n_cells;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    if (steps[cell] == 1 && (double)erase_piece(mesh, cell, steps, queue) >= SMALLEST_PIECE * (double)core) {
      report->necks += has_piece[mesh->cell_region[cell]];
      has_piece[mesh->cell_region[cell]] = true;
    }
  report->too_thin = report->necks > 0 || report->thin_fraction > THIN_FRACTION_LIMIT;
  return SVE_OK;
}
