#ifndef vtkSVEReferenceFlow_h
#define vtkSVEReferenceFlow_h

#include "vtkSVEFilter.h"

#include <vector>

namespace sve
{
struct ReferenceGrid;
}

/** A flow with its exact pressure and stress, in SI. Plugin/xml/ReferenceFlow.xml describes the properties.
 */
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

  vtkSetMacro(Flow, int); ///< An sve_reference_flow_kind.
  vtkSetMacro(Dimension, int);
  vtkSetMacro(Grid, int);
  vtkSetMacro(Sampling, int);
  vtkSetMacro(Resolution, int);
  vtkSetMacro(Length, double);
  vtkSetMacro(AspectRatio, double);
  vtkSetVector3Macro(Axis, double);
  vtkSetMacro(Speed, double);
  vtkSetMacro(Density, double);
  vtkSetMacro(Viscosity, double);
  vtkSetMacro(Period, double);
  vtkSetMacro(NumberOfFrames, int);

protected:
  vtkSVEReferenceFlow();

  int FillOutputPortInformation(int, vtkInformation* info) override;
  int RequestDataObject(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;
  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;

private:
  sve::ReferenceGrid CheckedGrid();
  std::vector<double> Times() const;

  int Flow = 0;
  int Dimension = 2;
  int Grid = IMAGE;
  int Sampling = POINTS;
  int Resolution = 32;
  double Length = 0.01;
  double AspectRatio = 3;
  double Axis[3] = {1, 0, 0};
  double Speed = 0.004;
  double Density = 1000;
  double Viscosity = 0.001;
  double Period = 10;
  int NumberOfFrames = 20;
};

#endif
