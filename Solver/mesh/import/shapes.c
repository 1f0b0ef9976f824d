/* Polygons and solids that are not convex. */
#include "mesh/import/soup.h"

static vec3 triangle_area(const vec3 *x, int64_t a, int64_t b, vec3 c)
{
  return vec3_scale(0.5, vec3_cross(vec3_sub(x[a], c), vec3_sub(x[b], c)));
}

bool sve_polygon_is_star(const sve_soup *soup, int64_t n, const int64_t *points)
{
  const vec3 center = sve_soup_mean(soup, n, points), area = sve_soup_area(soup, n, points);
  for (int64_t i = 0, before = n - 1; i < n; before = i++) {
    const double share = vec3_dot(triangle_area(soup->x, points[before], points[i], center), area);
    if (!(share > 1e-9 * vec3_dot(area, area) / (double)n))
      return false;
  }
  return true;
}

/* Area over squared edges of the corner at i; 0 if it is reflex or covers another point. */
static double ear_quality(const vec3 *x, int64_t n, const int64_t *points, int64_t i, vec3 normal)
{
  const int64_t ear[3] = {points[(i + n - 1) % n], points[i], points[(i + 1) % n]};
  const double area = vec3_dot(triangle_area(x, ear[0], ear[1], x[ear[2]]), normal);
  for (int64_t k = 0; k < n && area > 0; ++k) {
    bool covered = points[k] != ear[0] && points[k] != ear[1] && points[k] != ear[2];
    for (int e = 0; e < 3 && covered; ++e)
      covered = vec3_dot(triangle_area(x, ear[e], ear[(e + 1) % 3], x[points[k]]), normal) > -1e-6 * area;
    if (covered)
      return 0;
  }
  double squares = 0;
  for (int e = 0; e < 3; ++e) {
    const vec3 side = vec3_sub(x[ear[e]], x[ear[(e + 1) % 3]]);
    squares += vec3_dot(side, side);
  }
  return area / squares;
}

/* The best ear is cut off first, and of equal ones that with the lowest point, so that both cells at a face
 * cut it alike. */
bool sve_polygon_cut(const sve_soup *soup, int64_t n, int64_t *points, int64_t *triangles)
{
  const vec3 normal = vec3_unit(sve_soup_area(soup, n, points));
  for (; n >= 3; --n, triangles += 3) {
    int64_t best = -1;
    double best_quality = 0;
    for (int64_t i = 0; i < n; ++i) {
      const double quality = ear_quality(soup->x, n, points, i, normal);
      if (quality > best_quality * (1 + 1e-6) ||
          (best >= 0 && quality > best_quality * (1 - 1e-6) && points[i] < points[best])) {
        best = i;
        best_quality = quality;
      }
    }
    if (best < 0)
      return false;
    for (int k = 0; k < 3; ++k)
      triangles[k] = points[(best + n - 1 + k) % n];
    for (int64_t i = best; i + 1 < n; ++i)
      points[i] = points[i + 1];
  }
  return true;
}

/* 1 if the triangles run along a shared edge in opposite senses, -1 if in the same, 0 if they share none. */
static int agreement(const int64_t *s, const int64_t *t)
{
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j)
      if (s[i] == t[j]) {
        if (s[(i + 1) % 3] == t[(j + 2) % 3])
          return 1;
        if (s[(i + 1) % 3] == t[(j + 1) % 3])
          return -1;
      }
  return 0;
}

/* Turns and reorders the triangles so that each agrees with one before it. */
static void orient(int64_t n, int64_t *triangles)
{
  for (int64_t done = 1, from = 0; from < done && done < n; ++from)
    for (int64_t i = done; i < n; ++i) {
      int64_t *t = &triangles[3 * i];
      const int sense = agreement(&triangles[3 * from], t);
      if (sense == 0)
        continue;
      const int64_t turned[3] = {t[0], t[sense > 0 ? 1 : 2], t[sense > 0 ? 2 : 1]};
      for (int k = 0; k < 3; ++k) {
        t[k] = triangles[3 * done + k];
        triangles[3 * done + k] = turned[k];
      }
      ++done;
    }
}

static vec3 face_area(const vec3 *x, const int64_t *t)
{
  return triangle_area(x, t[0], t[1], x[t[2]]);
}

/* Moves the centre at once to `margin` inside the planes that it is nearer to than half that: a relaxation
 * that ends inside the solid's kernel, if that is wide enough. False while it still moves. */
static bool relax(const vec3 *x, int64_t n, const int64_t *triangles, double sense, double margin,
                  vec3 *center)
{
  vec3 step = {{0}};
  int n_near = 0;
  for (const int64_t *t = triangles; t < triangles + 3 * n; t += 3) {
    const vec3 outward = vec3_scale(sense, vec3_unit(face_area(x, t)));
    const double depth = vec3_dot(outward, vec3_sub(x[t[0]], *center));
    if (depth < margin / 2) {
      step = vec3_add(step, depth - margin, outward);
      ++n_near;
    }
  }
  if (n_near)
    *center = vec3_add(*center, 1.0 / n_near, step);
  return n_near == 0;
}

bool sve_solid_find_center(const vec3 *x, int64_t n, int64_t *triangles, vec3 *center)
{
  orient(n, triangles);
  double volume = 0, surface = 0;
  for (const int64_t *t = triangles; t < triangles + 3 * n; t += 3) {
    volume += vec3_dot(face_area(x, t), vec3_sub(x[t[0]], *center)) / 3;
    surface += vec3_norm(face_area(x, t));
  }
  const double sense = volume < 0 ? -1 : 1, radius = 3 * fabs(volume) / surface;
  vec3 moved = *center;
  if (relax(x, n, triangles, sense, 0.02 * radius, &moved))
    return false;
  for (int halvings = 1; halvings < 10; ++halvings) {
    moved = *center;
    for (int step = 0; step < 100; ++step)
      if (relax(x, n, triangles, sense, ldexp(radius, -halvings), &moved)) {
        *center = moved;
        return true;
      }
  }
  return false;
}
