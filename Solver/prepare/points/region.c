/* Which voxels the points cover: the complement of all empty balls that chance does not explain. Such a ball
 * is wider than the neighbourhood of the point that it touches. */
#include "prepare/points/points.h"

#include <string.h>

enum { MASK_VOTERS = 5, WIDEST_MARGIN = 64 /* Voxels round the image from which balls may reach in. */ };
/* Of a neighbourhood's radius. A ball from outside the box reaches this deep between random points once in
 * some thousand places, so it is made smaller by as much, and the box keeps its flat faces. */
static const double CHANCE_DEPTH = 0.65;
static const double SMALLEST_PIECE = 0.02; /* Of the largest; a smaller one comes from stray points. */

typedef struct {
  const sve_geometry *image;
  const sve_cloud *cloud;
  double gap;
  double *radii; /* By the cloud's places; 0 until it is needed. */
  uint8_t *fluid;
} carving;

static vec3 centre_of(const sve_geometry *image, const int64_t at[3])
{
  const double *h = image->spacing;
  return (vec3){{(double)at[0] * h[0], (double)at[1] * h[1], (double)at[2] * h[2]}};
}

static void clear_ball(const carving *c, vec3 x, double radius)
{
  const int64_t *n = c->image->counts;
  const double *h = c->image->spacing;
  int64_t low[3], high[3];
  for (int a = 0; a < 3; ++a) {
    low[a] = (int64_t)fmax(ceil((x.at[a] - radius) / h[a]), 0);
    high[a] = (int64_t)fmin(floor((x.at[a] + radius) / h[a]), (double)n[a] - 1);
  }
  for (int64_t k = low[2]; k <= high[2]; ++k)
    for (int64_t j = low[1]; j <= high[1]; ++j)
      for (int64_t i = low[0]; i <= high[0]; ++i) {
        const vec3 step = vec3_sub(centre_of(c->image, (int64_t[]){i, j, k}), x);
        c->fluid[i + n[0] * (j + n[1] * k)] &= vec3_dot(step, step) >= radius * radius;
      }
}

static double least_radius(const carving *c, int64_t place)
{
  if (c->gap > 0)
    return c->gap / 2;
  if (c->radii[place] == 0)
    c->radii[place] = sve_cloud_radius(c->cloud, c->cloud->points[place].x);
  return c->radii[place];
}

static void carve_at(const carving *c, const int64_t at[3])
{
  const int64_t *n = c->image->counts;
  const double *h = c->image->spacing, step = fmax(h[0], h[1]);
  const vec3 x = centre_of(c->image, at);
  sve_neighbour nearest;
  sve_tree_nearest(c->cloud->n, c->cloud->points, x, 1, &nearest);
  const double distance = sqrt(nearest.squared);
  if (distance < step) /* The grid cannot show such a hole. */
    return;
  const double least = least_radius(c, nearest.place);
  if (distance <= least)
    return;
  bool inside = true;
  for (int a = 0; a < 3; ++a)
    inside &= at[a] >= 0 && at[a] < n[a];
  if (inside)
    c->fluid[at[0] + n[0] * (at[1] + n[1] * at[2])] = 0;
  if (distance < least + 2 * step) /* These balls cover what the deeper ones would. */
    clear_ball(c, x, inside ? distance : distance - CHANCE_DEPTH * least);
}

static void carve(const carving *c)
{
  const int64_t *n = c->image->counts, stride = c->cloud->n / 256 + 1;
  double widest = 0;
  for (int64_t place = 0; place < c->cloud->n; place += stride)
    widest = fmax(widest, least_radius(c, place));
  int64_t margin[3] = {0};
  for (int a = 0; a < c->cloud->dimension; ++a)
    margin[a] = (int64_t)fmin(widest / c->image->spacing[a] + 1, fmin(WIDEST_MARGIN, (double)n[a] / 2));
  for (int64_t k = -margin[2]; k < n[2] + margin[2]; ++k)
    for (int64_t j = -margin[1]; j < n[1] + margin[1]; ++j)
      for (int64_t i = -margin[0]; i < n[0] + margin[0]; ++i)
        carve_at(c, (int64_t[]){i, j, k});
}

