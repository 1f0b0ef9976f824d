#ifndef vtkSVENIfTIReader_h
#define vtkSVENIfTIReader_h

#include "vtkSVEReader.h"

/** The tool FlowNIfTIReader: 4D-flow velocity, or a mask, from NIfTI. */
class VTKSVEFILTERS_EXPORT vtkSVENIfTIReader : public vtkSVEReader
{
public:
  static vtkSVENIfTIReader* New();
  vtkTypeMacro(vtkSVENIfTIReader, vtkSVEReader);

  static int CanReadFile(const char* fileName) { return IsFor("FlowNIfTIReader", fileName); }

  sveTextSettingMacro(SecondComponentFile);
  sveTextSettingMacro(ThirdComponentFile);
  sveSettingMacro(ComponentAxes, int);
  sveSettingMacro(VelocityUnit, int);
  sveSettingMacro(LengthUnit, int);
  sveSettingMacro(ComponentsOnFourthAxis, bool);

protected:
  vtkSVENIfTIReader() : vtkSVEReader("FlowNIfTIReader") {}
};

#endif
