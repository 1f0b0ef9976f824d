/* The cells of any geometry, as lists of points and as parts with faces. */
#include "data/geometry.h"

/* A loop is written as the digits of the cell's own points, and spaces part the loops. */
static const struct {
  sve_part_kind kind;
  int n_points;      /* 0 for any number, in one loop. */
  const char *loops; /* NULL for that loop. */
  bool known;
} types[] = {
    [SVE_CELL_VERTEX] = {SVE_PART_POINTS, 1, NULL, true},
    [SVE_CELL_LINE] = {SVE_PART_POINTS, 2, NULL, true},
    [SVE_CELL_TRIANGLE] = {SVE_PART_POLYGON, 3, NULL, true},
    [SVE_CELL_POLYGON] = {SVE_PART_POLYGON, 0, NULL, true},
    [SVE_CELL_PIXEL] = {SVE_PART_POLYGON, 4, "0132", true},
    [SVE_CELL_QUAD] = {SVE_PART_POLYGON, 4, NULL, true},
    [SVE_CELL_TETRAHEDRON] = {SVE_PART_SOLID, 4, "013 123 203 021", true},
    [SVE_CELL_VOXEL] = {SVE_PART_SOLID, 8, "0132 4576 2046 0154 1375 3267", true},
    [SVE_CELL_HEXAHEDRON] = {SVE_PART_SOLID, 8, "0473 1265 0154 3762 0321 4567", true},
    [SVE_CELL_WEDGE] = {SVE_PART_SOLID, 6, "012 354 0341 1452 2530", true},
    [SVE_CELL_PYRAMID] = {SVE_PART_SOLID, 5, "0321 014 124 234 304", true},
};

static sve_status list_grid(sve_context *context, sve_pool *pool, const int64_t counts[3],
                            sve_cell_lists *lists)
{
  static const uint8_t by_dimension[] = {SVE_CELL_VERTEX, SVE_CELL_LINE, SVE_CELL_QUAD, SVE_CELL_HEXAHEDRON};
  int64_t size[3] = {1, 1, 1}, step[3] = {0, 0, 0}, stride = 1;
  int d = 0;
  for (int a = 0; a < 3; stride *= counts[a++])
    if (counts[a] > 1)
      size[d] = counts[a] - 1, step[d++] = stride;
  uint8_t *kinds = SVE_TAKE(pool, lists->count, uint8_t);
  int64_t *start = SVE_TAKE(pool, lists->count + 1, int64_t),
          *points = SVE_TAKE(pool, lists->count << d, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t cell = 0; cell < lists->count; ++cell) {
    const int64_t first =
        cell % size[0] * step[0] + cell / size[0] % size[1] * step[1] + cell / (size[0] * size[1]) * step[2];
    for (int a = 0; a < 1 << d; ++a) /* Round the bottom, then round the top. */
      points[(cell << d) + a] =
          first + ((a ^ a >> 1) & 1) * step[0] + (a >> 1 & 1) * step[1] + (a >> 2) * step[2];
    kinds[cell] = by_dimension[d];
    start[cell + 1] = (cell + 1) << d;
  }
  *lists = (sve_cell_lists){lists->count, kinds, start, points};
  return SVE_OK;
}

static sve_status list_from_parts(sve_context *context, sve_pool *pool, const sve_import_cells *parts,
                                  sve_cell_lists *lists)
{
  const int64_t most = parts->n_parts > 0 ? parts->loop_start[parts->part_start[parts->n_parts]] : 0;
  int64_t *start = SVE_TAKE(pool, lists->count + 1, int64_t), *points = SVE_TAKE(pool, most, int64_t);
  int64_t *listed_in = SVE_TAKE(pool, parts->n_points, int64_t); /* The latest cell of each point, plus 1. */
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t cell = 0, part = 0, n = 0; cell < lists->count; start[++cell] = n)
    for (; part < parts->n_parts && parts->part_cell[part] == cell; ++part)
      for (int64_t k = parts->loop_start[parts->part_start[part]];
           k < parts->loop_start[parts->part_start[part + 1]]; ++k) {
        const int64_t point = parts->loop_points[k];
        if (point >= 0 && point < parts->n_points && listed_in[point] != cell + 1)
          listed_in[points[n++] = point] = cell + 1;
      }
  *lists = (sve_cell_lists){lists->count, NULL, start, points};
  return SVE_OK;
}

