/* The plane or volume that points fill, their density, and the image that suits them. */
#include "prepare/points/points.h"

enum {
  DENSITY_SAMPLES = 1000,
  VOXELS_PER_POINT =
      8, /* Half the spacing in 3D: differences on the grid then add little to the fit's error. */
  FEWEST_VOXELS = 4096,
  FEWEST_ACROSS = 4,
  MOST_FLUID_VOXELS = 1000000, /* What the estimators solve in well under a minute. */
  MOST_AUTOMATIC_VOXELS = 8000000,
  MOST_VOXELS = 200000000
};
static const double DENSE_PART = 0.1; /* Of the points: the grid is to resolve all but these. */

bool sve_is_scattered(const sve_geometry *geometry)
{
  if (geometry->kind != SVE_CELLS)
    return false;
  const sve_import_cells *parts = geometry->parts;
  for (int64_t k = 0; parts && k < parts->n_parts; ++k)
    if (parts->part_kind[k] == SVE_PART_SOLID || parts->part_kind[k] == SVE_PART_POLYGON)
      return false;
  for (int64_t k = 0; !parts && k < geometry->n_cells; ++k)
    if (geometry->cell_types[k] > SVE_CELL_LINE)
      return false;
  return geometry->n_points > 0;
}

static vec3 along_axes(const sve_geometry *image, const double *world)
{
  const vec3 x = vec3_sub(vec3_of(world), vec3_of(image->origin));
  return (vec3){
      {sve_dot(3, x.at, image->axes[0]), sve_dot(3, x.at, image->axes[1]), sve_dot(3, x.at, image->axes[2])}};
}

vec3 sve_image_place(const sve_geometry *image, const double *world)
{
  vec3 x = along_axes(image, world);
  x.at[2] = sve_image_dimension(image) == 3 ? x.at[2] : 0;
  return x;
}

sve_status sve_cloud_create(sve_context *context, sve_pool *pool, const sve_geometry *image,
                            const sve_geometry *points, const uint8_t *taken, sve_cloud *cloud)
{
  *cloud = (sve_cloud){sve_image_dimension(image), 0, SVE_TAKE(pool, points->n_points, sve_tree_point)};
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t i = 0; i < points->n_points; ++i)
    if (taken[i])
      cloud->points[cloud->n++] =
          (sve_tree_point){.x = sve_image_place(image, &points->points[3 * i]), .id = i};
  if (cloud->n < SVE_FEWEST_POINTS)
    return sve_fail(context, SVE_ERR_INPUT,
                    "Only %lld of the %lld points have valid values, and a fit needs %d. Check the mask, and "
                    "the length of the tracks.",
                    (long long)cloud->n, (long long)points->n_points, SVE_FEWEST_POINTS);
  sve_tree_build(cloud->n, cloud->points);
  return SVE_OK;
}

double sve_cloud_radius(const sve_cloud *cloud, vec3 x)
{
  sve_neighbour nearest[SVE_NEIGHBOURHOOD + 1];
  sve_tree_nearest(cloud->n, cloud->points, x, SVE_NEIGHBOURHOOD + 1, nearest);
  return sqrt(nearest[0].squared);
}

/* Gives the number of points, their mean as the image's origin, and their covariance. */
static double take_moments(int n_sets, const sve_point_set *sets, sve_geometry *image, double covariance[9])
{
  double n = 0;
  vec3 mean = {{0}};
  for (const sve_point_set *set = sets; set < sets + n_sets; ++set)
    for (int64_t i = 0; i < set->geometry->n_points; ++i) {
      if (!set->taken[i])
        continue;
      const vec3 step = vec3_sub(vec3_load(3, set->geometry->points, i), mean);
      mean = vec3_add(mean, 1 / ++n, step);
      for (int k = 0; k < 9; ++k)
        covariance[k] += (step.at[k / 3] * step.at[k % 3] * (n - 1) / n - covariance[k]) / n;
    }
  vec3_store(3, mean, image->origin, 0);
  return n;
}

