#ifndef vtkSVESegmentVessel_h
#define vtkSVESegmentVessel_h

#include "vtkSVEFilter.h"

#include <memory>

/** Finds a vessel in all frames of an image. Input array 0 is the velocity, 1 the magnitude, and 2 a mask. */
class VTKSVEFILTERS_EXPORT vtkSVESegmentVessel : public vtkSVEFilter
{
public:
  static vtkSVESegmentVessel* New();
  vtkTypeMacro(vtkSVESegmentVessel, vtkSVEFilter);

  sveSettingMacro(UseMagnitude, bool);
  sveSettingMacro(UseSeedPoint, bool);
  sveVectorSettingMacro(SeedPoint, double);
  sveSettingMacro(Threshold, double); ///< 0 finds it.
  sveSettingMacro(MaskThreshold, double);
  sveSettingMacro(InvertMask, bool);

protected:
  vtkSVESegmentVessel();
  ~vtkSVESegmentVessel() override;

  int RequestData(vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs) override;

private:
  vtkSVESegmentVessel(const vtkSVESegmentVessel&) = delete;
  void operator=(const vtkSVESegmentVessel&) = delete;

  struct Vessel;
  std::unique_ptr<Vessel> Found;
};

#endif
