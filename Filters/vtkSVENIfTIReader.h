#ifndef vtkSVENIfTIReader_h
#define vtkSVENIfTIReader_h

#include "vtkSVEReader.h"

namespace sve
{
class NIfTIFile;
}

/** Reads 4D-flow velocity, or a mask, from NIfTI. Plugin/xml/FlowNIfTIReader.xml describes the properties. */
class VTKSVEFILTERS_EXPORT vtkSVENIfTIReader : public vtkSVEReader
{
public:
  static vtkSVENIfTIReader* New();
  vtkTypeMacro(vtkSVENIfTIReader, vtkSVEReader);

  vtkSetStdStringFromCharMacro(FileName);
  vtkSetStdStringFromCharMacro(SecondComponentFile);
  vtkSetStdStringFromCharMacro(ThirdComponentFile);

  vtkSetMacro(ComponentAxes, int); ///< The voxel axes, the world's (RAS), or DICOM's (LPS).
  vtkSetMacro(VelocityUnit, int);  ///< m/s, cm/s, mm/s.
  vtkSetMacro(LengthUnit, int);    ///< -1 for the file's, m, cm, mm, um.
  vtkSetMacro(ComponentsOnFourthAxis, bool);

protected:
  vtkSVENIfTIReader();
  ~vtkSVENIfTIReader() override;

  vtkSmartPointer<vtkDataSet> Open(std::vector<double>& times) override;
  void ReadFrame(size_t index, vtkDataSet* output) override;

private:
  vtkSVENIfTIReader(const vtkSVENIfTIReader&) = delete;
  void operator=(const vtkSVENIfTIReader&) = delete;

  double GetMetres(const sve::NIfTIFile& file) const;
  void WarnOfAssumedUnits();

  std::string FileName, SecondComponentFile, ThirdComponentFile;
  int ComponentAxes = 0, VelocityUnit = 0, LengthUnit = -1;
  bool ComponentsOnFourthAxis = false;

  std::vector<std::unique_ptr<sve::NIfTIFile>> Files;
};

#endif
