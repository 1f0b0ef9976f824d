/* The walls and openings of a series. */
#include "series/derived/derived.h"

#include <string.h>
#include <sve/openings.h>

/* A mask of its own sees about so many frames, or the work would grow with the square of their number. */
enum { FRAMES_FOR_ANOTHER_MASK = 8 };

typedef struct {
  sve_shared shared;
  sve_patches *first, *latest;
} kept_patches;

static void finish(void *object)
{
  sve_drop(((kept_patches *)object)->first);
  sve_drop(((kept_patches *)object)->latest);
}

static sve_status add_frame(sve_call *call, int64_t index, int64_t on, sve_openings *openings)
{
  const double *velocity;
  SVE_TRY(sve_get_relative_velocity(call, index, on, &velocity));
  return velocity ? sve_openings_add_frame(call->context, openings, velocity) : SVE_OK;
}

static sve_status find_centers(sve_call *call, const sve_domain *domain, sve_patches *patches)
{
  double *areas = SVE_TAKE(&call->pool, patches->n_openings, double);
  sve_place *places = patches->places = SVE_TAKE(&patches->shared.pool, patches->n_openings, sve_place);
  SVE_TRY(sve_call_check(call));
  SVE_TRY(sve_pool_check(call->context, &patches->shared.pool));
  for (int64_t f = 0; f < patches->n_faces; ++f) {
    const int k = patches->ids[f] - SVE_INLET;
    if (k < 0)
      continue;
    const sve_face face = sve_mesh_face(domain->mesh, f);
    areas[k] += face.area;
    places[k].center =
        vec3_add(places[k].center, face.area / areas[k],
                 vec3_sub(sve_position_to_world(domain, vec3_of(face.center)), places[k].center));
  }
  return SVE_OK;
}

static sve_status find(sve_call *call, int64_t index, int64_t stride, sve_patches **result)
{
  sve_series_frame *frame;
  sve_layout *layout;
  SVE_TRY(sve_get_layout(call, index, &frame, &layout));
  const sve_domain *domain = layout->domain;
  const sve_settings *settings = call->series->settings;
  sve_patches *patches = *result = sve_call_create(call, sizeof *patches, NULL);
  if (!patches)
    return SVE_ERR_MEMORY;
  patches->fingerprint = frame->fingerprint;
  patches->n_faces = sve_mesh_boundary_face_count(domain->mesh);
  patches->ids = SVE_TAKE(&patches->shared.pool, patches->n_faces, int);
  SVE_TRY(sve_pool_check(call->context, &patches->shared.pool));
  int64_t *labels = NULL;
  if (call->labels)
    SVE_TRY(sve_transfer_labels(call, domain, &labels));
  const vec3 inlet = sve_position_to_mesh(domain, sve_settings_vector(settings, "InletPoint"));
  const sve_patch_options options = {labels, labels && sve_settings_count(settings, "WallLabels") > 0,
                                     sve_number(call, "PickInlet") ? inlet.at : NULL};
  sve_openings *openings = NULL;
  sve_status status = sve_openings_create(call->context, domain->mesh, domain->location, &openings);
  for (int64_t other = 0; status == SVE_OK && other < call->series->source.n_frames; ++other)
    if (other % stride == 0 || other == index) {
      sve_call step = sve_call_within(call);
      status = sve_call_end(&step, add_frame(&step, other, index, openings));
    }
  if (status == SVE_OK)
    status = sve_openings_label(call->context, openings, &options, patches->ids, &patches->n_openings);
  sve_openings_destroy(openings);
  SVE_TRY(status);
  return find_centers(call, domain, patches);
}

static sve_status renumber(sve_call *call, sve_patches *patches, const sve_patches *first)
{
  int *ids = SVE_TAKE(&call->pool, patches->n_openings, int);
  SVE_TRY(sve_call_check(call));
  SVE_TRY(sve_match_places(call, patches->n_openings, patches->places, first->n_openings, first->places, ids,
                           &patches->n_openings));
  for (int *id = patches->ids; id < patches->ids + patches->n_faces; ++id)
    *id = *id == SVE_WALL ? SVE_WALL : SVE_INLET + ids[*id - SVE_INLET];
  patches->places = NULL; /* They have the old numbers. */
  return SVE_OK;
}