static void apply_mask(const sve_geometry *image, const sve_cloud *all, const uint8_t *masked, uint8_t *fluid)
{
  const int64_t *n = image->counts;
#pragma omp parallel for
  for (int64_t v = 0; v < n[0] * n[1] * n[2]; ++v) {
    sve_neighbour nearest[MASK_VOTERS];
    const vec3 x = centre_of(image, (int64_t[]){v % n[0], v / n[0] % n[1], v / n[0] / n[1]});
    int votes = 0;
    for (int k = fluid[v] ? sve_tree_nearest(all->n, all->points, x, MASK_VOTERS, nearest) : 0; k-- > 0;)
      votes += masked[all->points[nearest[k].place].id];
    fluid[v] &= 2 * votes < MASK_VOTERS;
  }
}

/* Keeps the voxels of whole blocks of two each way: thinner parts have no gradient. */
static void remove_spikes(const sve_geometry *image, uint8_t *fluid)
{
  const int64_t *n = image->counts, count = n[0] * n[1] * n[2];
  const int corners = 1 << sve_image_dimension(image);
  for (int64_t v = 0; v < count; ++v) {
    bool whole = v % n[0] + 1 < n[0] && v / n[0] % n[1] + 1 < n[1] && (n[2] == 1 || v + n[0] * n[1] < count);
    for (int pass = 0; pass < 2; ++pass)
      for (int c = 0; whole && c < corners; ++c) {
        uint8_t *corner = &fluid[v + (c & 1) + n[0] * ((c >> 1 & 1) + n[1] * (c >> 2))];
        whole = *corner & 1;
        *corner |= 2 * pass;
      }
  }
  for (int64_t v = 0; v < count; ++v)
    fluid[v] >>= 1;
}

/* Gives the piece of `seed` another mark, and lists and counts its voxels. */
static int64_t flood(const sve_geometry *image, int64_t seed, uint8_t mark, uint8_t *marks, int64_t *queue)
{
  const uint8_t old = marks[seed];
  int64_t count = 0;
  marks[queue[count++] = seed] = mark;
  for (int64_t next = 0; next < count; ++next)
    for (int64_t a = 0, stride = 1; a < 3; stride *= image->counts[a++])
      for (int side = -1; side <= 1; side += 2) {
        const int64_t at = queue[next] / stride % image->counts[a] + side, v = queue[next] + side * stride;
        if (at >= 0 && at < image->counts[a] && marks[v] == old)
          marks[queue[count++] = v] = mark;
      }
  return count;
}

sve_status sve_find_covered(sve_context *context, sve_pool *pool, const sve_geometry *image,
                            const sve_cloud *cloud, const sve_cloud *all, const uint8_t *masked, double gap,
                            uint8_t *fluid)
{
  const int64_t count = sve_geometry_count(image, SVE_AT_POINTS);
  const carving c = {image, cloud, gap, SVE_TAKE(pool, cloud->n, double), memset(fluid, 1, count)};
  int64_t *queue = SVE_TAKE(pool, count, int64_t), largest = 0;
  SVE_TRY(sve_pool_check(context, pool));
  SVE_TRY(sve_progress(context, "Finding the fluid", 0));
  carve(&c);
  if (all)
    apply_mask(image, all, masked, fluid);
  remove_spikes(image, fluid);
  for (int64_t v = 0; v < count; ++v) {
    const int64_t size = fluid[v] == 1 ? flood(image, v, 2, fluid, queue) : 0;
    largest = size > largest ? size : largest;
  }
  for (int64_t v = 0; v < count; ++v)
    if (fluid[v] == 2 && (double)flood(image, v, 1, fluid, queue) < SMALLEST_PIECE * (double)largest)
      flood(image, v, 0, fluid, queue);
  return largest > 0 ? SVE_OK
                     : sve_fail(context, SVE_ERR_INPUT,
                                "The points enclose no fluid that is two voxels wide. Raise SmallestGap, "
                                "lower GridSpacing, or leave both at 0.");
}
