#ifndef vtkSVEPressureDrop_h
#define vtkSVEPressureDrop_h

#include "vtkSVEPatchFilter.h"

/** A table of the pressure drops and flow rates between openings, planes or spheres, for every frame. */
class VTKSVEFILTERS_EXPORT vtkSVEPressureDrop : public vtkSVEPatchFilter
{
public:
  static vtkSVEPressureDrop* New();
  vtkTypeMacro(vtkSVEPressureDrop, vtkSVEPatchFilter);

  enum Places
  {
    OPENINGS = 0,
    PLANES,
    SPHERES
  };
  sveSettingMacro(Between, int);

  sveVectorSettingMacro(FirstOrigin, double);
  sveVectorSettingMacro(FirstNormal, double);
  sveVectorSettingMacro(FirstCenter, double);
  sveSettingMacro(FirstRadius, double);
  sveVectorSettingMacro(SecondOrigin, double);
  sveVectorSettingMacro(SecondNormal, double);
  sveVectorSettingMacro(SecondCenter, double);
  sveSettingMacro(SecondRadius, double);

protected:
  vtkSVEPressureDrop();
  void Execute(const sve::Job& job, vtkDataObject* output) override;
};

#endif
