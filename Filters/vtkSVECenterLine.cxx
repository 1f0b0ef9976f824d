#include "vtkSVECenterLine.h"

#include "Convert/Output.h"
#include "Pipeline/Job.h"

#include <sve/vessel.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVECenterLine);

vtkSVECenterLine::vtkSVECenterLine()
{
  this->SetTool("CenterLine");
  this->SetOutputType("vtkPolyData");
  this->SetOutputTimeless();
}

void vtkSVECenterLine::Execute(const sve::Job& job, vtkDataObject* output)
{
  sve::Fill(job.Derive(sve_series_center_line, nullptr), output);
}
