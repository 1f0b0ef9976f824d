#ifndef vtkSVECenterLine_h
#define vtkSVECenterLine_h

#include "vtkSVEFlowFilter.h"

/** A vessel's centre line along the net flow, with Radius, Distance and Branch. */
class VTKSVEFILTERS_EXPORT vtkSVECenterLine : public vtkSVEFlowFilter
{
public:
  static vtkSVECenterLine* New();
  vtkTypeMacro(vtkSVECenterLine, vtkSVEFlowFilter);

protected:
  vtkSVECenterLine();
  void Execute(const sve::Job& job, vtkDataObject* output) override;
};

#endif
