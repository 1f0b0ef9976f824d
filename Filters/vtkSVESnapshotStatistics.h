#ifndef vtkSVESnapshotStatistics_h
#define vtkSVESnapshotStatistics_h

#include "vtkSVEFlowFilter.h"

/** The mean and covariance of a series of velocity snapshots, over the valid vectors at each place. */
class VTKSVEFILTERS_EXPORT vtkSVESnapshotStatistics : public vtkSVEFlowFilter
{
public:
  static vtkSVESnapshotStatistics* New();
  vtkTypeMacro(vtkSVESnapshotStatistics, vtkSVEFlowFilter);

  /** A place with fewer valid vectors gets NaN. */
  sveSettingMacro(MinimumSnapshots, int);

protected:
  vtkSVESnapshotStatistics();
  const char* OwnOutputClass() const override;
  void Execute(const sve::Job& job, vtkDataObject* output) override;
};

#endif
