#ifndef vtkSVEPrepareVelocity_h
#define vtkSVEPrepareVelocity_h

#include "vtkSVEFilter.h"

#include <cstdint>
#include <vector>

class vtkDataSet;
namespace sve
{
struct Field;
}

/** Turns stored components into velocity, and repairs it. Plugin/xml/PrepareVelocity.xml describes the
 * properties. Input array 0 is the velocity, and 1 the mask. */
class VTKSVEFILTERS_EXPORT vtkSVEPrepareVelocity : public vtkSVEFilter
{
public:
  static vtkSVEPrepareVelocity* New();
  vtkTypeMacro(vtkSVEPrepareVelocity, vtkSVEFilter);

  vtkSetMacro(MaskThreshold, double);
  vtkSetMacro(InvertMask, bool);

  /** 1, 2 or 3 for the stored u, v or w; negative to negate it. */
  void SetNewU(int choice) { this->SetComponent(0, choice); }
  void SetNewV(int choice) { this->SetComponent(1, choice); }
  void SetNewW(int choice) { this->SetComponent(2, choice); }
  vtkSetMacro(ComponentAxes, int); ///< The image's, or the world's.

  vtkSetVector3Macro(VENC, double);
  vtkSetMacro(PhaseToVelocity, bool);
  vtkSetVector2Macro(PhaseRange, double);
  vtkSetMacro(UndoAliasing, bool);

  vtkSetMacro(LargestHole, int);
  vtkSetMacro(MendDropouts, bool);
  vtkSetMacro(MedianTest, bool);
  vtkSetMacro(MedianThreshold, double);
  vtkSetMacro(MedianNoise, double);

protected:
  vtkSVEPrepareVelocity() = default;

  int RequestData(vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs) override;

private:
  vtkSVEPrepareVelocity(const vtkSVEPrepareVelocity&) = delete;
  void operator=(const vtkSVEPrepareVelocity&) = delete;

  void SetComponent(int axis, int choice);
  void CheckProperties() const;
  double GetVENC(int component) const;
  void ScalePhase(int components, std::vector<double>& vectors);
  std::vector<uint8_t> FindFluid(vtkDataSet* data, bool onCells);
  void Prepare(vtkDataSet* data, const sve::Field& stored);

  double MaskThreshold = 0.5;
  bool InvertMask = false;
  int Components[3] = {1, 2, 3};
  int ComponentAxes = 0;
  double VENC[3] = {0, 0, 0};
  bool PhaseToVelocity = false;
  double PhaseRange[2] = {-4096, 4096};
  bool UndoAliasing = false;
  int LargestHole = 4;
  bool MendDropouts = false;
  bool MedianTest = false;
  double MedianThreshold = 2, MedianNoise = 0;
};

#endif
