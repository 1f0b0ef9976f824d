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
  vtkSetMacro(MinimumSnapshots, int);

protected:
  vtkSVESnapshotStatistics() { this->SetOutputTimeless(); }

  void Execute(sve::Series& series, vtkInformationVector**, vtkInformationVector* outputs) override;

private:
  int MinimumSnapshots = 2;
};

#endif
