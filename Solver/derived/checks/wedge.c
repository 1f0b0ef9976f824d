/* Is the mesh a thin wedge, as solvers use for axisymmetric flow? Its front and back are two planes that meet
 * in the axis, and have most of its surface. Across so few cells no fit finds the curvature about the axis.
 */
#include "derived/checks/checker.h"

static const double FACING = 0.7;       /* The cosine between a side's normal and the middle plane's. */
static const double FLAT = 0.9999;      /* A side's summed area vectors over its area. */
static const double LEAST_ANGLE = 2e-3; /* In radians. Under it the sides are parallel, but for rounding. */
static const double SIDES_OF_SURFACE = 0.6;
/* With two cells across, a third of their simplices or more span half the thickness. With three, none does.
 */
static const double COARSE_SPAN = 0.4, COARSE_PART = 0.25;

typedef struct {
  vec3 vector, moment; /* The sums of area times normal, and of area times centre. */
  double area;
} side;

static vec3 main_normal(const sve_mesh *mesh, double *surface)
{
  double moments[9] = {0}, areas[3];
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f) {
    const sve_face face = sve_mesh_face(mesh, f);
    for (int a = 0; a < 9 && sve_owns(mesh, SVE_AT_FACES, f); ++a)
      moments[a] += face.area * face.normal[a / 3] * face.normal[a % 3];
  }
  sve_sum_ranks(mesh, 9, moments);
  *surface = sve_trace(3, moments);
  sve_symmetric_eigen(3, moments, areas);
  return vec3_of(&moments[6]);
}

static double depth(const side *of, vec3 x)
{
  return vec3_dot(vec3_unit(of->vector), vec3_sub(vec3_scale(1 / of->area, of->moment), x));
}

/* The part of the volume in cells that span much of the wedge's thickness. */
static double coarse_part(const sve_mesh *mesh, const side sides[2])
{
  double volumes[2] = {0};
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double low = INFINITY, high = -INFINITY;
    for (int a = 0; a < mesh->points_per_cell; ++a) {
      const vec3 x = vec3_load(3, mesh->points, mesh->cell_points[cell * mesh->points_per_cell + a]);
      const double front = depth(&sides[0], x), back = depth(&sides[1], x);
      low = fmin(low, front / (front + back));
      high = fmax(high, front / (front + back));
    }
    if (sve_owns(mesh, SVE_AT_CELLS, cell))
      volumes[high - low > COARSE_SPAN] += mesh->volumes[cell];
  }
  sve_sum_ranks(mesh, 2, volumes);
  return volumes[1] / (volumes[0] + volumes[1]);
}

double sve_wedge_angle(const sve_mesh *mesh)
{
  double surface;
  const vec3 middle = main_normal(mesh, &surface);
  side sides[2] = {0};
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f) {
    const sve_face face = sve_mesh_face(mesh, f);
    const double cosine = vec3_dot(middle, vec3_of(face.normal));
    side *to = &sides[cosine > 0];
    if (fabs(cosine) > FACING && sve_owns(mesh, SVE_AT_FACES, f))
      *to = (side){vec3_add(to->vector, face.area, vec3_of(face.normal)),
                   vec3_add(to->moment, face.area, vec3_of(face.center)), to->area + face.area};
  }
  sve_sum_ranks(mesh, 2 * sizeof(side) / sizeof(double), (double *)sides);
  const vec3 front = sides[0].vector, back = sides[1].vector;
  const double angle = atan2(vec3_norm(vec3_cross(front, back)), -vec3_dot(front, back));
  const bool is_wedge = vec3_norm(front) > FLAT * sides[0].area && vec3_norm(back) > FLAT * sides[1].area &&
                        angle > LEAST_ANGLE && sides[0].area + sides[1].area > SIDES_OF_SURFACE * surface;
  return is_wedge && coarse_part(mesh, sides) > COARSE_PART ? angle : 0;
}
