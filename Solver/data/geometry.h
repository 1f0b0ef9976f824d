/* What the stages ask of a user's geometry. */
#ifndef SVE_DATA_GEOMETRY_H
#define SVE_DATA_GEOMETRY_H

#include "base/pool.h"

#include <sve/data.h>

static inline bool sve_geometry_is_grid(const sve_geometry *geometry)
{
  return geometry->kind <= SVE_CURVED;
}

/* The world's, where the image gives none. */
void sve_image_axes(const sve_geometry *image, double axes[3][3]);

#endif
