#include "Parallel/Paste.h"

#include "Common/Error.h"
#include "Convert/Leaves.h"

#include <vtkDataSetAttributes.h>
#include <vtkDoubleArray.h>
#include <vtkIdList.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkRectilinearGrid.h>
#include <vtkStructuredGrid.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>

namespace sve
{
namespace
{
constexpr unsigned char Duplicate = vtkDataSetAttributes::DUPLICATECELL; // The same bit marks points.

/** The points or cells of an extent, as ranges of indices. */
struct Box
{
  Box(const Extent& extent, sve_location location)
  {
    for (size_t j = 0; j < 3; ++j)
    {
      this->First[j] = extent[2 * j];
      this->End[j] = std::max(extent[2 * j + 1] + (location == SVE_AT_POINTS), this->First[j] + 1);
    }
  }
  vtkIdType Index(int i, int j, int k) const
  {
    const vtkIdType row =
        vtkIdType(k - this->First[2]) * (this->End[1] - this->First[1]) + j - this->First[1];
    return row * (this->End[0] - this->First[0]) + i - this->First[0];
  }
  int First[3], End[3];
};

/** For each piece, the entries to copy and where to. */
struct Moves
{
  vtkNew<vtkIdList> From, To;
};

enum Coverage : uint8_t
{
  UNCOVERED,
  BY_GHOST,
  COVERED
};

void FindMoves(vtkDataSet* piece, const Box& target, sve_location location, std::vector<Coverage>& coverage,
               Moves& moves)
{
  const Box source(ExtentOf(piece), location);
  vtkUnsignedCharArray* ghosts = piece->GetGhostArray(location == SVE_AT_POINTS ? 0 : 1);
  const auto first = [&](int j) { return std::max(source.First[j], target.First[j]); };
  const auto end = [&](int j) { return std::min(source.End[j], target.End[j]); };
  for (int k = first(2); k < end(2); ++k)
  {
    for (int j = first(1); j < end(1); ++j)
    {
      for (int i = first(0); i < end(0); ++i)
      {
        const vtkIdType from = source.Index(i, j, k), to = target.Index(i, j, k);
        const Coverage offered = ghosts && ghosts->GetValue(from) & Duplicate ? BY_GHOST : COVERED;
        if (offered > coverage[to])
        {
          coverage[to] = offered;
          moves.From->InsertNextId(from);
          moves.To->InsertNextId(to);
        }
      }
    }
  }
}

/** Null unless every piece has the array. */
template <typename Getter>
vtkSmartPointer<vtkAbstractArray> PasteArray(const std::vector<vtkDataSet*>& pieces,
                                             const std::vector<Moves>& moves, vtkIdType count, Getter get)
{
  vtkAbstractArray* model = get(pieces[0]);
  const auto fits = [&](vtkDataSet* piece)
  { return get(piece) && get(piece)->GetNumberOfComponents() == model->GetNumberOfComponents(); };
  if (!std::all_of(pieces.begin(), pieces.end(), fits))
  {
    return nullptr;
  }
  auto array = vtk::TakeSmartPointer(model->NewInstance());
  array->SetName(model->GetName());
  array->SetNumberOfComponents(model->GetNumberOfComponents());
  array->CopyComponentNames(model);
  if (!array->SetNumberOfValues(count * model->GetNumberOfComponents()))
  {
    throw std::bad_alloc();
  }
  if (auto* numbers = vtkDataArray::SafeDownCast(array))
  {
    numbers->Fill(0);
  }
  for (size_t p = 0; p < pieces.size(); ++p)
  {
    array->InsertTuples(moves[p].To, moves[p].From, get(pieces[p]));
  }
  return array;
}

void PasteBlanking(const std::vector<vtkDataSet*>& pieces, const std::vector<Moves>& moves, vtkIdType count,
                   int keptBits, sve_location location, vtkDataSet* whole)
{
  const int hidden = location == SVE_AT_POINTS ? int(vtkDataSetAttributes::HIDDENPOINT)
                                               : int(vtkDataSetAttributes::HIDDENCELL);
  vtkNew<vtkUnsignedCharArray> flags;
  flags->SetName(vtkDataSetAttributes::GhostArrayName());
  flags->SetNumberOfValues(count);
  std::fill(flags->Begin(), flags->End(), hidden);
  for (size_t p = 0; p < pieces.size(); ++p)
  {
    vtkUnsignedCharArray* ghosts = pieces[p]->GetGhostArray(location == SVE_AT_POINTS ? 0 : 1);
    for (vtkIdType k = 0; k < moves[p].To->GetNumberOfIds(); ++k)
    {
      flags->SetValue(moves[p].To->GetId(k),
                      ghosts ? ghosts->GetValue(moves[p].From->GetId(k)) & keptBits : 0);
    }
  }
  if (std::any_of(flags->Begin(), flags->End(), [](unsigned char flag) { return flag != 0; }))
  {
    Attributes(whole, location)->AddArray(flags);
  }
}

void PasteEntries(const std::vector<vtkDataSet*>& pieces, int keptBits, sve_location location,
                  vtkDataSet* whole)
{
  const Box target(ExtentOf(whole), location);
  const vtkIdType count = target.Index(target.End[0] - 1, target.End[1] - 1, target.End[2] - 1) + 1;
  std::vector<Coverage> coverage(count, UNCOVERED);
  std::vector<Moves> moves(pieces.size());
  for (size_t p = 0; p < pieces.size(); ++p)
  {
    FindMoves(pieces[p], target, location, coverage, moves[p]);
  }
  if (auto* curved = location == SVE_AT_POINTS ? vtkStructuredGrid::SafeDownCast(whole) : nullptr)
  {
    const auto positions = [](vtkDataSet* piece)
    { return vtkStructuredGrid::SafeDownCast(piece)->GetPoints()->GetData(); };
    vtkNew<vtkPoints> points;
    points->SetData(vtkDataArray::SafeDownCast(PasteArray(pieces, moves, count, positions)));
    curved->SetPoints(points);
  }
  vtkDataSetAttributes *model = Attributes(pieces[0], location), *arrays = Attributes(whole, location);
  for (int i = 0; i < model->GetNumberOfArrays(); ++i)
  {
    const char* name = model->GetArrayName(i);
    const auto named = [&](vtkDataSet* piece) { return Attributes(piece, location)->GetAbstractArray(name); };
    const bool wanted = name && std::string(name) != vtkDataSetAttributes::GhostArrayName();
    if (const auto array = wanted ? PasteArray(pieces, moves, count, named) : nullptr)
    {
      const int index = arrays->AddArray(array), role = model->IsArrayAnAttribute(i);
      if (role >= 0)
      {
        arrays->SetActiveAttribute(index, role);
      }
    }
  }
  PasteBlanking(pieces, moves, count, keptBits, location, whole);
}

vtkSmartPointer<vtkDataArray> PasteAxis(const std::vector<vtkDataSet*>& pieces, const Extent& extent,
                                        size_t j)
{
  auto axis = vtkSmartPointer<vtkDoubleArray>::New();
  axis->SetNumberOfValues(extent[2 * j + 1] - extent[2 * j] + 1);
  axis->Fill(0);
  for (vtkDataSet* piece : pieces)
  {
    auto* grid = vtkRectilinearGrid::SafeDownCast(piece);
    vtkDataArray* own =
        std::array{grid->GetXCoordinates(), grid->GetYCoordinates(), grid->GetZCoordinates()}[j];
    const int first = ExtentOf(piece)[2 * j];
    const vtkIdType last = std::min<vtkIdType>(first + own->GetNumberOfTuples() - 1, extent[2 * j + 1]);
    for (int i = std::max(first, extent[2 * j]); i <= last; ++i)
    {
      axis->SetValue(i - extent[2 * j], own->GetComponent(i - first, 0));
    }
  }
  return axis;
}

/** Pieces whose extents count from different origins are not parts of one image. */
void CheckSameImage(const std::vector<vtkDataSet*>& pieces)
{
  auto* first = vtkImageData::SafeDownCast(pieces[0]);
  for (vtkDataSet* piece : pieces)
  {
    auto* image = vtkImageData::SafeDownCast(piece);
    if (!std::equal(first->GetOrigin(), first->GetOrigin() + 3, image->GetOrigin()) ||
        !std::equal(first->GetSpacing(), first->GetSpacing() + 3, image->GetSpacing()))
    {
      throw Error("The ranks' pieces of the image differ in origin or spacing. Apply Resample To Image.");
    }
  }
}

vtkSmartPointer<vtkDataSet> Assemble(const std::vector<vtkDataSet*>& pieces, const Extent& extent,
                                     int keptBits)
{
  auto whole = vtk::TakeSmartPointer(pieces[0]->NewInstance());
  Extent range = extent;
  if (auto* image = vtkImageData::SafeDownCast(whole))
  {
    CheckSameImage(pieces);
    image->CopyStructure(pieces[0]);
    image->SetExtent(range.data());
  }
  else if (auto* grid = vtkRectilinearGrid::SafeDownCast(whole))
  {
    grid->SetExtent(range.data());
    grid->SetXCoordinates(PasteAxis(pieces, extent, 0));
    grid->SetYCoordinates(PasteAxis(pieces, extent, 1));
    grid->SetZCoordinates(PasteAxis(pieces, extent, 2));
  }
  else
  {
    vtkStructuredGrid::SafeDownCast(whole)->SetExtent(range.data());
  }
  whole->GetFieldData()->ShallowCopy(pieces[0]->GetFieldData());
  PasteEntries(pieces, keptBits, SVE_AT_POINTS, whole);
  PasteEntries(pieces, keptBits, SVE_AT_CELLS, whole);
  return whole;
}
} // namespace

Extent ExtentOf(vtkDataObject* data)
{
  Extent extent;
  std::copy_n(data->GetInformation()->Get(vtkDataObject::DATA_EXTENT()), 6, extent.begin());
  return extent;
}

Extent Enclose(const std::vector<Extent>& extents)
{
  Extent all = extents[0];
  for (const Extent& extent : extents)
  {
    for (size_t j = 0; j < 6; j += 2)
    {
      all[j] = std::min(all[j], extent[j]);
      all[j + 1] = std::max(all[j + 1], extent[j + 1]);
    }
  }
  return all;
}

vtkSmartPointer<vtkDataSet> Paste(const std::vector<vtkDataSet*>& pieces, const Extent& extent)
{
  return Assemble(pieces, extent, ~Duplicate);
}

vtkSmartPointer<vtkDataSet> Crop(vtkDataSet* piece, const Extent& extent)
{
  return Assemble({piece}, extent, ~0);
}

} // namespace sve
