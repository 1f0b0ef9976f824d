#ifndef vtkSVECompareFields_h
#define vtkSVECompareFields_h

#include "vtkSVEFilter.h"

/**
 * The difference between an array of the first input and one of the second, on any meshes. The second output
 * is a table of its norms. SetInputArrayToProcess() chooses the arrays, by indices 0 and 1.
 */
class VTKSVEFILTERS_EXPORT vtkSVECompareFields : public vtkSVEFilter
{
public:
  static vtkSVECompareFields* New();
  vtkTypeMacro(vtkSVECompareFields, vtkSVEFilter);

  void SetReferenceConnection(vtkAlgorithmOutput* reference) { this->SetInputConnection(1, reference); }

  /** Takes each region's mean out of scalars, and its mean pressure out of tensors. Vectors keep theirs. */
  vtkSetMacro(RemoveLevel, bool);
  /** Multiplies the reference's values, to bring them to the first input's unit. */
  vtkSetMacro(ReferenceScale, double);

protected:
  vtkSVECompareFields();

  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;
  int RequestData(vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs) override;

private:
  void WarnOfMismatch(vtkDataObject* data, vtkDataObject* reference);

  bool RemoveLevel = true;
  double ReferenceScale = 1;
};

#endif
