#ifndef vtkSVEVoxelMeasurement_h
#define vtkSVEVoxelMeasurement_h

#include "vtkSVEFlowFilter.h"

/**
 * What a scanner would see of a velocity field; or, with a mesh on the second port, the field on that mesh
 * that a scan came from.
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

  void SetOutputMode(int mode) { this->SetTyped("Output", {1.0 * mode}); }
  sveSettingMacro(Average, int); ///< Over the voxel's fluid, or over all of it.
  void SetVoxelEdges(double x, double y, double z) { this->SetVoxelSize(x, y, z); }
  void SetVoxelEdges(const double edges[3]) { this->SetVoxelSize(edges); }
  sveSettingMacro(UseVoxelOrigin, bool);
  sveVectorSettingMacro(VoxelOrigin, double);
  sveVectorSettingMacro(VoxelCounts, int);
  sveSettingMacro(NoiseModel, int);
  sveSettingMacro(NoiseLevel, double);
  sveSettingMacro(VENC, double);
  sveSettingMacro(SNR, double);
  sveSettingMacro(Seed, int);
  sveSettingMacro(NoSlip, bool);
  sveSettingMacro(LengthScale, double);

protected:
  vtkSVEVoxelMeasurement();

  int FillOutputPortInformation(int, vtkInformation* info) override;
  int RequestDataObject(vtkInformation*, vtkInformationVector** inputs,
                        vtkInformationVector* outputs) override;
  int RequestInformation(vtkInformation*, vtkInformationVector** inputs,
                         vtkInformationVector* outputs) override;
  void Execute(const sve::Job& job, vtkDataObject* output) override;

private:
  bool GivesImage()
  {
    return this->GetSettingNumber("Output") == VOXEL_MEANS && this->GetNumberOfInputConnections(1) == 0;
  }

  vtkImageData* Planned = nullptr; ///< If set, an execution only gives it the grid.
};

#endif
