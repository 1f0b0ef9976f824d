#include "vtkSVEReader.h"

#include "Common/Context.h"
#include "Convert/Output.h"

#include <sve/readers.h>
#include <sve/time.h>

#include <vtkDataObjectTypes.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>
#include <cstring>
#include <numeric>

using Pipeline = vtkStreamingDemandDrivenPipeline;

/** ParaView has the files opened before the user has seen the panel, so errors and warnings wait here for
 * Apply. */
struct vtkSVEReader::Recording
{
  void Open(const std::vector<std::string>& names, const sve_settings* settings)
  {
    std::vector<const char*> paths(names.size());
    std::transform(names.begin(), names.end(), paths.begin(), [](const auto& name) { return name.c_str(); });
    this->Files = this->Messages.Create<decltype(this->Files)>(
        sve_recording_open, static_cast<int>(paths.size()), paths.data(), settings);
    const sve_source source = sve_recording_source(this->Files.get());
    this->Messages.Call(source.read, source.user_data, 0, &this->First);
    const sve_geometry& geometry = this->First.geometry;
    const bool loose =
        geometry.kind == SVE_CELLS && std::count(geometry.cell_types, geometry.cell_types + geometry.n_cells,
                                                 SVE_CELL_VERTEX) == geometry.n_cells;
    this->Grid.TakeReference(
        vtkDataObjectTypes::NewDataObject(loose ? "vtkPolyData" : sve::ClassFor(geometry)));
    sve::SetGeometry(geometry, this->Grid);
    this->Times.resize(source.n_frames);
    std::iota(this->Times.begin(), this->Times.end(), 0);
    // ParaView knows a frame by its time alone, and would show one of those that share it.
    const double* end = source.times ? source.times + source.n_frames : nullptr;
    this->TimesRepeat = std::adjacent_find(source.times, end, std::greater_equal<>()) != end;
    std::copy(source.times, this->TimesRepeat ? source.times : end, this->Times.begin());
  }

  sve::Context Messages;
  std::string Failure;
  sve::Handle<sve_recording, sve_recording_destroy> Files;
  sve::Data First; ///< Until a frame is asked for.
  vtkSmartPointer<vtkDataObject> Grid = vtkSmartPointer<vtkImageData>::New();
  std::vector<double> Times;
  bool TimesRepeat = false;
};

vtkSVEReader::vtkSVEReader(const char* tool)
{
  this->SetNumberOfInputPorts(0);
  this->SetTool(tool);
}

vtkSVEReader::~vtkSVEReader() = default;

bool vtkSVEReader::IsFor(const char* tool, const char* fileName)
{
  const char* chosen = sve_reader_for(fileName);
  return chosen && std::strcmp(chosen, tool) == 0;
}

void vtkSVEReader::SetFileName(const char* fileName)
{
  if (!fileName || this->FileNames != std::vector<std::string>{fileName})
  {
    this->RemoveAllFileNames();
    this->AddFileName(fileName);
  }
}

void vtkSVEReader::AddFileName(const char* fileName)
{
  if (fileName && *fileName)
  {
    this->FileNames.emplace_back(fileName);
    this->Modified();
  }
}

void vtkSVEReader::RemoveAllFileNames()
{
  this->FileNames.clear();
  this->Modified();
}

int vtkSVEReader::FillOutputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkDataObject::DATA_TYPE_NAME(), "vtkDataSet");
  return 1;
}

int vtkSVEReader::RequestDataObject(vtkInformation* request, vtkInformationVector** inputs,
                                    vtkInformationVector* outputs)
{
  this->Opened = std::make_unique<Recording>();
  try
  {
    this->Opened->Open(this->FileNames, this->GetSettings());
  }
  catch (const std::exception& error)
  {
    this->Opened->Failure = error.what();
  }
  this->SetOutputType(this->Opened->Grid->GetClassName());
  return this->Superclass::RequestDataObject(request, inputs, outputs);
}

int vtkSVEReader::RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  const std::vector<double>& times = this->Opened->Times;
  vtkDataObject* grid = this->Opened->Grid;
  vtkInformation* info = outputs->GetInformationObject(0);
  info->Remove(Pipeline::TIME_STEPS());
  info->Remove(Pipeline::TIME_RANGE());
  info->Remove(Pipeline::WHOLE_EXTENT());
  if (times.size() > 1)
  {
    const double range[2] = {times.front(), times.back()};
    info->Set(Pipeline::TIME_STEPS(), times.data(), static_cast<int>(times.size()));
    info->Set(Pipeline::TIME_RANGE(), range, 2);
  }
  if (grid->GetExtentType() == VTK_3D_EXTENT)
  {
    info->Set(Pipeline::WHOLE_EXTENT(), grid->GetInformation()->Get(vtkDataObject::DATA_EXTENT()), 6);
  }
  grid->CopyInformationToPipeline(info);
  return 1;
}

int vtkSVEReader::RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  Recording& recording = *this->Opened;
  if (!recording.Failure.empty())
  {
    throw sve::Error(recording.Failure);
  }
  const std::vector<double>& times = recording.Times;
  vtkInformation* info = outputs->GetInformationObject(0);
  int64_t index = 0;
  if (times.size() > 1 && info->Has(Pipeline::UPDATE_TIME_STEP()))
  {
    // The latest frame that is not later.
    const double time = sve_time_snap(static_cast<int64_t>(times.size()), times.data(),
                                      info->Get(Pipeline::UPDATE_TIME_STEP()));
    index = std::upper_bound(times.begin() + 1, times.end(), time) - times.begin() - 1;
  }
  for (int k = 0; const sve_warning* warning = sve_context_warning(recording.Messages, k); ++k)
  {
    this->WarnOnce(sve::Text(warning->code, warning->by_text ? warning->text : ""), warning->text);
  }
  if (recording.TimesRepeat)
  {
    this->WarnOnce(
        "times", "The times in the files do not rise, so the frames count 0, 1, 2. Set FrameInterval, in s.");
  }
  sve::Data frame = std::move(recording.First);
  if (index > 0 || !frame.release)
  {
    sve_data_release(&frame);
    const sve_source source = sve_recording_source(recording.Files.get());
    this->GetContext().Call(source.read, source.user_data, index, &frame);
  }
  const int* extent = info->Get(Pipeline::WHOLE_EXTENT());
  for (int a = 0; extent && a < 3; ++a)
  {
    if (frame.geometry.counts[a] != extent[2 * a + 1] + 1)
    {
      throw sve::Error("Frame ", index, " has another grid than the first. Open it by itself.");
    }
  }
  vtkDataObject* output = vtkDataObject::GetData(outputs);
  sve::Fill(frame, output);
  if (times.size() > 1)
  {
    output->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), times[index]);
  }
  return 1;
}
