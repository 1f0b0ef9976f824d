// Says what the velocity beside a FluidFraction array is a mean of.
#ifndef sveMeanRecord_h
#define sveMeanRecord_h

#include "Common/MakeArray.h"

#include <vtkDataObject.h>
#include <vtkFieldData.h>

#include <optional>

namespace sve
{

constexpr const char* MeanRecordName = "SVE_WholeVoxelMeans";

/** True for means over the whole voxel, solid included; false for means of the fluid, and for point samples.
 */
inline void RecordWholeVoxelMeans(vtkDataObject* data, bool whole)
{
  data->GetFieldData()->AddArray(MakeArray(MeanRecordName, 1, {whole ? 1.0 : 0.0}));
}

inline std::optional<bool> RecordedWholeVoxelMeans(vtkDataObject* data)
{
  vtkDataArray* record = data->GetFieldData()->GetArray(MeanRecordName);
  return record && record->GetNumberOfValues() == 1 ? std::optional(record->GetComponent(0, 0) != 0)
                                                    : std::nullopt;
}

} // namespace sve

#endif
