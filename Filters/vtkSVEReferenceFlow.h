#ifndef vtkSVEReferenceFlow_h
#define vtkSVEReferenceFlow_h

#include "vtkSVEFilter.h"

/** A flow with its exact pressure and stress, in SI. */
class VTKSVEFILTERS_EXPORT vtkSVEReferenceFlow : public vtkSVEFilter
{
public:
  static vtkSVEReferenceFlow* New();
  vtkTypeMacro(vtkSVEReferenceFlow, vtkSVEFilter);

  enum Grids
  {
    IMAGE = 0,
    MESH
  };
  enum Samplings
  {
    POINTS = 0,
    VOXEL_MEANS
  };

  sveSettingMacro(Flow, int); ///< An sve_reference_flow_kind.
  sveSettingMacro(Dimension, int);
  sveSettingMacro(Grid, int);
  sveSettingMacro(Sampling, int);
  sveSettingMacro(Resolution, int);
  sveSettingMacro(Length, double);
  sveSettingMacro(AspectRatio, double);
  sveVectorSettingMacro(Axis, double);
  sveSettingMacro(Speed, double);
  sveSettingMacro(Density, double);
  sveSettingMacro(Viscosity, double);
  sveSettingMacro(Period, double);
  sveSettingMacro(NumberOfFrames, int);

protected:
  vtkSVEReferenceFlow();

  int FillOutputPortInformation(int, vtkInformation* info) override;
  int RequestDataObject(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;
  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;
};

#endif
