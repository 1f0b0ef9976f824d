#include "derived/boundary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Smoothing stops at a sharper edge, or an opening's flow would leak onto the wall beside it. */
static const double CREASE_COSINE = 0.8;
static const double ANGLE_TOLERANCE = 1e-3;
/* Of the greatest region. A smaller one is a speck of the mask, whose faces would all pass for openings. */
static const double SPECK_VOLUME = 0.01;
enum { NORMAL_PASSES = 4, LEAST_PLATEAU = 3 };

typedef struct {
  int64_t low, high, face;
} edge;

static int compare_edges(const void *left, const void *right)
{
  const edge *a = left, *b = right;
  if (a->low != b->low)
    return a->low < b->low ? -1 : 1;
  if (a->high != b->high)
    return a->high < b->high ? -1 : 1;
  return (a->face > b->face) - (a->face < b->face);
}

/* The sine of the angle by which b rises out of the plane of a: below 0 at a convex edge. */
static double rise(const sve_face *a, const sve_face *b)
{
  return (sve_dot(3, a->normal, b->center) - sve_dot(3, a->normal, a->center)) /
         sve_distance(3, a->center, b->center);
}

static double link_cosine(const sve_boundary *boundary, const sve_link *link)
{
  return sve_dot(3, boundary->faces[link->a].normal, boundary->faces[link->b].normal);
}

/* Where fluid touches itself along an edge, each face goes on with the one that closes its own wedge. */
static void link_around_edge(sve_boundary *boundary, edge *edges, int64_t count)
{
  for (int64_t i = 0; i < count; ++i)
    for (int64_t j = i + 1; j < count && edges[i].face >= 0; ++j) {
      if (edges[j].face < 0)
        continue;
      const sve_face *a = &boundary->faces[edges[i].face], *b = &boundary->faces[edges[j].face];
      if (count > 2 && (rise(a, b) > -ANGLE_TOLERANCE || rise(b, a) > -ANGLE_TOLERANCE))
        continue;
      boundary->links[boundary->n_links++] = (sve_link){edges[i].face, edges[j].face, false};
      edges[i].face = edges[j].face = -1;
    }
}

static void find_links(sve_boundary *boundary, edge *edges)
{
  int64_t n = 0;
  for (int64_t f = 0; f < boundary->n_faces; ++f) {
    const sve_face *face = &boundary->faces[f];
    for (int i = 0; i < face->n_points; ++i) {
      const int64_t p = face->points[i], q = face->n_points == 2 ? p : face->points[(i + 1) % face->n_points];
      edges[n++] = (edge){p < q ? p : q, p < q ? q : p, f};
    }
  }
  qsort(edges, (size_t)n, sizeof *edges, compare_edges);
  for (int64_t first = 0, end = 0; first < n; first = end) {
    while (end < n && edges[end].low == edges[first].low && edges[end].high == edges[first].high)
      ++end;
    link_around_edge(boundary, &edges[first], end - first);
  }
}

static void index_links(sve_boundary *boundary)
{
  int64_t *start = boundary->link_start;
  for (int64_t l = 0; l < boundary->n_links; ++l) {
    ++start[boundary->links[l].a];
    ++start[boundary->links[l].b];
  }
  for (int64_t f = 0; f < boundary->n_faces; ++f)
    start[f + 1] += start[f];
  for (int64_t l = 0; l < boundary->n_links; ++l) {
    boundary->face_links[--start[boundary->links[l].a]] = l;
    boundary->face_links[--start[boundary->links[l].b]] = l;
  }
}

/* Voxels, also if they were cut into simplices. */
static bool has_only_right_angles(const sve_boundary *boundary)
{
  for (int64_t l = 0; l < boundary->n_links; ++l) {
    const double cosine = fabs(link_cosine(boundary, &boundary->links[l]));
    if (cosine > ANGLE_TOLERANCE && cosine < 1 - ANGLE_TOLERANCE)
      return false;
  }
  return true;
}

/* A flat part whose edges are all convex is a plateau: a cut, a side of the image or the crest of a wall.
 * Its normal is the shape's. Every other face of a staircase is a step. */
