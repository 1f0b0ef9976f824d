#ifndef vtkSVEFluidMask_h
#define vtkSVEFluidMask_h

#include "vtkSVEFilter.h"

/** Gives an image the array FluidFraction from its second input: a closed surface, or a mask on another
 * image, which is input array 0. */
class VTKSVEFILTERS_EXPORT vtkSVEFluidMask : public vtkSVEFilter
{
public:
  static vtkSVEFluidMask* New();
  vtkTypeMacro(vtkSVEFluidMask, vtkSVEFilter);

  sveSettingMacro(SourceScale, double);
  sveSettingMacro(SourceIsLPS, bool);
  sveSettingMacro(Label, int);

protected:
  vtkSVEFluidMask();

  int RequestInformation(vtkInformation*, vtkInformationVector** inputs,
                         vtkInformationVector* outputs) override;
  int RequestUpdateExtent(vtkInformation* request, vtkInformationVector** inputs,
                          vtkInformationVector* outputs) override;
  int RequestData(vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs) override;

private:
  vtkSVEFluidMask(const vtkSVEFluidMask&) = delete;
  void operator=(const vtkSVEFluidMask&) = delete;
};

#endif
