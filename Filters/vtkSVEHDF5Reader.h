#ifndef vtkSVEHDF5Reader_h
#define vtkSVEHDF5Reader_h

#include "vtkSVEReader.h"

/** The tool FlowHDF5Reader: 4D flow from HDF5 with u, v, w, mask and dx. */
class VTKSVEFILTERS_EXPORT vtkSVEHDF5Reader : public vtkSVEReader
{
public:
  static vtkSVEHDF5Reader* New();
  vtkTypeMacro(vtkSVEHDF5Reader, vtkSVEReader);

  static int CanReadFile(const char* fileName) { return IsFor("FlowHDF5Reader", fileName); }

  sveSettingMacro(LengthUnit, int);
  sveSettingMacro(VelocityUnit, int);
  sveVectorSettingMacro(VoxelSize, double);

protected:
  vtkSVEHDF5Reader() : vtkSVEReader("FlowHDF5Reader") {}
};

#endif
