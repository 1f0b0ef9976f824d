// Data as bytes, for another rank. VTK's own marshalling rounds an image's origin and drops its direction.
#ifndef sveParcel_h
#define sveParcel_h

#include "Parallel/Ranks.h"

#include <vtkDataObject.h>
#include <vtkSmartPointer.h>

namespace sve
{

using DataPtr = vtkSmartPointer<vtkDataObject>;

/** What each rank sent to this one; pieces[r] goes to rank r, or is null. This rank's own is not copied.
 * Data sets and trees of them can travel; the names of blocks stay behind. */
std::vector<DataPtr> Exchange(Ranks& ranks, std::vector<DataPtr> pieces);

/** The blocks or partitions of a tree, which may be null; none for other data. */
std::vector<vtkDataObject*> Children(vtkDataObject* tree);
void SetChild(vtkDataObject* tree, unsigned index, vtkDataObject* child);

} // namespace sve

#endif
