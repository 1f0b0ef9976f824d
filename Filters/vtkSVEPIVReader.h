#ifndef vtkSVEPIVReader_h
#define vtkSVEPIVReader_h

#include "vtkSVEReader.h"

// VTK's wrapper cannot parse a nested namespace definition.
namespace sve
{
namespace piv
{
class Grid;
struct Options;
} // namespace piv
} // namespace sve

/** Reads the text exports of PIV programs. Plugin/xml/PIVReader.xml describes the properties. */
class VTKSVEFILTERS_EXPORT vtkSVEPIVReader : public vtkSVEReader
{
public:
  static vtkSVEPIVReader* New();
  vtkTypeMacro(vtkSVEPIVReader, vtkSVEReader);

  static int CanReadFile(const char* fileName);
  void AddFileName(const char* fileName);
  void RemoveAllFileNames();
  vtkSetMacro(WholeSeries, bool);

  vtkSetMacro(LengthUnit, int);   ///< From the file, m, cm, mm, um, px.
  vtkSetMacro(VelocityUnit, int); ///< From the file, m/s, cm/s, mm/s, um/s, px/s, px/frame.
  vtkSetMacro(PixelSize, double);
  vtkSetMacro(PulseGap, double);
  vtkSetMacro(FlipY, bool);
  vtkSetMacro(FlipV, bool);

  void SetXColumn(const char* choice) { this->SetColumn(0, choice); }
  void SetYColumn(const char* choice) { this->SetColumn(1, choice); }
  void SetZColumn(const char* choice) { this->SetColumn(2, choice); }
  void SetUColumn(const char* choice) { this->SetColumn(3, choice); }
  void SetVColumn(const char* choice) { this->SetColumn(4, choice); }
  void SetWColumn(const char* choice) { this->SetColumn(5, choice); }
  void SetFlagColumn(const char* choice) { this->SetColumn(6, choice); }
  vtkSetMacro(FlagMeaning, int); ///< Automatic, or valid where zero, non-zero, positive.
  vtkSetMacro(ZeroVectors, int); ///< Automatic, valid, invalid.
  vtkSetMacro(ScatteredPoints, bool);

  vtkSetMacro(LargestHole, int);
  vtkSetMacro(MedianTest, bool);
  vtkSetMacro(MedianThreshold, double);
  vtkSetMacro(MedianNoise, double);

protected:
  vtkSVEPIVReader();
  ~vtkSVEPIVReader() override;

  vtkSmartPointer<vtkDataSet> Open(std::vector<double>& times) override;
  void ReadFrame(size_t index, vtkDataSet* output) override;

private:
  vtkSVEPIVReader(const vtkSVEPIVReader&) = delete;
  void operator=(const vtkSVEPIVReader&) = delete;

  void SetColumn(int role, const char* choice);
  sve::piv::Options GetOptions() const;

  std::vector<std::string> FileNames;
  bool WholeSeries = false;
  int LengthUnit = 0, VelocityUnit = 0;
  double PixelSize = 0, PulseGap = 0;
  bool FlipY = false, FlipV = false;
  std::map<int, std::string> Columns;
  int FlagMeaning = 0, ZeroVectors = 0;
  bool ScatteredPoints = false;
  int LargestHole = 4;
  bool MedianTest = false;
  double MedianThreshold = 2, MedianNoise = 0;

  std::vector<std::string> Series;
  std::unique_ptr<sve::piv::Grid> Lines;
};

#endif
