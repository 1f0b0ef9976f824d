#include "vtkSVEVesselSections.h"

#include "Convert/Output.h"
#include "Pipeline/Job.h"

#include <sve/vessel.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVEVesselSections);

vtkSVEVesselSections::vtkSVEVesselSections()
{
  this->SetTool("VesselSections");
  this->SetNumberOfOutputPorts(NUMBER_OF_OUTPUTS);
  for (int port = 0; port < NUMBER_OF_OUTPUTS; ++port)
  {
    this->SetOutputType(port == PLANES ? "vtkPolyData" : "vtkTable", port);
  }
  this->SetOutputTimeless();
}

void vtkSVEVesselSections::Execute(const sve::Job& job, vtkDataObject*)
{
  sve::Data results[NUMBER_OF_OUTPUTS];
  job.Library.Call(sve_series_vessel_sections, job.Series, nullptr, &results[CURVES], &results[SUMMARY],
                   &results[PLANES], &results[PROFILE]);
  for (int port = 0; port < NUMBER_OF_OUTPUTS; ++port)
  {
    sve::Fill(results[port], this->GetOutputDataObject(port));
  }
}
