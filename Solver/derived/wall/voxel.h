/* A voxel that a plane wall cuts. Over it the depth below the wall is that of its centre plus one uniform
 * variable for each axis, of width |normal_j| size_j. */
#ifndef SVE_DERIVED_WALL_VOXEL_H
#define SVE_DERIVED_WALL_VOXEL_H

#include "base/vector.h"
#include "mesh/mesh.h"

vec3 sve_voxel_size(const sve_mesh *mesh, int64_t cell);
vec3 sve_voxel_widths(vec3 normal, vec3 size);
/* The means over the whole voxel of depth^k, k = 0 to 3, with 0 in the solid: the first is the fluid's
 * fraction. Zero widths make it a point. */
void sve_voxel_moments(double depth, vec3 widths, double moments[4]);
/* The depth of the centre of a voxel with this fluid fraction. */
double sve_voxel_depth(double fraction, vec3 widths);

#endif