static void mark_steps(sve_boundary *boundary, int64_t *flat, int64_t *size)
{
  sve_sets_start(boundary->n_faces, flat);
  for (int64_t l = 0; l < boundary->n_links; ++l)
    if (!boundary->links[l].crease)
      sve_sets_join(flat, boundary->links[l].a, boundary->links[l].b);
  for (int64_t f = 0; f < boundary->n_faces; ++f)
    ++size[sve_sets_find(flat, f)];
  for (int64_t l = 0; l < boundary->n_links; ++l) {
    const sve_link *link = &boundary->links[l];
    if (link->crease && rise(&boundary->faces[link->a], &boundary->faces[link->b]) > 0)
      size[sve_sets_find(flat, link->a)] = size[sve_sets_find(flat, link->b)] = 0;
  }
  for (int64_t f = 0; f < boundary->n_faces; ++f)
    boundary->stepped[f] = size[sve_sets_find(flat, f)] < LEAST_PLATEAU;
  for (int64_t l = 0; l < boundary->n_links; ++l)
    if (boundary->stepped[boundary->links[l].a] && boundary->stepped[boundary->links[l].b])
      boundary->links[l].crease = false;
}

static void find_normals(sve_boundary *boundary, double *work)
{
  for (int64_t f = 0; f < boundary->n_faces; ++f)
    memcpy(boundary->normals[f], boundary->faces[f].normal, sizeof boundary->normals[f]);
  sve_boundary_smooth(boundary, NORMAL_PASSES, 3, (double *)boundary->normals, work);
  for (int64_t f = 0; f < boundary->n_faces; ++f) {
    double *normal = boundary->normals[f];
    /* Around a thin spur the normals cancel, and at unit length the rest would point anywhere. */
    const double length = fmax(sqrt(sve_dot(3, normal, normal)), 0.3);
    for (int i = 0; i < 3; ++i)
      normal[i] = boundary->stepped[f] ? normal[i] / length : boundary->faces[f].normal[i];
  }
}

double sve_speck_volume(const sve_mesh *mesh)
{
  double greatest = 0;
  for (int64_t r = 0; r < mesh->n_regions; ++r)
    greatest = fmax(greatest, mesh->region_volume[r]);
  return SPECK_VOLUME * greatest;
}

static void read_faces(const sve_mesh *mesh, sve_boundary *boundary)
{
  const double speck_volume = sve_speck_volume(mesh);
  for (int64_t f = 0; f < boundary->n_faces; ++f) {
    boundary->faces[f] = sve_mesh_face(mesh, f);
    boundary->stray[f] = mesh->region_volume[mesh->cell_region[boundary->faces[f].cell]] < speck_volume;
  }
}

sve_status sve_boundary_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                               sve_boundary *boundary)
{
  const int64_t n = mesh->n_boundary_faces;
  *boundary = (sve_boundary){.n_faces = n,
                             .faces = SVE_TAKE(pool, n, sve_face),
                             .links = SVE_TAKE(pool, 2 * n, sve_link),
                             .link_start = SVE_TAKE(pool, n + 1, int64_t),
                             .face_links = SVE_TAKE(pool, 4 * n, int64_t),
                             .normals = sve_pool_take(pool, n, sizeof(double[3])),
                             .stepped = SVE_TAKE(pool, n, bool),
                             .stray = SVE_TAKE(pool, n, bool)};
  SVE_TRY(sve_pool_check(context, pool));
  sve_pool scratch = {0};
  edge *edges = SVE_TAKE(&scratch, 4 * n, edge);
  int64_t *flat = SVE_TAKE(&scratch, n, int64_t), *size = SVE_TAKE(&scratch, n, int64_t);
  double *work = SVE_TAKE(&scratch, 3 * n, double);
  const sve_status status = sve_pool_check(context, &scratch);
  if (status == SVE_OK) {
    read_faces(mesh, boundary);
    find_links(boundary, edges);
    index_links(boundary);
    for (int64_t l = 0; l < boundary->n_links; ++l)
      boundary->links[l].crease = link_cosine(boundary, &boundary->links[l]) < CREASE_COSINE;
    if (has_only_right_angles(boundary))
      mark_steps(boundary, flat, size);
    find_normals(boundary, work);
  }
  sve_pool_release(&scratch);
  return status;
}

void sve_boundary_smooth(const sve_boundary *boundary, int passes, int width, double *values, double *work)
{
  for (int pass = 0; pass < passes; ++pass) {
    for (int64_t f = 0; f < boundary->n_faces; ++f) {
      double *mean = &work[f * width], area = boundary->faces[f].area;
      memcpy(mean, &values[f * width], (size_t)width * sizeof *mean);
      for (int64_t k = boundary->link_start[f]; k < boundary->link_start[f + 1]; ++k) {
        const sve_link *link = &boundary->links[boundary->face_links[k]];
        if (link->crease)
          continue;
        const int64_t g = sve_link_other(link, f);
        area += boundary->faces[g].area;
        for (int i = 0; i < width; ++i)
          mean[i] += boundary->faces[g].area / area * (values[g * width + i] - mean[i]);
      }
    }
    memcpy(values, work, (size_t)(boundary->n_faces * width) * sizeof *values);
  }
}