sve_status sve_get_patches(sve_call *call, int64_t index, sve_patches **result)
{
  sve_series *series = call->series;
  uint64_t key =
      SVE_HASH_SETTINGS(series->frames_revision, series->settings, "PickInlet", "InletPoint", "WallLabels");
  if (call->labels) {
    sve_field labels;
    SVE_TRY(sve_read_labels(call, &labels));
    key = sve_hash(key + sve_hash_cells(&call->labels->geometry), labels.values,
                   labels.count * sizeof(double)) ^
          sve_hash_points(&call->labels->geometry);
  }
  kept_patches *kept = sve_series_kept(series, SVE_KEPT_PATCHES, key);
  if (!kept) {
    kept = sve_call_create(call, sizeof *kept, finish);
    SVE_TRY(kept ? find(call, 0, 1, result) : SVE_ERR_MEMORY);
    kept->first = sve_share(*result);
    sve_series_keep(series, SVE_KEPT_PATCHES, key, kept);
  }
  sve_series_frame *frame;
  SVE_TRY(sve_get_frame(call, index, &frame));
  *result = frame->fingerprint == kept->first->fingerprint ? kept->first : kept->latest;
  if (!*result || (*result)->fingerprint != frame->fingerprint) {
    SVE_TRY(find(call, index, 1 + series->source.n_frames / FRAMES_FOR_ANOTHER_MASK, result));
    SVE_TRY(renumber(call, *result, kept->first));
    SVE_REPLACE(kept->latest, sve_share(*result));
  }
  return sve_call_hold(call, *result);
}

/* Cell i is face i: a polygon whose normal leaves the fluid, or a line in 2D. */
static sve_status write_boundary(sve_call *call, int64_t index, sve_data *surface)
{
  static const uint8_t by_corners[] = {[2] = SVE_CELL_LINE, SVE_CELL_TRIANGLE, SVE_CELL_QUAD};
  sve_series_frame *frame;
  sve_layout *layout;
  sve_patches *patches;
  SVE_TRY(sve_get_patches(call, index, &patches));
  SVE_TRY(sve_get_layout(call, index, &frame, &layout));
  const sve_domain *domain = layout->domain;
  const int64_t n = patches->n_faces;
  const int corners = sve_mesh_face(domain->mesh, 0).n_points;
  int64_t *number = SVE_TAKE(&call->pool, sve_mesh_count(domain->mesh, SVE_AT_POINTS), int64_t); /* Plus 1. */
  int64_t *start = sve_data_take(call->context, surface, n + 1, sizeof *start), n_points = 0;
  int64_t *cell_points = sve_data_take(call->context, surface, corners * n, sizeof *cell_points);
  uint8_t *types = sve_data_take(call->context, surface, n, sizeof *types);
  double *points = sve_data_take(call->context, surface, 3 * corners * n, sizeof *points);
  SVE_TRY(start && cell_points && types && points ? sve_call_check(call) : SVE_ERR_MEMORY);
  const double *positions = sve_mesh_positions(domain->mesh, SVE_AT_POINTS);
  for (int64_t f = 0; f < n; ++f) {
    const sve_face face = sve_mesh_face(domain->mesh, f);
    for (int a = 0; a < corners; ++a) {
      const int64_t point = face.points[sve_domain_is_mirrored(domain) ? corners - 1 - a : a];
      if (number[point] == 0) {
        vec3_store(3, sve_position_to_world(domain, vec3_load(domain->dimension, positions, point)), points,
                   n_points);
        number[point] = ++n_points;
      }
      cell_points[f * corners + a] = number[point] - 1;
    }
    types[f] = by_corners[corners];
    start[f + 1] = (f + 1) * corners;
  }
  surface->geometry = (sve_geometry){.kind = SVE_CELLS,
                                     .n_points = n_points,
                                     .n_cells = n,
                                     .points = points,
                                     .cell_types = types,
                                     .cell_start = start,
                                     .cell_points = cell_points};
  int32_t *ids = sve_data_add_array(
      call->context, surface, (sve_array){"PatchId", SVE_AT_CELLS, 1, SVE_INT32, .role = SVE_ACTIVE_SCALARS});
  for (int64_t f = 0; ids && f < n; ++f)
    ids[f] = patches->ids[f];
  return ids ? SVE_OK : SVE_ERR_MEMORY;
}

sve_status sve_series_patches(sve_context *context, sve_series *series, const sve_settings *settings,
                              const sve_labelled_surface *labels, int64_t frame, sve_data *surface)
{
  sve_call call;
  SVE_TRY(sve_begin_derived(context, series, "BoundaryPatches", settings, frame, surface, &call));
  call.labels = labels;
  return sve_end_derived(&call, write_boundary(&call, frame, surface), surface);
}
