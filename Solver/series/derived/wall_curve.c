/* The pressure coefficient on the wall, and in 2D the wall as curves that can be plotted. */
#include "derived/wall/stencils.h"
#include "series/derived/wall.h"

#include <string.h>

static const char COEFFICIENT[] = "PressureCoefficient";

typedef struct {
  const double *x;
  int64_t n;
  int64_t *next, *previous; /* Plus 1; 0 at an end. */
} chains;

static double distance(const chains *c, int64_t a, int64_t b)
{
  return vec3_norm(vec3_sub(vec3_load(3, c->x, a), vec3_load(3, c->x, b)));
}

/* The wall's points are doubled at a crease, so an end goes on at a start within half of its last segment. */
static void link_points(const sve_geometry *wall, chains *c)
{
  for (const int64_t *ends = wall->cell_points; ends < wall->cell_points + 2 * wall->n_cells; ends += 2) {
    c->next[ends[0]] = ends[1] + 1;
    c->previous[ends[1]] = ends[0] + 1;
  }
  for (int64_t end = 0; end < c->n; ++end) {
    if (c->next[end] || !c->previous[end])
      continue;
    double least = distance(c, end, c->previous[end] - 1) / 2;
    for (int64_t start = 0; start < c->n; ++start)
      if (!c->previous[start] && distance(c, end, start) < least) {
        least = distance(c, end, start);
        c->next[end] = start + 1;
      }
    if (c->next[end])
      c->previous[c->next[end] - 1] = end + 1;
  }
}

/* Closed curves come first, and of each kind the one that starts furthest upstream. A closed curve starts at
 * that point and runs with the fluid on its left; an open one starts at that end. */
static void order_points(const chains *c, vec3 stream, int64_t *order, double *arc, int32_t *curves,
                         uint8_t *state)
{
  enum { CLOSED = 0, OPEN, END, DONE };
  for (int64_t p = 0; p < c->n; ++p)
    for (int64_t q = c->previous[p] ? 0 : p + 1; q; q = c->next[q - 1])
      state[q - 1] = c->next[q - 1] && c->previous[q - 1] ? OPEN : END;
  int32_t curve = 0;
  for (int64_t count = 0; count < c->n; ++curve) {
    int64_t first = -1;
    for (int64_t p = 0; p < c->n; ++p)
      if ((state[p] == CLOSED || state[p] == END) &&
          (first < 0 || state[p] < state[first] ||
           (state[p] == state[first] &&
            sve_dot(3, &c->x[3 * p], stream.at) < sve_dot(3, &c->x[3 * first], stream.at))))
        first = p;
    const int64_t *step = c->next[first] ? c->next : c->previous;
    for (int64_t p = first; p >= 0 && state[p] != DONE; p = step[p] - 1, ++count) {
      state[p] = DONE;
      order[count] = p;
      arc[count] = p == first ? 0 : arc[count - 1] + distance(c, p, order[count - 1]);
      curves[count] = curve;
    }
  }
}

static sve_status reorder(sve_call *call, int64_t n, const int64_t *order, size_t size, const void *values)
{
  const char *old = sve_pool_copy(&call->pool, values, n, size);
  SVE_TRY(sve_call_check(call));
  for (int64_t p = 0; p < n; ++p)
    memcpy((char *)values + p * size, old + order[p] * size, size);
  return SVE_OK;
}

/* `wall` owns its arrays, which are packed. */
static sve_status make_curves(sve_call *call, vec3 stream, sve_data *wall)
{
  const sve_geometry *geometry = &wall->geometry;
  const int64_t n = geometry->n_points;
  chains c = {geometry->points, n, SVE_TAKE(&call->pool, n, int64_t), SVE_TAKE(&call->pool, n, int64_t)};
  int64_t *order = SVE_TAKE(&call->pool, n, int64_t), *place = SVE_TAKE(&call->pool, n, int64_t);
  uint8_t *state = SVE_TAKE(&call->pool, n, uint8_t);
  const int n_arrays = wall->n_arrays;
  double *arc = sve_data_add_array(call->context, wall, (sve_array){.name = "ArcLength", .components = 1});
  int32_t *curves = sve_data_add_array(call->context, wall,
                                       (sve_array){.name = "Curve", .components = 1, .type = SVE_INT32});
  SVE_TRY(arc && curves ? sve_call_check(call) : SVE_ERR_MEMORY);
  link_points(geometry, &c);
  order_points(&c, stream, order, arc, curves, state);
  SVE_TRY(reorder(call, n, order, 3 * sizeof(double), geometry->points));
  for (const sve_array *array = wall->arrays; array < wall->arrays + n_arrays; ++array)
    if (array->location == SVE_AT_POINTS)
      SVE_TRY(reorder(call, n, order, array->components * sve_number_size(array->type), array->values));
  for (int64_t p = 0; p < n; ++p)
    place[order[p]] = p;
  for (int64_t k = 0; k < 2 * geometry->n_cells; ++k)
    ((int64_t *)geometry->cell_points)[k] = place[geometry->cell_points[k]];
  return SVE_OK;
}

bool sve_has_coefficient(const sve_call *call, const sve_series_frame *frame)
{
  return sve_has_result(call, frame, (sve_array_choice){COEFFICIENT, frame->velocity.location},
                        &(sve_array){0});
}

sve_status sve_add_coefficient(sve_call *call, const sve_series_wall *wall, int64_t index, sve_data *result)
{
  const sve_domain *domain = wall->domain;
  sve_series_frame *frame;
  sve_field field;
  double *samples;
  const double *velocity;
  SVE_TRY(sve_get_frame(call, index, &frame));
  SVE_TRY(sve_read_result(call, index, (sve_array_choice){COEFFICIENT, frame->velocity.location}, COEFFICIENT,
                          SVE_ONE_COMPONENT, &field, &(double){0}));
  SVE_TRY(sve_domain_gather(call->context, &call->pool, domain, &field, SVE_SCALARS, domain->location, 1,
                            &samples));
  double *values =
      sve_data_add_array(call->context, result, (sve_array){.name = COEFFICIENT, .components = 1});
  if (!values)
    return SVE_ERR_MEMORY;
  for (int64_t p = 0; p < result->geometry.n_points; ++p)
    values[p] = sve_wall_smooth_value(wall->fit, p, samples);
  if (domain->dimension != 2)
    return SVE_OK;
  /* The first frame's flow, so that the curves keep their start over time. */
  SVE_TRY(sve_get_velocity(call, 0, index, &velocity));
  vec3 stream = {{0}};
  for (int64_t i = 0; i < domain->n_samples; ++i)
    if (isfinite(velocity[2 * i] + velocity[2 * i + 1]))
      stream = vec3_add(stream, 1, vec3_load(2, velocity, i));
  return make_curves(call, sve_vector_to_world(domain, stream), result);
}
