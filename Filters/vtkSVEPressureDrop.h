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
  vtkSetMacro(Between, int);
  vtkGetMacro(Between, int);

  vtkSetVector3Macro(FirstOrigin, double);
  vtkGetVector3Macro(FirstOrigin, double);
  vtkSetVector3Macro(FirstNormal, double);
  vtkGetVector3Macro(FirstNormal, double);
  vtkSetVector3Macro(FirstCenter, double);
  vtkGetVector3Macro(FirstCenter, double);
  vtkSetMacro(FirstRadius, double);
  vtkGetMacro(FirstRadius, double);
  vtkSetVector3Macro(SecondOrigin, double);
  vtkGetVector3Macro(SecondOrigin, double);
  vtkSetVector3Macro(SecondNormal, double);
  vtkGetVector3Macro(SecondNormal, double);
  vtkSetVector3Macro(SecondCenter, double);
  vtkGetVector3Macro(SecondCenter, double);
  vtkSetMacro(SecondRadius, double);
  vtkGetMacro(SecondRadius, double);

protected:
  vtkSVEPressureDrop();

  void Execute(sve::Series& series, vtkInformationVector** inputs, vtkInformationVector* outputs) override;

private:
  sve::Sections CreateSections(sve::Series& series, int64_t frame);

  int Between = OPENINGS;
  double FirstOrigin[3] = {0, 0, 0}, FirstNormal[3] = {1, 0, 0}, FirstCenter[3] = {0, 0, 0};
  double SecondOrigin[3] = {0, 0, 0}, SecondNormal[3] = {1, 0, 0}, SecondCenter[3] = {0, 0, 0};
  double FirstRadius = 1, SecondRadius = 1;
};

#endif
