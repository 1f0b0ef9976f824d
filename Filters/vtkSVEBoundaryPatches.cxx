#include "vtkSVEBoundaryPatches.h"

#include "Derived/SeriesPatches.h"

#include <vtkCellData.h>
#include <vtkIntArray.h>
#include <vtkObjectFactory.h>
#include <vtkPolyData.h>

vtkStandardNewMacro(vtkSVEBoundaryPatches);

vtkSVEBoundaryPatches::vtkSVEBoundaryPatches()
{
  this->SetOutputType("vtkPolyData");
}

void vtkSVEBoundaryPatches::Execute(sve::Series& series, vtkInformationVector**,
                                    vtkInformationVector* outputs)
{
  const sve::Patches& patches = this->GetPatches(series, series.Current());
  vtkNew<vtkIntArray> ids;
  ids->SetName("PatchId");
  ids->SetNumberOfValues(static_cast<vtkIdType>(patches.Ids.size()));
  std::copy(patches.Ids.begin(), patches.Ids.end(), ids->GetPointer(0));

  vtkPolyData* output = vtkPolyData::GetData(outputs);
  output->ShallowCopy(series.GetGeometry(series.Current())->GetDomain().Boundary());
  output->GetCellData()->SetScalars(ids);
}
