// The fluid of a user's data as an sve_mesh, and the way of values to it and back.
#ifndef sve_Domain_h
#define sve_Domain_h

#include "Domain/Input.h"

#include <vtkSmartPointer.h>

#include <array>
#include <memory>

class vtkDoubleArray;
class vtkPolyData;

namespace sve
{
/// How values turn between world axes and the d axes of the mesh.
enum class Quantity
{
  Scalar,         ///< Not at all; any number of components.
  Vector,         ///< d in the mesh; 3 in the world (Gather also takes 2).
  Tensor,         ///< d * d in the mesh; 9 in the world, by rows (Gather also takes 6).
  SymmetricTensor ///< d * d in the mesh; 6 in the world: XX YY ZZ XY YZ XZ (Gather also takes 9).
};

/// A result on the mesh's cells and points.
struct MeshField
{
  Quantity Kind = Quantity::Scalar;
  const double* Cells = nullptr;
  const double* Points = nullptr; ///< Read only if Domain::NeedsPointValues().
  double Factor = 1;              ///< Multiplies every value, for units.
  /// For a tensor in 2D: its out-of-plane normal entry is NormalFactor times these scalars (and
  /// times Factor); 0 without them.
  const double* NormalCells = nullptr;
  const double* NormalPoints = nullptr;
  double NormalFactor = 1;
  int Components = 1; ///< Of a Scalar.
};

/// For a part of a mesh, which must be treated as the whole is: see sve_import_options.
struct DomainLimits
{
  bool NeverFlatten = false;
  bool NeverLattice = false;
};

/// Immutable. It keeps no VTK object, and serves any input of the same fingerprint. Every failure
/// throws sve::Error. World positions are in the user's length unit; the mesh's are lengthFactor
/// times as large, and in a frame of its own, which is orthonormal but may be mirrored.
class Domain
{
public:
  /// `location` is that of the velocity, and `fluid` has a flag for each such entry, or is empty
  /// for all. Entries that are not Input::Visible() are never fluid.
  static std::shared_ptr<const Domain> Build(const Input& input, sve_location location,
                                             const std::vector<uint8_t>& fluid, double lengthFactor = 1,
                                             DomainLimits limits = {});
  ~Domain();

  const sve_mesh* Mesh() const;
  int Dimension() const { return sve_mesh_dimension(this->Mesh()); }
  /// Where on the mesh the velocity's samples lie.
  sve_location Location() const;
  /// Doubts and repairs that the user should hear of once.
  const std::vector<std::string>& Warnings() const;

  /// A point or cell field, times `factor`, on the mesh's cells or points. Only fluid entries are
  /// read, and a NaN among them stays NaN.
  std::vector<double> Gather(const Field& field, Quantity kind, sve_location target, double factor = 1) const;
  /// The same at Location().
  std::vector<double> Gather(const Field& field, Quantity kind, double factor = 1) const
  {
    return this->Gather(field, kind, this->Location(), factor);
  }
  /// A scalar that lies where the velocity does, at every box of the mesh's grid, fluid or not (NaN
  /// where the input has none). Empty unless the mesh is a grid with samples at its cells.
  std::vector<double> GatherGrid(const Field& scalar) const;

  /// False where the user's points are the mesh's cells, as in an image with point data.
  bool NeedsPointValues() const;
  /// A result on all the user's points or cells, in world axes; NaN outside the fluid.
  vtkSmartPointer<vtkDoubleArray> Scatter(const MeshField& field, sve_location target) const;
  /// Adds it as a point and a cell array to `output`, which came from CopyForResults().
  void Scatter(const MeshField& field, const std::string& name, vtkDataObject* output) const;

  /// A mesh position or vector has d components; the others are not read, and returned as 0.
  using Triple = std::array<double, 3>;
  Triple PositionToMesh(const double* world) const;
  Triple PositionToWorld(const double* mesh) const;
  Triple VectorToMesh(const double* world) const;
  Triple VectorToWorld(const double* mesh) const;
  /// Mesh axis 0, 1 or 2 in the world; in 2D, axis 2 is the plane's normal.
  Triple Axis(int axis) const;
  /// If so, a cross product taken in the mesh changes its sign in the world. Never in 2D.
  bool IsMirrored() const;

  /// Cell i is faces[i]: a polygon whose normal leaves the fluid, or a line in 2D.
  /// `meshPoints`, if given, receives the mesh's index of each point of the surface.
  vtkSmartPointer<vtkPolyData> Surface(const std::vector<int64_t>& faces,
                                       std::vector<int64_t>* meshPoints = nullptr) const;
  /// The same for all boundary faces.
  vtkSmartPointer<vtkPolyData> Boundary(std::vector<int64_t>* meshPoints = nullptr) const;

private:
  Domain();
  struct State;
  std::unique_ptr<State> Self;
};
} // namespace sve

#endif
