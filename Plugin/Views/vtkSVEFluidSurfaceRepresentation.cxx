#include "vtkSVEFluidSurfaceRepresentation.h"

#include <vtkCellData.h>
#include <vtkDataSet.h>
#include <vtkDataSetAlgorithm.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkUnsignedCharArray.h>

#include <cmath>

namespace
{
/** Blanks cells instead of extracting the rest, so that a picked cell or point keeps its id. */
class SolidBlanker : public vtkDataSetAlgorithm
{
public:
  static SolidBlanker *New() { VTK_STANDARD_NEW_BODY(SolidBlanker); }

protected:
  int RequestData(vtkInformation *, vtkInformationVector **inputs, vtkInformationVector *outputs) override
  {
    vtkDataSet *output = vtkDataSet::GetData(outputs);
    output->ShallowCopy(vtkDataSet::GetData(inputs[0]));
    vtkDataArray *pressure = output->GetCellData()->GetArray("RecoveredPressure");
    if (!pressure) {
      return 1;
    }
    vtkUnsignedCharArray *given = output->GetCellGhostArray();
    vtkNew<vtkUnsignedCharArray> flags;
    flags->SetName(vtkDataSetAttributes::GhostArrayName());
    flags->SetNumberOfValues(pressure->GetNumberOfTuples());
    for (vtkIdType cell = 0; cell < flags->GetNumberOfValues(); ++cell) {
      const int solid = std::isnan(pressure->GetComponent(cell, 0)) ? vtkDataSetAttributes::HIDDENCELL : 0;
      flags->SetValue(cell, solid | (given ? given->GetValue(cell) : 0));
    }
    output->GetCellData()->AddArray(flags);
    return 1;
  }
};
} // namespace

vtkStandardNewMacro(vtkSVEFluidSurfaceRepresentation);

vtkSVEFluidSurfaceRepresentation::vtkSVEFluidSurfaceRepresentation()
    : HideSolid(vtkSmartPointer<SolidBlanker>::New())
{
}

vtkAlgorithmOutput *vtkSVEFluidSurfaceRepresentation::GetInternalOutputPort(int port, int connection)
{
  vtkAlgorithmOutput *whole = this->Superclass::GetInternalOutputPort(port, connection);
  if (!whole) {
    return nullptr;
  }
  this->HideSolid->SetInputConnection(whole);
  return this->HideSolid->GetOutputPort();
}
