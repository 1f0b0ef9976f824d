#ifndef vtkSVEHDF5Reader_h
#define vtkSVEHDF5Reader_h

#include "vtkSVEReader.h"

/** Reads 4D flow from HDF5 with u, v, w, mask and dx. Plugin/xml/FlowHDF5Reader.xml describes the properties.
 */
class VTKSVEFILTERS_EXPORT vtkSVEHDF5Reader : public vtkSVEReader
{
public:
  static vtkSVEHDF5Reader* New();
  vtkTypeMacro(vtkSVEHDF5Reader, vtkSVEReader);

  static int CanReadFile(const char* fileName);
  vtkSetStdStringFromCharMacro(FileName);

  vtkSetMacro(LengthUnit, int);   ///< m, cm, mm, um.
  vtkSetMacro(VelocityUnit, int); ///< m/s, cm/s, mm/s.
  vtkSetVector3Macro(VoxelSize, double);

protected:
  vtkSVEHDF5Reader() = default;

  vtkSmartPointer<vtkDataSet> Open(std::vector<double>& times) override;
  void ReadFrame(size_t index, vtkDataSet* output) override;

private:
  vtkSVEHDF5Reader(const vtkSVEHDF5Reader&) = delete;
  void operator=(const vtkSVEHDF5Reader&) = delete;

  std::string FileName;
  int LengthUnit = 2, VelocityUnit = 0;
  double VoxelSize[3] = {0, 0, 0};
};

#endif
