#include "vtkSMSVEBoxTableProxy.h"

#include <vtkObjectFactory.h>
#include <vtkSMPropertyHelper.h>

#include <algorithm>
#include <string>

vtkStandardNewMacro(vtkSMSVEBoxTableProxy);

void vtkSMSVEBoxTableProxy::SetPropertyModifiedFlag(const char *name, int flag)
{
  this->Superclass::SetPropertyModifiedFlag(name, flag);
  const std::string changed = name;
  if (!flag || this->Following || (changed != "Bounds" && changed != "BoxCorner" && changed != "BoxLength")) {
    return;
  }
  if (!this->GetProperty("Bounds")) { /* The XML is still being read, and has it last. */
    return;
  }
  double bounds[6], corner[3], length[3];
  vtkSMPropertyHelper(this, "Bounds").Get(bounds, 6);
  vtkSMPropertyHelper(this, "BoxCorner").Get(corner, 3);
  vtkSMPropertyHelper(this, "BoxLength").Get(length, 3);
  this->Following = true;
  if (changed == "Bounds") {
    /* The widget cannot be flat, as the bounds of a plane may be. */
    const double thin =
        0.01 * std::max({bounds[1] - bounds[0], bounds[3] - bounds[2], bounds[5] - bounds[4]});
    for (int axis = 0; axis < 3; ++axis) {
      const double width = bounds[2 * axis + 1] - bounds[2 * axis];
      length[axis] = width == 0 ? thin : width;
      corner[axis] = bounds[2 * axis] - (length[axis] - width) / 2;
    }
    vtkSMPropertyHelper(this, "BoxCorner").Set(corner, 3);
    vtkSMPropertyHelper(this, "BoxLength").Set(length, 3);
  } else {
    for (int k = 0; k < 6; ++k) {
      bounds[k] = corner[k / 2] + k % 2 * length[k / 2];
    }
    vtkSMPropertyHelper(this, "Bounds").Set(bounds, 6);
  }
  this->Following = false;
}
