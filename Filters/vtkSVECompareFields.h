#ifndef vtkSVECompareFields_h
#define vtkSVECompareFields_h

#include "vtkSVEFilter.h"

/**
 * The difference between an array of the first input and one of the second, on any meshes; without a second
 * input both are of the first. The second output is a table of its norms.
 */
class VTKSVEFILTERS_EXPORT vtkSVECompareFields : public vtkSVEFilter
{
public:
  static vtkSVECompareFields* New();
  vtkTypeMacro(vtkSVECompareFields, vtkSVEFilter);

  /** Like SetInputArrayToProcess(), which aborts ParaView 5.11 when it names arrays of two inputs. */
  void ChooseArray(int index, int, int, int association, const char* name);

  /** Takes each region's mean out of scalars, and its mean pressure out of tensors. Vectors keep theirs. */
  sveSettingMacro(RemoveLevel, bool);
  /** Multiplies the reference's values, to bring them to the first input's unit. */
  sveSettingMacro(ReferenceScale, double);

protected:
  vtkSVECompareFields();

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;
  int RequestData(vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs) override;
};

#endif
