#include "MRI/NIfTIFile.h"

#include "Common/Error.h"

#include <vtkCallbackCommand.h>
#include <vtkDataArray.h>
#include <vtkExecutive.h>
#include <vtkMath.h>
#include <vtkMatrix4x4.h>
#include <vtkNIFTIImageHeader.h>
#include <vtkPointData.h>
#include <vtksys/SystemTools.hxx>

#include <cmath>

namespace sve
{
namespace
{
/** A damaged header must not make the reader ask for more memory than the file can fill. */
void CheckSize(const std::string& path, vtkNIFTIImageHeader* header)
{
  double bytes = header->GetBitPix() / 8.0;
  for (int axis = 1; axis <= std::min<vtkTypeInt64>(header->GetDim(0), 7); ++axis)
  {
    const vtkTypeInt64 size = header->GetDim(axis);
    if (size < 1 || size > VTK_INT_MAX || (axis > 5 && size > 1))
    {
      throw Error(path, ": axis ", axis, " has ", size,
                  " entries. Expected are x, y, z, time and components.");
    }
    bytes *= static_cast<double>(size);
  }
  constexpr double bestCompression = 1032;
  const std::string extension =
      vtksys::SystemTools::LowerCase(vtksys::SystemTools::GetFilenameLastExtension(path));
  const auto length = static_cast<double>(vtksys::SystemTools::FileLength(path));
  if (bytes > length * (extension == ".gz" ? bestCompression : 1))
  {
    throw Error(path, ": the header announces ", bytes, " bytes of voxels, but the file has ", length,
                ". It is truncated: copy or convert it again.");
  }
}
} // namespace

NIfTIFile::NIfTIFile(const std::string& path, bool componentsFirst)
    : Path(path), ComponentsFirst(componentsFirst)
{
  if (!vtksys::SystemTools::FileExists(path, true) || !this->Reader->CanReadFile(path.c_str()))
  {
    throw Error(path, ": there is no such file, or it is not NIfTI. Give a .nii or .nii.gz file.");
  }
  this->Reader->SetFileName(path.c_str());
  this->Reader->TimeAsVectorOn();
  this->Run([](vtkNIFTIImageReader* reader) { reader->UpdateInformation(); });
  vtkNIFTIImageHeader* header = this->Reader->GetNIFTIHeader();
  CheckSize(path, header);
  const auto size = [&](int axis)
  { return header->GetDim(0) < axis ? 1 : static_cast<int>(header->GetDim(axis)); };
  this->Frames = size(componentsFirst ? 5 : 4);
  this->Components = size(componentsFirst ? 4 : 5);
  if (this->Reader->GetNumberOfScalarComponents() != static_cast<int64_t>(this->Frames) * this->Components)
  {
    throw Error(
        path, ": the voxels are complex numbers or colours. Save the phase or the velocity as real numbers.");
  }
  constexpr double sizes[8] = {0, 1, 1e-3, 1e-6}; // By NIfTI's codes, for lengths and times alike.
  this->Metres = sizes[header->GetXYZTUnits() & 7];
  this->Seconds = sizes[header->GetXYZTUnits() >> 3 & 7];
  this->Interval = header->GetPixDim(componentsFirst ? 5 : 4);
}

void NIfTIFile::Run(void (*pass)(vtkNIFTIImageReader*))
{
  std::string failure;
  vtkNew<vtkCallbackCommand> note;
  note->SetClientData(&failure);
  note->SetCallback(
      [](vtkObject*, unsigned long, void* first, void* text)
      {
        auto& kept = *static_cast<std::string*>(first);
        kept = kept.empty() ? static_cast<const char*>(text) : kept;
      });
  this->Reader->AddObserver(vtkCommand::ErrorEvent, note);
  this->Reader->GetExecutive()->AddObserver(vtkCommand::ErrorEvent, note);
  pass(this->Reader);
  this->Reader->RemoveObserver(note);
  this->Reader->GetExecutive()->RemoveObserver(note);
  if (!failure.empty() || this->Reader->GetErrorCode())
  {
    this->Reader->Modified(); // So that a second attempt fails too.
    const size_t start = failure.find("): ");
    throw Error(this->Path, ": the file is truncated or damaged. ",
                start == failure.npos ? "" : failure.substr(start + 3));
  }
}

std::array<double, 3> NIfTIFile::AffineColumn(int column) const
{
  vtkMatrix4x4* matrix =
      this->Reader->GetSFormMatrix() ? this->Reader->GetSFormMatrix() : this->Reader->GetQFormMatrix();
  const double step = column < 3 ? this->Reader->GetDataSpacing()[column] : 1;
  std::array<double, 3> values;
  for (int row = 0; row < 3; ++row)
  {
    values[row] = step * (matrix ? matrix->GetElement(row, column) : row == column);
  }
  return values;
}

std::array<double, 3> NIfTIFile::VoxelAxis(int axis) const
{
  std::array<double, 3> direction = this->AffineColumn(axis);
  vtkMath::Normalize(direction.data());
  // Where qfac is -1 VTK stores the slices last to first.
  vtkMath::MultiplyScalar(direction.data(), axis == 2 && this->Reader->GetQFac() < 0 ? -1 : 1);
  return direction;
}

vtkSmartPointer<vtkImageData> NIfTIFile::Grid(double metres) const
{
  double spacing[3], direction[3][3], axes[3][3], origin[3];
  for (int a = 0; a < 3; ++a)
  {
    std::copy_n(this->AffineColumn(a).data(), 3, axes[a]);
    spacing[a] = metres * vtkMath::Normalize(axes[a]);
    origin[a] = metres * this->AffineColumn(3)[a];
  }
  for (int a = 0; a < 3; ++a)
  {
    if (!(spacing[a] > 0 && std::isfinite(spacing[a] + origin[a]) &&
          std::abs(vtkMath::Dot(axes[a], axes[(a + 1) % 3])) < 1e-3))
    {
      throw Error(this->Path,
                  ": the affine is sheared or singular. Resample the image onto rectangular voxels.");
    }
  }
  vtkMath::Transpose3x3(axes, direction);
  auto image = vtkSmartPointer<vtkImageData>::New();
  image->SetExtent(this->Reader->GetDataExtent());
  image->SetSpacing(spacing);
  image->SetOrigin(origin);
  image->SetDirectionMatrix(direction[0]);
  return image;
}

void NIfTIFile::Read(int frame, int component, int stride, double* values)
{
  this->Run([](vtkNIFTIImageReader* reader) { reader->Update(); });
  vtkDataArray* stored = this->Reader->GetOutput()->GetPointData()->GetScalars();
  // VTK interleaves the volumes with the fifth axis running faster than the fourth.
  const int volume =
      this->ComponentsFirst ? component * this->Frames + frame : frame * this->Components + component;
  const bool scaled = std::isfinite(this->Reader->GetRescaleSlope()) && this->Reader->GetRescaleSlope() != 0;
  const double slope = scaled ? this->Reader->GetRescaleSlope() : 1;
  const double intercept =
      scaled && std::isfinite(this->Reader->GetRescaleIntercept()) ? this->Reader->GetRescaleIntercept() : 0;
  for (vtkIdType i = 0; i < stored->GetNumberOfTuples(); ++i)
  {
    values[stride * i] = slope * stored->GetComponent(i, volume) + intercept;
  }
}

} // namespace sve
