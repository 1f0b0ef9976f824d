#include "vtkSVENIfTIReader.h"

#include "Common/Error.h"
#include "Common/MakeArray.h"
#include "MRI/NIfTIFile.h"

#include <vtkMath.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>

#include <algorithm>
#include <cmath>

namespace
{
enum Axes
{
  Voxel,
  RAS,
  LPS
};

bool HaveSameVoxels(vtkImageData* a, vtkImageData* b)
{
  const int* size = a->GetDimensions();
  bool same = std::equal(size, size + 3, b->GetDimensions());
  for (const vtkIdType corner :
       {vtkIdType(0), vtkIdType(size[0]) - 1, vtkIdType(size[0]) * size[1] - 1, a->GetNumberOfPoints() - 1})
  {
    same = same && std::sqrt(vtkMath::Distance2BetweenPoints(a->GetPoint(corner), b->GetPoint(corner))) <
                       0.01 * a->GetSpacing()[0];
  }
  return same;
}

void TurnToWorld(const sve::NIfTIFile& file, int axes, double scale, std::vector<double>& velocity)
{
  if (axes < Voxel || axes > LPS)
  {
    throw sve::Error("ComponentAxes is ", axes, ". Choose from its list.");
  }
  double matrix[3][3];
  for (int c = 0; c < 3; ++c)
  {
    for (int a = 0; a < 3; ++a)
    {
      matrix[a][c] = scale * (axes == Voxel          ? file.VoxelAxis(c)[a]
                              : a != c               ? 0
                              : axes == LPS && a < 2 ? -1
                                                     : 1);
    }
  }
  for (size_t i = 0; i < velocity.size(); i += 3)
  {
    vtkMath::Multiply3x3(matrix, &velocity[i], &velocity[i]);
  }
}
} // namespace

vtkStandardNewMacro(vtkSVENIfTIReader);

vtkSVENIfTIReader::vtkSVENIfTIReader() = default;
vtkSVENIfTIReader::~vtkSVENIfTIReader() = default;

double vtkSVENIfTIReader::GetMetres(const sve::NIfTIFile& file) const
{
  return this->LengthUnit != -1 ? MetresIn(this->LengthUnit, "LengthUnit")
         : file.Metres > 0      ? file.Metres
                                : 1e-3;
}

vtkSmartPointer<vtkDataSet> vtkSVENIfTIReader::Open(std::vector<double>& times)
{
  if (this->FileName.empty() || (this->SecondComponentFile.empty() && !this->ThirdComponentFile.empty()))
  {
    throw sve::Error("A file is missing. Set FileName, and for one file a component also SecondComponentFile "
                     "and ThirdComponentFile.");
  }
  this->Files.clear();
  for (const std::string& path : {this->FileName, this->SecondComponentFile, this->ThirdComponentFile})
  {
    if (std::any_of(this->Files.begin(), this->Files.end(),
                    [&](const auto& file) { return file->Path == path; }))
    {
      throw sve::Error(path, " is given for two components. Give each its own file.");
    }
    if (!path.empty())
    {
      this->Files.push_back(std::make_unique<sve::NIfTIFile>(path, this->ComponentsOnFourthAxis));
    }
  }
  const sve::NIfTIFile& first = *this->Files[0];
  const vtkSmartPointer<vtkImageData> grid = first.Grid(this->GetMetres(first));
  for (const auto& file : this->Files)
  {
    if (file->Components > (this->Files.size() > 1 ? 1 : 3))
    {
      throw sve::Error(file->Path, " has ", file->Components,
                       " components. Give one file with 2 or 3, or a file "
                       "for each; if they are frames, switch ComponentsOnFourthAxis.");
    }
    if (file->Frames != first.Frames || !HaveSameVoxels(grid, file->Grid(this->GetMetres(*file))))
    {
      throw sve::Error(file->Path, " differs from ", first.Path,
                       " in its voxels or its number of frames. The components must come from one scan.");
    }
  }
  if (first.Components * this->Files.size() == 2 && grid->GetDimensions()[2] > 1)
  {
    throw sve::Error(first.Path, " is a volume, but there are only two components. Set ThirdComponentFile.");
  }
  const double interval = first.Interval * (first.Seconds > 0 ? first.Seconds : 1);
  times = EvenTimes(first.Frames, interval > 0 && std::isfinite(interval) ? interval : 1);
  return grid;
}

void vtkSVENIfTIReader::WarnOfAssumedUnits()
{
  const sve::NIfTIFile& file = *this->Files[0];
  if (this->LengthUnit == -1 && file.Metres == 0)
  {
    this->WarnOnce("length", file.Path + " states no length unit, so mm were assumed. Set LengthUnit.");
  }
  if (this->FrameInterval == 0 && file.Frames > 1 && !(file.Seconds > 0 && file.Interval > 0))
  {
    this->WarnOnce("time", sve::Text(file.Path, " gives the time between frames as ", file.Interval,
                                     file.Seconds > 0 ? "" : ", with no unit", ". Set FrameInterval, in s."));
  }
}

void vtkSVENIfTIReader::ReadFrame(size_t index, vtkDataSet* output)
{
  sve::NIfTIFile& first = *this->Files[0];
  const int components = first.Components * static_cast<int>(this->Files.size());
  const int stride = components > 1 ? 3 : 1;
  std::vector<double> values(stride * output->GetNumberOfPoints());
  for (int c = 0; c < components; ++c)
  {
    this->Files[c / first.Components]->Read(static_cast<int>(index), c % first.Components, stride,
                                            &values[c]);
  }
  if (components == 1)
  {
    output->GetPointData()->SetScalars(sve::MakeArray("Values", 1, values));
  }
  else
  {
    TurnToWorld(first, this->ComponentAxes, MetresIn(this->VelocityUnit, "VelocityUnit"), values);
    output->GetPointData()->SetVectors(sve::MakeArray("Velocity", 3, values));
  }
  this->WarnOfAssumedUnits();
}
