#ifndef vtkSVEWallShearStress_h
#define vtkSVEWallShearStress_h

#include "vtkSVEFlowFilter.h"

/**
 * The wall of the fluid, with its shear stress and the time averages TAWSS, OSI, RRT and ECAP.
 * The optional second input is the wall's surface.
 */
class VTKSVEFILTERS_EXPORT vtkSVEWallShearStress : public vtkSVEFlowFilter
{
public:
  static vtkSVEWallShearStress* New();
  vtkTypeMacro(vtkSVEWallShearStress, vtkSVEFlowFilter);

  enum Methods
  {
    VELOCITY_FIT = 0,
    RECOVERED_TRACTION
  };
  sveSettingMacro(Method, int);

  /** Automatic, Point Samples, Voxel Means. */
  sveSettingMacro(Sampling, int);

  /** Automatic, At Rest, Moving. */
  sveSettingMacro(WallMotion, int);

protected:
  vtkSVEWallShearStress();
  void Execute(const sve::Job& job, vtkDataObject* output) override;
};

#endif
