/* Finds the bodies in a box, from the pieces of the fluid's boundary. */
#include "base/sets.h"
#include "derived/contours/contours.h"

/* In cells. A hole up to this width beside a larger one is taken for a few lost vectors. */
static const double SPECK_WIDTH = 3.5;
/* Of the data's extent: coordinates in single precision miss their place by less. */
static const double ROUNDING = 1e-6;

/* A connected piece of the boundary. */
typedef struct {
  box3 whole, within; /* The second is round its faces inside the box. */
} piece;

static bool is_empty(box3 box)
{
  return box.low.at[0] > box.high.at[0];
}

static double width(box3 box)
{
  const vec3 size = vec3_sub(box.high, box.low);
  return is_empty(box) ? 0 : fmax(size.at[0], fmax(size.at[1], size.at[2]));
}

/* By at least `margin` on each side. */
static bool holds(int d, box3 outer, box3 inner, double margin)
{
  for (int j = 0; j < d; ++j)
    if (inner.low.at[j] < outer.low.at[j] + margin || inner.high.at[j] > outer.high.at[j] - margin)
      return false;
  return true;
}

static bool overlap(int d, box3 a, box3 b, double margin)
{
  for (int j = 0; j < d; ++j)
    if (a.high.at[j] <= b.low.at[j] + margin || a.low.at[j] >= b.high.at[j] - margin)
      return false;
  return true;
}

static void unite(box3 *box, box3 other)
{
  if (is_empty(other))
    return;
  box3_include(box, other.low);
  box3_include(box, other.high);
}

static box3 extent(const sve_mesh *mesh, const sve_control_box *box, int count, const int64_t *points)
{
  box3 around = box3_empty();
  for (int k = 0; k < count; ++k)
    box3_include(&around, sve_box_coordinates(box, vec3_load(mesh->dimension, mesh->points, points[k])));
  return around;
}

box3 sve_cell_extent(const sve_mesh *mesh, const sve_control_box *box, int64_t cell)
{
  int64_t points[8];
  return extent(mesh, box, sve_mesh_cell_points(mesh, cell, points), points);
}

/* Returns the extent of the data. */
static box3 survey_cells(const sve_mesh *mesh, const sve_control_box *box, sve_box_survey *survey)
{
  const int d = mesh->dimension;
  box3 data = box3_empty();
  double volume = 0, count = 0;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const box3 around = sve_cell_extent(mesh, box, cell);
    unite(&data, around);
    if (!overlap(d, around, box->limits, 0))
      continue;
    const vec3 size = vec3_sub(around.high, around.low);
    volume += size.at[0] * size.at[1] * (d == 3 ? size.at[2] : 1);
    ++count;
  }
  survey->is_empty = count == 0;
  survey->step = count > 0 ? pow(volume / count, 1.0 / d) : 0;
  survey->leaves_data = !holds(d, data, box->limits, -ROUNDING * width(data));
  return data;
}

static void survey_pieces(int d, box3 limits, box3 data, int64_t count, const piece *pieces,
                          sve_box_survey *survey)
{
  const double rounding = ROUNDING * width(data), speck = SPECK_WIDTH * survey->step;
  double held = 0, cut = 0; /* The widest of each kind. */
  for (const piece *p = pieces; p < pieces + count; ++p)
    if (holds(d, limits, p->whole, rounding) || !holds(d, data, p->whole, rounding))
      held = fmax(held, width(p->within));
    else if (!is_empty(p->within))
      cut = fmax(cut, width(p->whole));
  survey->cuts_body = cut > 0 && cut >= held;
  for (const piece *p = pieces; p < pieces + count; ++p)
    if (width(p->within) > speck || held <= speck) {
      unite(&survey->obstacles, p->within);
      if (holds(d, limits, p->whole, rounding))
        unite(&survey->body, p->whole);
    }
}

sve_status sve_survey_box(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                          const sve_control_box *box, sve_box_survey *survey)
{
  *survey = (sve_box_survey){.body = box3_empty(), .obstacles = box3_empty()};
  const box3 data = survey_cells(mesh, box, survey);
  if (survey->is_empty || survey->leaves_data)
    return SVE_OK;
  const int64_t n = mesh->n_boundary_faces;
  int64_t *sets = SVE_TAKE(pool, n, int64_t), *face_after = SVE_TAKE(pool, mesh->n_points, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
  sve_sets_start(n, sets);
  for (int64_t f = 0; f < n; ++f) {
    const sve_face face = sve_mesh_face(mesh, f);
    for (int k = 0; k < face.n_points; ++k) {
      if (face_after[face.points[k]] > 0)
        sve_sets_join(sets, f, face_after[face.points[k]] - 1);
      face_after[face.points[k]] = f + 1;
    }
  }
  const int64_t count = sve_sets_number(n, sets);
  piece *pieces = SVE_TAKE(pool, count, piece);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t k = 0; k < count; ++k)
    pieces[k] = (piece){box3_empty(), box3_empty()};
  for (int64_t f = 0; f < n; ++f) {
    const sve_face face = sve_mesh_face(mesh, f);
    const box3 around = extent(mesh, box, face.n_points, face.points);
    unite(&pieces[sets[f]].whole, around);
    if (overlap(mesh->dimension, around, box->limits, ROUNDING * width(data)))
      unite(&pieces[sets[f]].within, around);
  }
  survey_pieces(mesh->dimension, box->limits, data, count, pieces, survey);
  return SVE_OK;
}
