#ifndef vtkSVEPrepareVelocity_h
#define vtkSVEPrepareVelocity_h

#include "vtkSVEFilter.h"

/** Turns stored components into velocity, and repairs it. Input array 0 is the velocity, and 1 the mask. */
class VTKSVEFILTERS_EXPORT vtkSVEPrepareVelocity : public vtkSVEFilter
{
public:
  static vtkSVEPrepareVelocity* New();
  vtkTypeMacro(vtkSVEPrepareVelocity, vtkSVEFilter);

  sveSettingMacro(MaskThreshold, double);
  sveSettingMacro(InvertMask, bool);

  /** 1, 2 or 3 for the stored u, v or w; negative to negate it. */
  sveSettingMacro(NewU, int);
  sveSettingMacro(NewV, int);
  sveSettingMacro(NewW, int);
  sveSettingMacro(ComponentAxes, int); ///< The image's, or the world's.

  sveVectorSettingMacro(VENC, double);
  sveSettingMacro(PhaseToVelocity, bool);
  void SetPhaseRange(double low, double high) { this->SetTyped("PhaseRange", {low, high}); }
  void SetPhaseRange(const double range[2]) { this->SetPhaseRange(range[0], range[1]); }
  sveSettingMacro(UndoAliasing, bool);

  sveSettingMacro(LargestHole, int);
  sveSettingMacro(MendDropouts, bool);
  sveSettingMacro(MedianTest, bool);
  sveSettingMacro(MedianThreshold, double);
  sveSettingMacro(MedianNoise, double);

protected:
  vtkSVEPrepareVelocity();
  ~vtkSVEPrepareVelocity() override;

  int RequestData(vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs) override;

private:
  vtkSVEPrepareVelocity(const vtkSVEPrepareVelocity&) = delete;
  void operator=(const vtkSVEPrepareVelocity&) = delete;

  struct Survey;
  std::unique_ptr<Survey> Surveyed;
};

#endif
