/* Carries the labels of a user's surface over to the fluid's boundary. */
#include "derived/wall/nearest.h"
#include "series/derived/derived.h"

static const double REACH = 2; /* How far the surface may lie from a face, in the face's diameters. */

/* The least cosine between a face and the surface. Without it a cap would label the wall beside it. The steps
 * of a staircase face any way but along the surface. */
static const double LEAST_ALIGNMENT = 0.5, LEAST_ALIGNMENT_OF_STEPS = 0.05;

sve_status sve_read_labels(sve_call *call, sve_field *labels)
{
  static const char *const usual[] = {"ModelFaceID", "CellEntityIds", "PatchId"};
  const sve_data *surface = call->labels;
  SVE_TRY(sve_data_check(call->context, surface));
  sve_array_choice choice = {sve_settings_text(call->series->settings, "LabelArray"), SVE_AT_CELLS};
  for (size_t k = 0; !*choice.name && k < sizeof usual / sizeof *usual; ++k)
    choice.name = sve_data_array(surface, usual[k], SVE_AT_CELLS) ? usual[k] : "";
  if (!*choice.name && surface->n_arrays != 1)
    return sve_fail(
        call->context, SVE_ERR_INPUT,
        "It is not clear which array of the LabelledSurface holds the labels. Name it in LabelArray.");
  choice.name = *choice.name ? choice.name : surface->arrays[0].name;
  return sve_read_field(call->context, &call->pool, surface, choice, "LabelArray", SVE_ONE_COMPONENT, labels);
}

/* The surface as triangles. A segment repeats its end, and a vertex itself. */
typedef struct {
  int64_t count, *corners, *parts;
} triangles;

static sve_status triangulate(sve_call *call, const sve_import_cells *cells, triangles *t)
{
  const int64_t most = cells->n_parts > 0 ? cells->loop_start[cells->part_start[cells->n_parts]] : 0;
  *t = (triangles){0, SVE_TAKE(&call->pool, 3 * most, int64_t), SVE_TAKE(&call->pool, most, int64_t)};
  SVE_TRY(sve_call_check(call));
  for (int64_t part = 0; part < cells->n_parts; ++part)
    for (int64_t loop = cells->part_start[part]; loop < cells->part_start[part + 1]; ++loop) {
      const int64_t *p = &cells->loop_points[cells->loop_start[loop]];
      const int64_t last = cells->loop_start[loop + 1] - cells->loop_start[loop] - 1;
      const bool is_line = cells->part_kind[part] == SVE_PART_POINTS;
      for (int64_t k = is_line ? last > 0 : 2; k <= last && cells->part_kind[part] != SVE_PART_CENTER; ++k) {
        const int64_t corners[] = {p[is_line && k > 0 ? k - 1 : 0], p[is_line ? k : k - 1], p[k]};
        for (int a = 0; a < 3; ++a) /* A blend's neighbour stands in for it. */
          t->corners[3 * t->count + a] =
              corners[a] < cells->n_points
                  ? corners[a]
                  : cells->blend_points[cells->blend_start[corners[a] - cells->n_points]];
        t->parts[t->count++] = part;
      }
    }
  return SVE_OK;
}

static double alignment(const vec3 *points, const int64_t corners[3], uint8_t kind, vec3 normal)
{
  const vec3 edge = vec3_sub(points[corners[1]], points[corners[0]]);
  const vec3 own = vec3_cross(edge, vec3_sub(points[corners[2]], points[corners[0]]));
  if (kind == SVE_PART_POINTS && vec3_norm(edge) > 0)
    return vec3_norm(vec3_cross(vec3_unit(edge), normal));
  return kind == SVE_PART_POLYGON && vec3_norm(own) > 0 ? fabs(vec3_dot(vec3_unit(own), normal)) : 1;
}

static sve_status match_faces(sve_call *call, const sve_domain *domain, double *matched)
{
  sve_field labels;
  sve_import_cells cells;
  triangles t;
  sve_box_tree tree;
  SVE_TRY(sve_read_labels(call, &labels));
  SVE_TRY(sve_list_parts(call->context, &call->pool, &call->labels->geometry, &cells));
  SVE_TRY(triangulate(call, &cells, &t));
  const vec3 *points = (const vec3 *)cells.points;
  SVE_TRY(sve_box_tree_create(call->context, &call->pool, points, 3, t.count, t.corners, &tree));
  const double least = sve_mesh_is_grid(domain->mesh) ? LEAST_ALIGNMENT_OF_STEPS : LEAST_ALIGNMENT;
  for (int64_t f = 0; f < sve_mesh_boundary_face_count(domain->mesh); ++f) {
    const sve_face face = sve_mesh_face(domain->mesh, f);
    const vec3 x = sve_position_to_world(domain, vec3_of(face.center));
    const vec3 corner = sve_position_to_world(
        domain,
        vec3_load(domain->dimension, sve_mesh_positions(domain->mesh, SVE_AT_POINTS), face.points[0]));
    const sve_nearest nearest = sve_box_tree_nearest(&tree, x);
    matched[f] = NAN;
    if (nearest.item < 0 || nearest.distance > 2 * REACH * vec3_norm(vec3_sub(x, corner)))
      continue;
    const int64_t *corners = &t.corners[3 * nearest.item], part = t.parts[nearest.item];
    if (alignment(points, corners, cells.part_kind[part], sve_vector_to_world(domain, vec3_of(face.normal))) >
        least)
      matched[f] =
          labels.values[labels.location == SVE_AT_CELLS ? cells.part_cell[part]
                                                        : corners[vec3_main_axis(vec3_of(nearest.weights))]];
  }
  return SVE_OK;
}

static int64_t place_of(double value, int64_t count, const double *values)
{
  int64_t place = 0;
  while (place < count && values[place] != value)
    ++place;
  return place;
}

sve_status sve_transfer_labels(sve_call *call, const sve_domain *domain, int64_t **result)
{
  const int64_t n = sve_mesh_boundary_face_count(domain->mesh);
  const int n_walls = sve_settings_count(call->series->settings, "WallLabels");
  const double *walls = sve_settings_numbers(call->series->settings, "WallLabels");
  double *matched = SVE_TAKE(&call->pool, n, double), *seen = SVE_TAKE(&call->pool, n, double);
  int64_t *labels = *result = SVE_TAKE(&call->pool, n, int64_t), n_seen = 0;
  SVE_TRY(sve_call_check(call));
  SVE_TRY(match_faces(call, domain, matched));
  bool meets = false;
  for (int64_t f = 0; f < n; ++f) {
    const double label = matched[f];
    if (isfinite(label) && label != round(label))
      return sve_fail(call->context, SVE_ERR_INPUT,
                      "Labels must be whole numbers, but one is %g. Choose another array.", label);
    meets |= isfinite(label) != 0;
    labels[f] =
        !isfinite(label) || place_of(label, n_walls, walls) < n_walls ? -1 : place_of(label, n_seen, seen);
    if (labels[f] == n_seen)
      seen[n_seen++] = label;
  }
  return meets ? SVE_OK
               : sve_fail(call->context, SVE_ERR_INPUT,
                          "The LabelledSurface nowhere meets the fluid's boundary. Give it the data's length "
                          "unit and position.");
}
