#ifndef vtkSVEPIVReader_h
#define vtkSVEPIVReader_h

#include "vtkSVEReader.h"

/** The tool PIVReader: the text exports of PIV programs. */
class VTKSVEFILTERS_EXPORT vtkSVEPIVReader : public vtkSVEReader
{
public:
  static vtkSVEPIVReader* New();
  vtkTypeMacro(vtkSVEPIVReader, vtkSVEReader);

  static int CanReadFile(const char* fileName);

  sveSettingMacro(WholeSeries, bool);
  sveSettingMacro(LengthUnit, int);
  sveSettingMacro(VelocityUnit, int);
  sveSettingMacro(PixelSize, double);
  sveSettingMacro(PulseGap, double);
  sveSettingMacro(FlipY, bool);
  sveSettingMacro(FlipV, bool);

  sveTextSettingMacro(XColumn);
  sveTextSettingMacro(YColumn);
  sveTextSettingMacro(ZColumn);
  sveTextSettingMacro(UColumn);
  sveTextSettingMacro(VColumn);
  sveTextSettingMacro(WColumn);
  sveTextSettingMacro(FlagColumn);
  sveTextSettingMacro(UncertaintyColumns);
  sveSettingMacro(FlagMeaning, int);
  sveSettingMacro(ZeroVectors, int);
  sveSettingMacro(ScatteredPoints, bool);

  sveSettingMacro(LargestHole, int);
  sveSettingMacro(MedianTest, bool);
  sveSettingMacro(MedianThreshold, double);
  sveSettingMacro(MedianNoise, double);

protected:
  vtkSVEPIVReader() : vtkSVEReader("PIVReader") {}
};

#endif
