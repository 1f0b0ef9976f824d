#ifndef vtkSVEPatchFilter_h
#define vtkSVEPatchFilter_h

#include "vtkSVEFlowFilter.h"

/**
 * The base of the filters that divide the boundary into walls and openings. The optional second input is a
 * labelled surface that overrules the division.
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
  sveTextSettingMacro(LabelArray);

  /** If there are any, every other label is an opening. */
  void AddWallLabel(int label) { this->AppendToSetting("WallLabels", label); }
  void ClearWallLabels() { this->UnsetSetting("WallLabels"); }

  /** Whether the inlet is the opening nearest InletPoint. */
  sveSettingMacro(PickInlet, bool);
  sveVectorSettingMacro(InletPoint, double);

protected:
  vtkSVEPatchFilter() { this->SetNumberOfInputPorts(2); }
};

#endif