static const char *fault_of(const sve_geometry *geometry, int64_t cell)
{
  const uint8_t type = geometry->cell_types[cell];
  const int64_t *start = &geometry->cell_start[cell], count = start[1] - start[0];
  if (type >= sizeof types / sizeof *types || !types[type].known)
    return "is of a type that is not an sve_cell_type";
  if (start[0] < 0 || count < 1 || (types[type].n_points > 0 && count != types[type].n_points))
    return "has the wrong number of points for its type";
  for (int64_t k = start[0]; k < start[1]; ++k)
    if (geometry->cell_points[k] < 0 || geometry->cell_points[k] >= geometry->n_points)
      return "names a point that does not exist";
  return NULL;
}

sve_status sve_list_cells(sve_context *context, sve_pool *pool, const sve_geometry *geometry,
                          sve_cell_lists *lists)
{
  *lists = (sve_cell_lists){sve_geometry_count(geometry, SVE_AT_CELLS), geometry->cell_types,
                            geometry->cell_start, geometry->cell_points};
  if (sve_geometry_is_grid(geometry))
    return list_grid(context, pool, geometry->counts, lists);
  if (geometry->parts)
    return list_from_parts(context, pool, geometry->parts, lists);
  for (int64_t cell = 0; cell < lists->count; ++cell)
    if (fault_of(geometry, cell))
      return sve_fail(context, SVE_ERR_INPUT, "Cell %lld %s. Repair the mesh.", (long long)cell,
                      fault_of(geometry, cell));
  return SVE_OK;
}

/* Appends a cell's loops. With no arrays yet it only counts. */
static void add_loops(const sve_cell_lists *lists, int64_t cell, int64_t *n_loops, int64_t *n_entries,
                      int64_t *loop_start, int64_t *loop_points)
{
  const char *loops = types[lists->types[cell]].loops;
  const int64_t *own = &lists->points[lists->start[cell]],
                count = lists->start[cell + 1] - lists->start[cell];
  for (int64_t k = 0;; ++k) {
    const bool last = loops ? !loops[k] : k == count;
    if (last || (loops && loops[k] == ' ')) {
      if (++*n_loops, loop_start)
        loop_start[*n_loops] = *n_entries;
    } else if (++*n_entries, loop_points)
      loop_points[*n_entries - 1] = own[loops ? loops[k] - '0' : k];
    if (last)
      return;
  }
}

sve_status sve_list_parts(sve_context *context, sve_pool *pool, const sve_geometry *geometry,
                          sve_import_cells *parts)
{
  if (geometry->kind == SVE_CELLS && geometry->parts) {
    *parts = *geometry->parts;
    parts->points = geometry->points;
    return SVE_OK;
  }
  sve_cell_lists lists;
  SVE_TRY(sve_list_cells(context, pool, geometry, &lists));
  int64_t n_loops = 0, n_entries = 0;
  for (int64_t cell = 0; cell < lists.count; ++cell)
    add_loops(&lists, cell, &n_loops, &n_entries, NULL, NULL);
  const int64_t n = lists.count, n_points = sve_geometry_count(geometry, SVE_AT_POINTS);
  int64_t *cells = SVE_TAKE(pool, n, int64_t), *part_start = SVE_TAKE(pool, n + 1, int64_t);
  int64_t *loop_start = SVE_TAKE(pool, n_loops + 1, int64_t),
          *loop_points = SVE_TAKE(pool, n_entries, int64_t);
  uint8_t *kinds = SVE_TAKE(pool, n, uint8_t);
  const bool implicit = geometry->kind < SVE_CURVED;
  double *points = SVE_TAKE(pool, implicit ? 3 * n_points : 0, double);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t point = 0; implicit && point < n_points; ++point)
    sve_geometry_point(geometry, point, &points[3 * point]);
  n_loops = n_entries = 0;
  for (int64_t cell = 0; cell < n; part_start[++cell] = n_loops) {
    cells[cell] = cell;
    kinds[cell] = types[lists.types[cell]].kind;
    add_loops(&lists, cell, &n_loops, &n_entries, loop_start, loop_points);
  }
  *parts = (sve_import_cells){.n_points = n_points,
                              .n_cells = n,
                              .n_parts = n,
                              .points = implicit ? points : geometry->points,
                              .part_cell = cells,
                              .part_kind = kinds,
                              .part_start = part_start,
                              .loop_start = loop_start,
                              .loop_points = loop_points,
                              .blend_start = part_start /* Its leading 0. */};
  return SVE_OK;
}
