#include "vtkSVEWallShearStress.h"

#include "Convert/Leaves.h"
#include "Convert/Output.h"
#include "Pipeline/Job.h"

#include <vtkAppendPolyData.h>
#include <vtkCleanPolyData.h>
#include <vtkDataSetSurfaceFilter.h>
#include <vtkObjectFactory.h>
#include <vtkPolyData.h>
#include <vtkTriangleFilter.h>

vtkStandardNewMacro(vtkSVEWallShearStress);

namespace
{
/** Triangles and line segments that share their points. */
vtkSmartPointer<vtkPolyData> MergedSurface(vtkDataObject* data)
{
  const sve::Input input(data);
  vtkNew<vtkAppendPolyData> append;
  vtkNew<vtkPolyData> nothing;
  append->AddInputData(nothing);
  for (vtkDataSet* leaf : input.Leaves())
  {
    vtkNew<vtkDataSetSurfaceFilter> skin;
    skin->SetInputData(leaf);
    skin->Update();
    append->AddInputData(skin->GetOutput());
  }
  vtkNew<vtkCleanPolyData> merge;
  merge->SetInputConnection(append->GetOutputPort());
  vtkNew<vtkTriangleFilter> split;
  split->SetInputConnection(merge->GetOutputPort());
  split->Update();
  return split->GetOutput();
}
} // namespace

vtkSVEWallShearStress::vtkSVEWallShearStress()
{
  this->SetTool("WallShearStress");
  this->SetNumberOfInputPorts(2);
  this->SetOutputType("vtkPolyData");
}

void vtkSVEWallShearStress::Execute(const sve::Job& job, vtkDataObject* output)
{
  const sve::Data wall = job.SecondInput ? sve::ToData(MergedSurface(job.SecondInput)) : sve_data{};
  sve::Fill(job.Derive(sve_series_wall_shear, nullptr, job.SecondInput ? &wall.geometry : nullptr, job.Frame),
            output);
}
