#ifndef vtkSVEPatchFilter_h
#define vtkSVEPatchFilter_h

#include "vtkSVEFlowFilter.h"

#include <vector>

namespace sve
{
struct Patches;
class Sections;
class SeriesPatches;
} // namespace sve

/**
 * The base of the filters that divide the boundary into walls and openings. The optional second input is a
 * labelled surface that overrules the division. Plugin/xml/BoundaryPatches.xml describes the properties.
 */
class VTKSVEFILTERS_EXPORT vtkSVEPatchFilter : public vtkSVEFlowFilter
{
public:
  vtkTypeMacro(vtkSVEPatchFilter, vtkSVEFlowFilter);

  /** Index for SetInputArrayToProcess(). */
  enum PatchArrays
  {
    INTEGRAND = FIRST_SUBCLASS_ARRAY ///< The pressure or stress, where a subclass has one.
  };

  /** The surface's array, on cells or else on points. Empty finds it. */
  vtkSetStdStringFromCharMacro(LabelArray);
  vtkGetCharFromStdStringMacro(LabelArray);

  /** If there are any, every other label is an opening. */
  void AddWallLabel(int label);
  void ClearWallLabels();

  /** Whether the inlet is the opening nearest InletPoint. */
  vtkSetMacro(PickInlet, bool);
  vtkGetMacro(PickInlet, bool);
  vtkSetVector3Macro(InletPoint, double);
  vtkGetVector3Macro(InletPoint, double);

protected:
  vtkSVEPatchFilter();
  ~vtkSVEPatchFilter() override;

  /** On that frame's Domain; valid until the next call. */
  const sve::Patches& GetPatches(sve::Series& series, int64_t frame);
  /** Throws unless a drop can be taken between the first two sections, and warns of the others. */
  void CheckRegions(const sve::Sections& sections);

  /** The size in Pa of an array's unit: the recorded one for an estimator's result, else PressureUnit. */
  static double UnitOf(const sve::ArrayChoice& array, sve::Series& series, int64_t frame);

  int FillInputPortInformation(int port, vtkInformation* info) override;

private:
  vtkSVEPatchFilter(const vtkSVEPatchFilter&) = delete;
  void operator=(const vtkSVEPatchFilter&) = delete;

  std::string LabelArray;
  std::vector<int> WallLabels;
  bool PickInlet = false;
  double InletPoint[3] = {0, 0, 0};

  std::unique_ptr<sve::SeriesPatches> Known;
  std::array<uint64_t, 3> KnownFor{};
};

#endif
