// Hands the geometry of VTK data to the library.
#ifndef sve_Geometry_h
#define sve_Geometry_h

#include "Common/Context.h"
#include "Domain/Input.h"

#include <sve/import.h>

namespace sve
{
using ImportPtr = Handle<sve_import, sve_import_destroy>;

/// Sets `voxel_centers` itself: for images.
ImportPtr ImportGeometry(const Input& input, sve_import_options options);
} // namespace sve

#endif
