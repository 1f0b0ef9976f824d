#ifndef vtkSVEControlVolumeLoads_h
#define vtkSVEControlVolumeLoads_h

#include "vtkSVEFlowFilter.h"

/** A table of the force and moment on what a box holds, for every frame. */
class VTKSVEFILTERS_EXPORT vtkSVEControlVolumeLoads : public vtkSVEFlowFilter
{
public:
  static vtkSVEControlVolumeLoads* New();
  vtkTypeMacro(vtkSVEControlVolumeLoads, vtkSVEFlowFilter);

  ///@{
  /** In the data's length unit. */
  void SetBounds(double x0, double x1, double y0, double y1, double z0, double z1)
  {
    this->SetTyped("Bounds", {x0, x1, y0, y1, z0, z1});
  }
  void SetBounds(const double bounds[6]) { this->SetTyped("Bounds", {bounds, bounds + 6}); }
  const double* GetBounds() const VTK_SIZEHINT(6) { return this->GetSettingNumbers("Bounds"); }
  sveVectorSettingMacro(MomentCenter, double);
  ///@}

  /** For the panel. */
  using Superclass::SetSetting;
  void SetSetting(const char* name, double x0, double x1, double y0, double y1, double z0, double z1)
  {
    this->SetTyped(name, {x0, x1, y0, y1, z0, z1});
  }

protected:
  vtkSVEControlVolumeLoads();
  void Execute(const sve::Job& job, vtkDataObject* output) override;
};

#endif
