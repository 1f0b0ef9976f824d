// ParaView takes four ranges of every array for every frame, each in a slow pass. On a scan that costs ten
// times as much as making the frame, so these arrays find all four in one, and skip what is NaN.
#ifndef sveQuickRanges_h
#define sveQuickRanges_h

#include <vtkSmartPointer.h>

#include <memory>
#include <vector>

class vtkDataArray;
class vtkFieldData;

namespace sve
{

/** An empty array of VTK's usual class for that type, with quick ranges if it is a type that scans have. */
vtkSmartPointer<vtkDataArray> NewQuickArray(int type);

/** For each run of a few tuples, whether it is all NaN. */
using BlankRuns = std::shared_ptr<const std::vector<bool>>;
BlankRuns FindBlankRuns(vtkDataArray* scalars);

/** Tells such an array that it is NaN there, as long as it is not modified. */
void SkipInRanges(const BlankRuns& runs, vtkDataArray* array);

/** Replaces the arrays of those types by such arrays, which share their values. */
void QuickenRanges(vtkFieldData* arrays);

} // namespace sve

#endif
