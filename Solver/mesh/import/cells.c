/* Cells of any shape. */
#include "mesh/import/soup.h"

static sve_status import_cells(sve_context *context, sve_pool *scratch, const sve_import_cells *cells,
                               const sve_import_options *options, sve_import *import)
{
  sve_soup soup = {.context = context, .pool = scratch, .cells = cells, .import = import};
  SVE_TRY(sve_soup_select(&soup, options));
  SVE_TRY(sve_soup_merge(&soup));
  SVE_TRY(sve_soup_clean(&soup));
  if (soup.dimension == 2 || !options->never_flatten)
    SVE_TRY(sve_soup_flatten(&soup));
  sve_box_lattice lattice = {0};
  bool found = false;
  if (!import->sample_centers && !options->never_lattice)
    SVE_TRY(sve_soup_find_lattice(&soup, &lattice, &found));
  const sve_links links = {.cells = cells,
                           .n_points = cells->n_points,
                           .n_cells = cells->n_cells,
                           .cell_fluid = options->fluid[SVE_AT_CELLS],
                           .point_read = soup.read,
                           .n_owners = soup.n_parts,
                           .owner = soup.owner,
                           .passive = soup.passive};
  if (found)
    return sve_import_boxes(context, scratch, &lattice, links, options, import);
  if (!import->dual)
    return sve_soup_split(&soup, links, options->location);

  /* The points are not evenly spaced, so they are no voxels. */
  import->dual = false;
  import->info = (sve_import_info){.frame = import->info.frame};
  return import_cells(context, scratch, cells, options, import);
}

sve_status sve_import_create_cells(sve_context *context, const sve_import_cells *cells,
                                   const sve_import_options *options, sve_import **import)
{
  SVE_BEGIN(import);
  SVE_REQUIRE(cells);
  SVE_REQUIRE(cells->n_parts < 1 || cells->n_points < 1 ||
              (cells->points && cells->part_cell && cells->part_kind && cells->part_start &&
               cells->loop_start && cells->loop_points));
  SVE_REQUIRE(cells->n_blends < 1 || (cells->blend_start && cells->blend_points && cells->blend_weights));
  SVE_TRY(sve_import_begin(context, options, import));
  sve_pool scratch = {0};
  return sve_import_end(import_cells(context, &scratch, cells, options, *import), &scratch, import);
}
