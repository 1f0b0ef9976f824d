#ifndef vtkSVEWallShearStress_h
#define vtkSVEWallShearStress_h

#include "vtkSVEFlowFilter.h"

namespace sve
{
class WallSeries;
}

/**
 * The wall of the fluid, with its shear stress and the time averages TAWSS, OSI, RRT and ECAP.
 * The optional second input is the wall's surface.
 */
class VTKSVEFILTERS_EXPORT vtkSVEWallShearStress : public vtkSVEFlowFilter
{
public:
  static vtkSVEWallShearStress* New();
  vtkTypeMacro(vtkSVEWallShearStress, vtkSVEFlowFilter);

  enum Methods
  {
    VELOCITY_FIT = 0,
    RECOVERED_TRACTION
  };
  vtkSetMacro(Method, int);
  vtkGetMacro(Method, int);

  /** Automatic, Point Samples, Voxel Means. */
  vtkSetMacro(Sampling, int);
  vtkGetMacro(Sampling, int);

  /** Automatic, At Rest, Moving. */
  vtkSetMacro(WallMotion, int);
  vtkGetMacro(WallMotion, int);

protected:
  vtkSVEWallShearStress();
  ~vtkSVEWallShearStress() override;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  void Execute(sve::Series& series, vtkInformationVector** inputs, vtkInformationVector* outputs) override;

private:
  vtkSVEWallShearStress(const vtkSVEWallShearStress&) = delete;
  void operator=(const vtkSVEWallShearStress&) = delete;

  int Method = VELOCITY_FIT;
  int Sampling = 0;
  int WallMotion = 0;
  std::unique_ptr<sve::WallSeries> Walls;
};

#endif