sve_status sve_frame_points(sve_context *context, int n_sets, const sve_point_set *sets, sve_geometry *image,
                            box3 *box)
{
  const double flattest = 1e-10; /* Of two variances: single precision leaves a line no wider. */
  const double most_tilt = 0.02; /* A sheet of particles with less is taken to lie along the world's axes. */
  double vectors[9] = {0}, variances[3];
  *image = (sve_geometry){.kind = SVE_IMAGE, .axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  const double n = take_moments(n_sets, sets, image, vectors);
  if (n < SVE_FEWEST_POINTS || sve_first_not_finite(9, vectors) >= 0)
    return sve_fail(context, SVE_ERR_INPUT,
                    "The input has no cells, and %g points with a valid velocity. A fit needs %d, at finite "
                    "positions. Check the Velocity and the mask.",
                    n, SVE_FEWEST_POINTS);
  sve_symmetric_eigen(3, vectors, variances);
  if (!(variances[1] > flattest * variances[2]))
    return sve_fail(context, SVE_ERR_INPUT,
                    "The points lie on one line. Give points that fill a plane or a volume.");
  /* A sheet that is thinner than its points are apart tells nothing of the changes across it. */
  const bool planar = variances[0] < sqrt(variances[1] * variances[2]) * n_sets / n;
  image->counts[2] = planar ? 1 : 2;
  if (planar) {
    vec3 normal = vec3_snap(vec3_of(vectors)), nearest = {{0}}, first = {{0}};
    const int across = vec3_main_axis(normal);
    nearest.at[across] = first.at[(across + 1) % 3] = 1;
    const double tilt = vec3_norm(vec3_sub(normal, nearest));
    normal = tilt < most_tilt && tilt * tilt * variances[2] < variances[0] ? nearest : normal;
    first = vec3_normal_to(first, normal);
    vec3_store(3, first, image->axes[0], 0);
    vec3_store(3, vec3_cross(normal, first), image->axes[1], 0);
    vec3_store(3, normal, image->axes[2], 0);
  }
  *box = box3_empty();
  for (const sve_point_set *set = sets; set < sets + n_sets; ++set)
    for (int64_t i = 0; i < set->geometry->n_points; ++i)
      if (set->taken[i])
        box3_include(box, sve_image_place(image, &set->geometry->points[3 * i]));
  return SVE_OK;
}

sve_status sve_tile_box(sve_context *context, box3 box, double size, const char *setting, sve_geometry *image)
{
  const int d = sve_image_dimension(image);
  double counts[3] = {1, 1, 1};
  for (int a = 0; a < d; ++a)
    counts[a] = fmax(round((box.high.at[a] - box.low.at[a]) / size), 2);
  if (!(counts[0] * counts[1] * counts[2] <= MOST_VOXELS))
    return sve_fail(context, SVE_ERR_INPUT,
                    "A %s of %g gives %g x %g x %g voxels. Give a larger one, in the length unit.", setting,
                    size, counts[0], counts[1], counts[2]);
  vec3 origin = vec3_of(image->origin);
  for (int a = 0; a < 3; ++a) {
    image->counts[a] = (int64_t)counts[a];
    image->spacing[a] = a < d ? (box.high.at[a] - box.low.at[a]) / counts[a] : size;
    origin = vec3_add(origin, a < d ? box.low.at[a] + image->spacing[a] / 2 : 0, vec3_of(image->axes[a]));
  }
  vec3_store(3, origin, image->origin, 0);
  return SVE_OK;
}

sve_status sve_choose_spacing(sve_context *context, sve_pool *pool, const sve_point_set *set,
                              const sve_geometry *image, box3 box, double *size)
{
  sve_cloud cloud;
  SVE_TRY(sve_cloud_create(context, pool, image, set->geometry, set->taken, &cloud));
  const int d = cloud.dimension;
  const double unit_ball = acos(-1) * (d == 3 ? 4.0 / 3 : 1), n = (double)cloud.n;
  double shares[DENSITY_SAMPLES], volume = 0, whole = 1, narrowest = INFINITY;
  for (int k = 0; k < DENSITY_SAMPLES; ++k) {
    const vec3 x = cloud.points[(int64_t)((k + 0.5) / DENSITY_SAMPLES * n)].x;
    shares[k] = unit_ball * pow(sve_cloud_radius(&cloud, x), d) / SVE_NEIGHBOURHOOD;
  }
  sve_sort_ascending(DENSITY_SAMPLES, shares);
  for (int k = 0; k < DENSITY_SAMPLES; ++k) /* Stray points would count for much. */
    volume += fmin(shares[k], shares[DENSITY_SAMPLES * 99 / 100]) * n / DENSITY_SAMPLES;
  for (int a = 0; a < d; ++a) {
    whole *= box.high.at[a] - box.low.at[a];
    narrowest = fmin(narrowest, box.high.at[a] - box.low.at[a]);
  }
  volume = fmin(volume, whole);
  double voxel = shares[(int)(DENSE_PART * DENSITY_SAMPLES)] / (1 << d);
  voxel = fmax(voxel, volume / fmin(VOXELS_PER_POINT * n, MOST_FLUID_VOXELS));
  voxel = fmin(voxel, fmin(volume / FEWEST_VOXELS, pow(narrowest / FEWEST_ACROSS, d)));
  if (!(volume > 0) || whole / MOST_AUTOMATIC_VOXELS > VOXELS_PER_POINT * volume / fmin(n, MOST_FLUID_VOXELS))
    return sve_fail(context, SVE_ERR_INPUT,
                    "The points fill only %.2g%% of the box round them. Remove stray and repeated points, or "
                    "set GridSpacing.",
                    100 * volume / whole);
  *size = pow(fmax(voxel, whole / MOST_AUTOMATIC_VOXELS), 1.0 / d);
  return SVE_OK;
}
