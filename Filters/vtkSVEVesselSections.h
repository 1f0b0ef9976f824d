#ifndef vtkSVEVesselSections_h
#define vtkSVEVesselSections_h

#include "vtkSVEFlowFilter.h"

/** Sections across a vessel's centre line, and tables of the flow, pressure and wall shear in them. */
class VTKSVEFILTERS_EXPORT vtkSVEVesselSections : public vtkSVEFlowFilter
{
public:
  static vtkSVEVesselSections* New();
  vtkTypeMacro(vtkSVEVesselSections, vtkSVEFlowFilter);

  enum Outputs
  {
    PLANES = 0,
    CURVES,
    SUMMARY,
    PROFILE,
    NUMBER_OF_OUTPUTS
  };

protected:
  vtkSVEVesselSections();
  void Execute(const sve::Job& job, vtkDataObject* output) override;
};

#endif
