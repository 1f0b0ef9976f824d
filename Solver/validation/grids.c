#include "validation/grids.h"

#include "base/report.h"
#include "base/vector.h"

/* Either gives a frame of about 10 GB. */
static const double MOST_VOXELS = 1e8, MOST_MESH_BOXES = 2e7;

static sve_status take_counts(sve_context *context, const double wanted[3], double limit, int64_t counts[3])
{
  const double total = wanted[0] * wanted[1] * wanted[2];
  if (!(total <= limit))
    return sve_fail(
        context, SVE_ERR_INPUT,
        "The grid would have %g boxes, and at most %g are allowed. Lower Resolution or AspectRatio.", total,
        limit);
  for (int j = 0; j < 3; ++j)
    counts[j] = (int64_t)wanted[j];
  return SVE_OK;
}

/* The middle of the square or cube, in lengths along each axis. */
static double box_center(sve_reference_flow_kind kind)
{
  return kind == SVE_FLOW_BELTRAMI || kind == SVE_FLOW_ROTATION ? 0 : 0.5;
}

sve_status sve_reference_image(sve_context *context, const sve_reference_grid *grid, sve_geometry *image)
{
  const sve_reference_flow *flow = &grid->flow;
  const double spacing = flow->length / grid->resolution;
  double axis[9], counts[3] = {1, 1, 1};
  sve_reference_flow_axes(flow, axis);
  const int main_axis = vec3_main_axis(vec3_of(axis));
  *image = (sve_geometry){.kind = SVE_IMAGE, .spacing = {spacing, spacing, spacing}};
  for (int j = 0; j < flow->dimension; ++j) {
    double center = box_center(flow->kind);
    counts[j] = grid->resolution;
    if (sve_reference_is_duct(flow)) {
      /* Across the duct: its drift, the width of its slanted section, and a rim of solid. */
      const double run = grid->aspect_ratio * axis[j], section = hypot(1, axis[j] / axis[main_axis]);
      const int rim = flow->dimension == 2 && axis[j] == 0 ? 0 : 2;
      counts[j] = j == main_axis ? fmax(round(fabs(run) * grid->resolution), 2)
                                 : ceil((fabs(run) + section) * grid->resolution) + rim;
      center = run / 2;
    }
    image->origin[j] = center * flow->length - (counts[j] - 1) * spacing / 2;
  }
  return take_counts(context, counts, MOST_VOXELS, image->counts);
}

/* Maps concentric squares to concentric circles, keeping areas in proportion. */
static void square_to_disc(double x[2])
{
  const int major = !(fabs(x[0]) > fabs(x[1]));
  const double angle = x[major] == 0 ? 0 : atan(1) * x[!major] / x[major];
  x[!major] = x[major] * sin(angle);
  x[major] *= cos(angle);
}

static void place_point(const sve_reference_grid *grid, const double axes[9], const int64_t counts[3],
                        const int64_t place[3], double world[3])
{
  const sve_reference_flow *flow = &grid->flow;
  double x[3] = {0};
  for (int j = 0; j < flow->dimension; ++j) {
    x[j] = (double)place[j] / (double)counts[j] - 0.5;
    world[j] = flow->length * (x[j] + box_center(flow->kind));
  }
  if (!sve_reference_is_duct(flow))
    return;
  x[0] = (x[0] + 0.5) * grid->aspect_ratio;
  if (flow->dimension == 3)
    square_to_disc(&x[1]);
  for (int j = 0; j < 3; ++j)
    world[j] = flow->length * (x[0] * axes[j] + x[1] * axes[3 + j] + x[2] * axes[6 + j]);
}

/* Kuhn's simplices, into zeroed `points`: each walks the box's diagonal, one axis at a time. In a pipe the
 * diagonals point away from the centre line, so that no cell lies flat along the wall. @return Their end. */
static int64_t *split_box(int d, bool pipe, const int64_t counts[3], const int64_t box[3], int64_t *points)
{
  static const struct {
    int axes[3];
    bool odd;
  } walks[] = {{{0, 1, 2}, false}, {{0, 2, 1}, true},  {{1, 0, 2}, true},
               {{1, 2, 0}, false}, {{2, 0, 1}, false}, {{2, 1, 0}, true}};
  const int64_t strides[3] = {1, counts[0] + 1, (counts[0] + 1) * (counts[1] + 1)};
  for (size_t w = 0; w < sizeof walks / sizeof *walks; ++w) {
    if (d == 2 && walks[w].axes[2] != 2)
      continue;
    bool inverted = walks[w].odd;
    for (int step = 0; step < d; ++step) {
      const int j = walks[w].axes[step];
      const bool mirrored = pipe && j > 0 && 2 * box[j] < counts[j];
      inverted = inverted != mirrored;
      for (int v = 0; v <= d; ++v)
        points[v] += strides[j] * (box[j] + ((v > step) != mirrored));
    }
    const int64_t first = points[inverted];
    points[inverted] = points[0];
    points[0] = first;
    points += d + 1;
  }
  return points;
}

sve_status sve_reference_mesh(sve_context *context, const sve_reference_grid *grid, sve_data *frame)
{
  const int d = grid->flow.dimension;
  const bool duct = sve_reference_is_duct(&grid->flow);
  const double n = grid->resolution,
               wanted[3] = {duct ? fmax(round(n * grid->aspect_ratio), 1) : n, n, d == 3 ? n : 1};
  int64_t counts[3] = {0};
  SVE_TRY(take_counts(context, wanted, MOST_MESH_BOXES, counts));
  const int64_t row = counts[0] + 1, layer = row * (counts[1] + 1),
                n_points = layer * (d == 3 ? counts[2] + 1 : 1);
  const int64_t n_cells = counts[0] * counts[1] * counts[2] * d * (d - 1);
  double *points = sve_data_take(context, frame, n_points, sizeof(vec3)), axes[9];
  uint8_t *types = sve_data_take(context, frame, n_cells, sizeof *types);
  int64_t *start = sve_data_take(context, frame, n_cells + 1, sizeof *start);
  int64_t *next = sve_data_take(context, frame, n_cells * (d + 1), sizeof *next);
  if (!points || !types || !start || !next)
    return SVE_ERR_MEMORY;
  frame->geometry = (sve_geometry){.kind = SVE_CELLS,
                                   .n_points = n_points,
                                   .n_cells = n_cells,
                                   .points = points,
                                   .cell_types = types,
                                   .cell_start = start,
                                   .cell_points = next};
  sve_reference_flow_axes(&grid->flow, axes);
  for (int64_t p = 0; p < n_points; ++p) {
    const int64_t place[3] = {p % row, p % layer / row, p / layer};
    place_point(grid, axes, counts, place, &points[3 * p]);
    if (place[0] < counts[0] && place[1] < counts[1] && place[2] < counts[2])
      next = split_box(d, d == 3 && duct, counts, place, next);
  }
  for (int64_t cell = 0; cell < n_cells; ++cell) {
    types[cell] = d == 2 ? SVE_CELL_TRIANGLE : SVE_CELL_TETRAHEDRON;
    start[cell + 1] = (cell + 1) * (d + 1);
  }
  return SVE_OK;
}
