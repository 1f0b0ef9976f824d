/* Cell data that has been cut. Slice, Clip and triangulation give each piece of a cell the cell's value,
 * which belongs to the centre of the whole. At the pieces' own centres the values form steps, and the second
 * derivatives are wrong. Pieces that fill their cell are joined again; what was cut away cannot be restored.
 */
#include "mesh/import/import.h"

#include <string.h>

/* A misfit is the error of a value that is predicted from its neighbours, over its difference from them.
 * Smooth flow on irregular triangles and tetrahedra has up to 0.02, slices of them 0.15 and more. */
static const double SMOOTH_MISFIT =
    0.01; /* Below this nothing is tried or said, so exact data stays as it is. */
static const double SLICE_MISFIT = 0.05;
static const double CLEARLY = 2;        /* Uncut small cells have up to 1.6 times the others' misfit. */
static const double LEAST_JOINED = 0.1; /* Of the cells. Fewer are equal by chance or by symmetry. */
static const double SMALL_IN_SLICES =
    0.2; /* Of the samples. Generators of polygons grade sizes more gently. */
enum { POINTS_OF_POLYHEDRON = 32, FEWEST_PROBES = 8 };

/* Over the kinds from `first` to `last`; NaN if there are too few probes. */
static double misfit(const sve_cell_fit *fit, int first, int last, int width, const double *values)
{
  double errors = 0, differences = 0;
  int64_t n = 0;
  for (const sve_sparse *probes = &fit->probes[first]; probes <= &fit->probes[last]; ++probes)
    for (int64_t row = 0; row < probes->n_rows; ++row) {
      const double *own = &values[width * probes->column[probes->start[row]]];
      double error = 0, difference = 0, weight = 0, gain = 1;
      for (int c = 0; c < width; ++c) {
        double miss = 0;
        for (int64_t k = probes->start[row]; k < probes->start[row + 1]; ++k) {
          const double step = values[width * probes->column[k] + c] - own[c];
          miss += probes->value[k] * step;
          difference += fabs(probes->value[k]) * step * step;
          weight += fabs(probes->value[k]) / width;
          gain += probes->value[k] * probes->value[k] / width;
        }
        error += miss * miss;
      }
      if (isfinite(error)) {
        errors += error / gain; /* So that noise counts alike in every probe. */
        differences += difference / weight;
        ++n;
      }
    }
  return n < FEWEST_PROBES ? NAN : errors > 0 ? sqrt(errors / differences) : 0;
}

/* Filters put out a cell's pieces one after the other. So a cell joins the sample before it if it touches
 * that, has the same values, and leaves it at most `most_points`. Without that limit a flow that is uniform
 * along a row of cells would make one sample of the row. `owner` is zeroed room for each point.
 * @return The share of the user's cells that joined another. */
static double join_pieces(const sve_import *import, int width, const double *values, int most_points,
                          int64_t *owner, int64_t *sample)
{
  const sve_mesh *mesh = import->mesh;
  int64_t current = 0, n_points = 0, n_cells = 0, n_joined = 0;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const int64_t *points = &mesh->cell_points[cell * mesh->points_per_cell];
    int fresh = 0;
    for (int a = 0; a < mesh->points_per_cell; ++a)
      fresh += owner[points[a]] != current + 1;
    if (sve_own_sample(import, cell) == cell) {
      const bool joins = fresh < mesh->points_per_cell && n_points + fresh <= most_points &&
                         sve_distance(width, &values[width * cell], &values[width * current]) == 0;
      n_joined += joins;
      ++n_cells;
      current = joins ? current : cell;
      n_points = joins ? n_points : 0;
    }
    for (int a = 0; a < mesh->points_per_cell; ++a) {
      n_points += owner[points[a]] != current + 1;
      owner[points[a]] = current + 1;
    }
    sample[cell] = current;
  }
  return (double)n_joined / (double)n_cells;
}

/* Keeps what `fit` has made if it has these samples already. */
static sve_status adopt(sve_context *context, int64_t n_cells, const int64_t *sample, sve_cell_fit *fit)
{
  if (fit->sample && memcmp(fit->sample, sample, (size_t)n_cells * sizeof *sample) == 0)
    return SVE_OK;
  sve_pool_release(&fit->pool);
  *fit = (sve_cell_fit){0};
  fit->sample = SVE_COPY(&fit->pool, sample, n_cells, int64_t);
  return sve_pool_check(context, &fit->pool);
}

