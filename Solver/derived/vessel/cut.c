/* Cuts across one vessel of a tree. */
#include "derived/interpolation.h"
#include "derived/sections/section.h"
#include "derived/vessel/vessel.h"

/* In radii. A vessel that turns back meets itself after pi of them at the soonest. */
static const double OWN_STRETCH = 2.5;
/* Of a cut's area: a stray voxel of another branch does not open it. */
static const double MOST_FOREIGN = 0.02;

bool sve_is_own_cell(const sve_lumen *lumen, const sve_line *line, const sve_station *station, int64_t cell)
{
  if (lumen->owners[cell] < 0)
    return false;
  const sve_station *owner = &line->stations[lumen->owners[cell]];
  return owner->branch == station->branch &&
         fabs(owner->along - station->along) <= OWN_STRETCH * fmax(owner->radius, station->radius);
}

/* Queues the cells that touch this one. */
static void spread(sve_lumen *lumen, int64_t cell, int64_t *n)
{
  const sve_mesh *mesh = lumen->mesh;
  for (int a = 0; a < mesh->points_per_cell; ++a) {
    const int64_t point = mesh->cell_points[cell * mesh->points_per_cell + a];
    for (int64_t k = mesh->point_start[point]; k < mesh->point_start[point + 1]; ++k) {
      const int64_t other = mesh->point_cells[k];
      if (!lumen->taken[other] && mesh->cell_region[other] == mesh->cell_region[cell]) {
        lumen->taken[other] = true;
        lumen->queue[(*n)++] = other;
      }
    }
  }
}

static sve_piece piece_of(const sve_mesh *mesh, const sve_station *station, int64_t cell)
{
  sve_piece piece = {.cell = cell};
  sve_polygon polygon;
  piece.area = sve_cut_cell(mesh, station->x.at, station->tangent.at, cell, &polygon, piece.center.at);
  return piece;
}

sve_status sve_cut_lumen(sve_context *context, sve_pool *pool, sve_lumen *lumen, const sve_line *line,
                         const sve_station *station, sve_cut *cut)
{
  *cut = (sve_cut){0};
  int64_t *queue = lumen->queue, n = 0;
  double foreign = 0;
  spread(lumen, sve_box_tree_nearest(&lumen->centers, station->x).item, &n);
  for (int64_t k = 0; k < n; ++k) {
    const int64_t cell = queue[k];
    const sve_piece piece = piece_of(lumen->mesh, station, cell);
    if (piece.area == 0)
      continue;
    if (!sve_is_own_cell(lumen, line, station, cell)) {
      foreign += piece.area;
      if (vec3_distance(piece.center, station->x) > station->radius)
        continue;
    }
    queue[k] = queue[cut->n_pieces];
    queue[cut->n_pieces++] = cell;
    spread(lumen, cell, &n);
  }
  for (int64_t k = 0; k < n; ++k)
    lumen->taken[queue[k]] = false;
  cut->pieces = SVE_TAKE(pool, cut->n_pieces, sve_piece);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t k = 0; k < cut->n_pieces; ++k) {
    const sve_piece piece = cut->pieces[k] = piece_of(lumen->mesh, station, queue[k]);
    const double area = piece.area * lumen->shares[piece.cell];
    cut->area += area;
    cut->center = vec3_add(cut->center, area, piece.center);
  }
  cut->center = cut->area > 0 ? vec3_scale(1 / cut->area, cut->center) : station->x;
  cut->clear = foreign < MOST_FOREIGN * cut->area;
  return SVE_OK;
}

double sve_steady_area(const sve_lumen *lumen, const sve_line *line, const sve_cut *cuts,
                       const sve_station *at, const sve_cut *cut)
{
  const sve_branch *branch = &line->branches[at->branch];
  if (!sve_mesh_is_grid(lumen->mesh) || !cut->clear)
    return cut->area;
  const double reach = 1.5 * sve_size_near(lumen, at->x);
  double sum = cut->area, total = 1;
  for (int k = branch->first; k < branch->first + branch->count; ++k)
    if (cuts[k].clear && fabs(line->stations[k].along - at->along) < reach) {
      sum += cuts[k].area;
      ++total;
    }
  return sum / total;
}

double sve_cut_radius(const sve_cut *cut, int dimension)
{
  return dimension == 2 ? cut->area / 2 : sqrt(cut->area / acos(-1));
}

static sve_status weigh(sve_context *context, sve_pool *pool, sve_pool *scratch, sve_lumen *lumen,
                        sve_location location, sve_cut *cut)
{
  const int most = location == SVE_AT_CELLS ? SVE_INTERPOLATION_CAPACITY : lumen->mesh->points_per_cell;
  int64_t *samples = SVE_TAKE(scratch, most * cut->n_pieces, int64_t), n = 0;
  double *weights = SVE_TAKE(scratch, most * cut->n_pieces, double);
  SVE_TRY(sve_pool_check(context, scratch));
  for (const sve_piece *piece = cut->pieces; piece < cut->pieces + cut->n_pieces; ++piece) {
    sve_interpolation at;
    sve_interpolate(lumen->mesh, location, piece->cell, piece->center.at, lumen->taken, &at);
    for (int s = 0; s < at.count; ++s, ++n) {
      samples[n] = at.sample[s];
      weights[n] = at.weight[s] * piece->area * lumen->shares[piece->cell] / cut->area;
    }
  }
  cut->n_weights = n;
  cut->samples = SVE_COPY(pool, samples, n, int64_t);
  cut->weights = SVE_COPY(pool, weights, n, double);
  return sve_pool_check(context, pool);
}

sve_status sve_weigh_cut(sve_context *context, sve_pool *pool, sve_lumen *lumen, sve_location location,
                         sve_cut *cut)
{
  sve_pool scratch = {0};
  const sve_status status = weigh(context, pool, &scratch, lumen, location, cut);
  sve_pool_release(&scratch);
  return status;
}

double sve_cut_mean(const sve_cut *cut, const double *values, int width, int component)
{
  double mean = cut->n_weights > 0 ? 0 : NAN;
  for (int64_t k = 0; k < cut->n_weights; ++k)
    mean += cut->weights[k] * values[cut->samples[k] * width + component];
  return mean;
}

double sve_cut_flow(const sve_cut *cut, int dimension, sve_location location, const double *velocity,
                    vec3 normal)
{
  double flow = cut->n_pieces > 0 ? 0 : NAN;
  for (int i = 0; location == SVE_AT_POINTS && i < dimension; ++i)
    flow += cut->area * normal.at[i] * sve_cut_mean(cut, velocity, dimension, i);
  for (int64_t k = 0; location == SVE_AT_CELLS && k < cut->n_pieces; ++k)
    flow += cut->pieces[k].area * vec3_dot(normal, vec3_load(dimension, velocity, cut->pieces[k].cell));
  return flow;
}
