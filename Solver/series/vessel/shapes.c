/* The centre line and the sections as geometry in the world. */
#include "derived/sections/section.h"
#include "series/vessel/vessel.h"

#include <sve/vessel.h>

typedef struct {
  double *points;
  uint8_t *types;
  int64_t *start, *corners;
} cells;

static sve_status take_cells(sve_context *context, int64_t n_points, int64_t n_cells, int64_t n_corners,
                             sve_data *data, cells *c)
{
  *c = (cells){sve_data_take(context, data, 3 * n_points, sizeof *c->points),
               sve_data_take(context, data, n_cells, sizeof *c->types),
               sve_data_take(context, data, n_cells + 1, sizeof *c->start),
               sve_data_take(context, data, n_corners, sizeof *c->corners)};
  data->geometry = (sve_geometry){.kind = SVE_CELLS,
                                  .n_points = n_points,
                                  .n_cells = n_cells,
                                  .points = c->points,
                                  .cell_types = c->types,
                                  .cell_start = c->start,
                                  .cell_points = c->corners};
  return c->points && c->types && c->start && c->corners ? SVE_OK : SVE_ERR_MEMORY;
}

static void *add(const sve_call *call, sve_data *data, const char *name, sve_location location,
                 int components, sve_number_type type, sve_role role)
{
  return sve_data_add_array(call->context, data, (sve_array){name, location, components, type, .role = role});
}

static sve_status write_line(sve_call *call, const sve_vessel *vessel, sve_data *data)
{
  const sve_line *line = &vessel->line;
  const int64_t n_cells = line->n_stations - line->n_branches;
  cells c;
  SVE_TRY(take_cells(call->context, line->n_stations, n_cells, 2 * n_cells, data, &c));
  double *radii = add(call, data, "Radius", SVE_AT_POINTS, 1, SVE_FLOAT64, SVE_ACTIVE_SCALARS);
  double *distances = add(call, data, "Distance", SVE_AT_POINTS, 1, SVE_FLOAT64, SVE_NO_ROLE);
  int32_t *branches = add(call, data, "Branch", SVE_AT_POINTS, 1, SVE_INT32, SVE_NO_ROLE);
  uint8_t *on_main_path = add(call, data, "MainPath", SVE_AT_POINTS, 1, SVE_UINT8, SVE_NO_ROLE);
  double *tangents = add(call, data, "Tangent", SVE_AT_POINTS, 3, SVE_FLOAT64, SVE_ACTIVE_VECTORS);
  if (!radii || !distances || !branches || !on_main_path || !tangents)
    return SVE_ERR_MEMORY;
  for (int64_t k = 0, cell = 0; k < line->n_stations; ++k) {
    const sve_station *at = &line->stations[k];
    vec3_store(3, sve_position_to_world(vessel->domain, at->x), c.points, k);
    vec3_store(3, sve_vector_to_world(vessel->domain, at->tangent), tangents, k);
    radii[k] = at->radius / call->series->unit.length;
    distances[k] = at->along / call->series->unit.length;
    branches[k] = at->branch + 1;
    on_main_path[k] = vessel->on_main_path[at->branch];
    if (k == line->branches[at->branch].first)
      continue;
    c.corners[2 * cell] = k - 1;
    c.corners[2 * cell + 1] = k;
    c.types[cell++] = SVE_CELL_LINE;
    c.start[cell] = 2 * cell;
  }
  return SVE_OK;
}

sve_status sve_series_center_line(sve_context *context, sve_series *series, const sve_settings *settings,
                                  sve_data *lines)
{
  sve_call call;
  SVE_TRY(sve_begin_derived(context, series, "CenterLine", settings, 0, lines, &call));
  sve_vessel vessel = {0};
  sve_status status = sve_trace_vessel(&call, &vessel);
  status = status == SVE_OK ? write_line(&call, &vessel, lines) : status;
  sve_release_vessel(&vessel);
  return sve_end_derived(&call, status, lines);
}

static sve_polygon polygon_of(const sve_vessel_frame *at, int cut, const sve_piece *piece)
{
  sve_polygon polygon;
  const sve_station *place = &at->line.stations[cut];
  sve_cut_cell(at->domain->mesh, place->x.at, place->tangent.at, piece->cell, &polygon, (double[3]){0});
  return polygon;
}

sve_status sve_write_planes(sve_call *call, sve_vessel *vessel, const sve_vessel_measures *measures,
                            sve_data *planes)
{
  SVE_TRY(sve_cut_frame(call, vessel, 0, false));
  const sve_vessel_frame *at = vessel->latest;
  const int first = vessel->line.n_stations;
  int64_t n_points = 0, n_cells = 0;
  for (int k = first; k < sve_cut_count(vessel); ++k)
    for (int64_t j = 0; j < at->cuts[k].n_pieces; ++j, ++n_cells)
      n_points += polygon_of(at, k, &at->cuts[k].pieces[j]).count;
  cells c;
  SVE_TRY(take_cells(call->context, n_points, n_cells, n_points, planes, &c));
  int32_t *sections = add(call, planes, "Section", SVE_AT_CELLS, 1, SVE_INT32, SVE_ACTIVE_SCALARS);
  const int n_sectors = measures->n_sectors;
  int32_t *sectors = n_sectors ? add(call, planes, "Sector", SVE_AT_CELLS, 1, SVE_INT32, SVE_NO_ROLE) : NULL;
  double *shears =
      n_sectors ? add(call, planes, "MeanWallShear", SVE_AT_CELLS, 1, SVE_FLOAT64, SVE_NO_ROLE) : NULL;
  if (!sections || (n_sectors && !(sectors && shears)))
    return SVE_ERR_MEMORY;
  const bool mirrored = sve_domain_is_mirrored(at->domain);
  int64_t point = 0, cell = 0;
  for (int s = 0; s < vessel->n_sections; ++s) {
    const sve_cut *cut = &at->cuts[first + s];
    for (const sve_piece *piece = cut->pieces; piece < cut->pieces + cut->n_pieces; ++piece) {
      const sve_polygon polygon = polygon_of(at, first + s, piece);
      for (int a = 0; a < polygon.count; ++a, ++point) {
        const vec3 x = vec3_of(polygon.corners[mirrored ? polygon.count - 1 - a : a]);
        vec3_store(3, sve_position_to_world(at->domain, x), c.points, point);
        c.corners[point] = point;
      }
      if (n_sectors) {
        const vec3 offset = vec3_sub(piece->center, at->line.stations[first + s].x);
        const int sector = sve_sector_of(vessel, s, n_sectors, sve_vector_to_world(at->domain, offset));
        sectors[cell] = sector + 1;
        shears[cell] = sve_time_mean(call, vessel, measures->sections[s].sector_shears[sector]);
      }
      sections[cell] = s + 1;
      c.types[cell++] = at->domain->dimension == 3 ? SVE_CELL_POLYGON : SVE_CELL_LINE;
      c.start[cell] = point;
    }
  }
  return sve_data_add_note(call->context, planes,
                           (sve_note){"SectionNames", vessel->n_sections, .texts = vessel->names});
}