/* Tries pieces of boxes, then of any cell. Equal neighbours also come of symmetry, so they stay joined only
 * if the values then fit better. */
static sve_status try_pieces(sve_context *context, sve_pool *scratch, sve_import *import, int width,
                             const double *values, sve_cell_fit **best, bool *has_pieces)
{
  const sve_mesh *mesh = import->mesh;
  double least = misfit(*best, 0, SVE_SMALL_SAMPLE, width, values), earlier_share = LEAST_JOINED;
  for (int k = 1; k < SVE_CELL_FITS && least > SMOOTH_MISFIT; ++k) {
    int64_t *owner = SVE_TAKE(scratch, mesh->n_points, int64_t),
            *sample = SVE_TAKE(scratch, mesh->n_cells, int64_t);
    SVE_TRY(sve_pool_check(context, scratch));
    const double share = join_pieces(import, width, values,
                                     k == 1 ? 1 << mesh->dimension : POINTS_OF_POLYHEDRON, owner, sample);
    if (share <= earlier_share)
      continue;
    earlier_share = share;
    *has_pieces = *has_pieces || k == 1;
    SVE_TRY(adopt(context, mesh->n_cells, sample, &import->fits[k]));
    SVE_TRY(sve_cell_fit_probes(context, import, &import->fits[k]));
    const double joined = misfit(&import->fits[k], 0, SVE_SMALL_SAMPLE, width, values);
    /* Samples as long as the fluid is wide leave only outer probes, and those prove little. */
    if (joined < least && (import->fits[k].probes[SVE_INNER_SAMPLE].n_rows > 0 || k == 1)) {
      least = joined;
      *best = &import->fits[k];
    }
  }
  return SVE_OK;
}

/* Clip spoils the small cells that it leaves, and no others; noise and unresolved walls spoil large cells
 * too. An oblique slice spoils all, and is known by its pieces, or by its polygons of all sizes. */
static bool is_misplaced(const sve_mesh *mesh, const sve_cell_fit *fit, bool has_pieces, int width,
                         const double *values)
{
  double misfits[SVE_SAMPLE_KINDS];
  for (int kind = 0; kind < SVE_SAMPLE_KINDS; ++kind)
    misfits[kind] = misfit(fit, kind, kind, width, values);
  const double others = fmax(misfits[SVE_INNER_SAMPLE], misfits[SVE_OUTER_SAMPLE]);
  const bool has_polygons =
      mesh->dimension == 2 && (mesh->points_per_cell > 3 || fit->n_samples < mesh->n_cells);
  const bool sliced =
      has_pieces || (has_polygons && (double)fit->n_small > SMALL_IN_SLICES * (double)fit->n_samples);
  return (sliced && others > SLICE_MISFIT) ||
         misfits[SVE_SMALL_SAMPLE] > fmax(SMOOTH_MISFIT, CLEARLY * others);
}

sve_status sve_choose_cell_fit(sve_context *context, sve_import *import, int width, const double *values,
                               sve_cell_fit **fit, bool *misplaced)
{
  *fit = import->fits;
  if (!values || import->dual || import->sample_centers)
    return SVE_OK;
  sve_pool scratch = sve_frame_scratch(context);
  bool has_pieces = false;
  sve_status status = sve_cell_fit_probes(context, import, *fit);
  if (status == SVE_OK && !sve_mesh_is_grid(import->mesh))
    status = try_pieces(context, &scratch, import, width, values, fit, &has_pieces);
  sve_pool_release(&scratch);
  if (status == SVE_OK && misplaced)
    *misplaced = is_misplaced(import->mesh, *fit, has_pieces, width, values);
  return status;
}

sve_status sve_import_is_cut(sve_context *context, sve_import *import, int components, const double *values,
                             bool *cut)
{
  *cut = false;
  const int d = import->mesh->dimension;
  sve_pool scratch = sve_frame_scratch(context);
  double *on_mesh = SVE_TAKE(&scratch, d * import->mesh->n_cells, double);
  sve_cell_fit *fit;
  sve_status status = sve_pool_check(context, &scratch);
  if (status == SVE_OK)
    status = sve_import_gather(context, import, &(sve_import_format){SVE_VECTOR, components, 1}, SVE_AT_CELLS,
                               values, SVE_AT_CELLS, on_mesh);
  if (status == SVE_OK)
    status = sve_choose_cell_fit(context, import, d, on_mesh, &fit, cut);
  sve_pool_release(&scratch);
  return status;
}
