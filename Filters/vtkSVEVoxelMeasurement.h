#ifndef vtkSVEVoxelMeasurement_h
#define vtkSVEVoxelMeasurement_h

#include "vtkSVEFlowFilter.h"

#include <vector>

/**
 * What a scanner would see of a velocity field; or, with a mesh on the second port, the field on that mesh
 * that a scan came from. Plugin/xml/VoxelMeasurement.xml describes the properties.
 */
class VTKSVEFILTERS_EXPORT vtkSVEVoxelMeasurement : public vtkSVEFlowFilter
{
public:
  static vtkSVEVoxelMeasurement* New();
  vtkTypeMacro(vtkSVEVoxelMeasurement, vtkSVEFlowFilter);

  enum Outputs
  {
    VOXEL_MEANS = 0,
    PROJECTION,
    SAMPLES
  };
  enum NoiseModels
  {
    DEVIATION = 0,
    PHASE_CONTRAST,
    PAPER
  };

  vtkSetMacro(OutputMode, int);
  vtkSetMacro(Average, int); ///< Over the voxel's fluid, or over all of it.
  vtkSetVector3Macro(VoxelEdges, double);
  vtkSetMacro(UseVoxelOrigin, bool);
  vtkSetVector3Macro(VoxelOrigin, double);
  vtkSetVector3Macro(VoxelCounts, int);
  vtkSetMacro(NoiseModel, int);
  vtkSetMacro(NoiseLevel, double);
  vtkSetMacro(VENC, double);
  vtkSetMacro(SNR, double);
  vtkSetMacro(Seed, int);
  vtkSetMacro(NoSlip, bool);
  vtkSetMacro(LengthScale, double);

protected:
  vtkSVEVoxelMeasurement();
  ~vtkSVEVoxelMeasurement() override;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int FillOutputPortInformation(int, vtkInformation* info) override;
  int RequestDataObject(vtkInformation*, vtkInformationVector** inputs,
                        vtkInformationVector* outputs) override;
  int RequestInformation(vtkInformation*, vtkInformationVector** inputs,
                         vtkInformationVector* outputs) override;
  void Execute(sve::Series& series, vtkInformationVector** inputs, vtkInformationVector* outputs) override;

private:
  struct Cache;
  bool GivesImage() { return this->OutputMode == VOXEL_MEANS && this->GetNumberOfInputConnections(1) == 0; }
  double Deviation() const;
  void AddNoise(sve::Series& series, std::vector<double>& velocity) const;
  void PlanGrid(sve::Series& series);
  std::vector<double> Measure(sve::Series& series);
  void WriteImage(sve::Series& series, vtkDataObject* output);
  void WriteProjection(sve::Series& series, vtkDataObject* output);
  void WriteSamples(sve::Series& series, vtkDataObject* output);
  void WriteReconstruction(sve::Series& series, vtkDataObject* mesh, vtkDataObject* output);

  int OutputMode = VOXEL_MEANS;
  int Average = 0;
  double VoxelEdges[3] = {0, 0, 0};
  bool UseVoxelOrigin = false;
  double VoxelOrigin[3] = {0, 0, 0};
  int VoxelCounts[3] = {0, 0, 0};
  int NoiseModel = DEVIATION;
  double NoiseLevel = 0;
  double VENC = 1.5;
  double SNR = 10;
  int Seed = 0;
  bool NoSlip = false;
  double LengthScale = 0;

  bool OnlyPlanning = false;
  std::unique_ptr<Cache> Kept;
};

#endif
