// One NIfTI file in memory, with its affine as the geometry of an image.
#ifndef sveNIfTIFile_h
#define sveNIfTIFile_h

#include <vtkImageData.h>
#include <vtkNIFTIImageReader.h>
#include <vtkNew.h>

#include <array>
#include <string>

namespace sve
{

class NIfTIFile
{
public:
  /** Reads the header. With `componentsFirst`, the fourth axis counts components and the fifth frames. */
  NIfTIFile(const std::string& path, bool componentsFirst);

  /** The voxels' centres in the file's world, times `metres`. Throws if the affine has shear. */
  vtkSmartPointer<vtkImageData> Grid(double metres) const;
  /** The unit vector in the world along which the file's index i, j or k rises. */
  std::array<double, 3> VoxelAxis(int axis) const;
  /** Writes one volume, with slope and intercept applied, to every `stride`th place. */
  void Read(int frame, int component, int stride, double* values);

  std::string Path;
  int Frames = 1, Components = 1;
  double Metres = 0, Seconds = 0; ///< The size of the units; 0 if the file does not state them.
  double Interval = 0;            ///< In the file's unit.

private:
  /** Runs one of the reader's passes, and throws what it reports. */
  void Run(void (*pass)(vtkNIFTIImageReader*));
  /** Column 0 to 2 of the affine is a step of the image's index, column 3 its origin. */
  std::array<double, 3> AffineColumn(int column) const;

  vtkNew<vtkNIFTIImageReader> Reader;
  bool ComponentsFirst;
};

} // namespace sve

#endif
