#include "Parallel/Join.h"

#include "Convert/Leaves.h"
#include "Parallel/Paste.h"

#include <vtkAppendDataSets.h>
#include <vtkCompositeDataSet.h>
#include <vtkDataSetAttributes.h>
#include <vtkPolyData.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>

namespace sve
{
namespace
{
DataPtr JoinStructured(const std::vector<vtkDataSet*>& pieces)
{
  std::vector<Extent> extents(pieces.size());
  std::transform(pieces.begin(), pieces.end(), extents.begin(), ExtentOf);
  return Paste(pieces, Enclose(extents));
}

DataPtr JoinUnstructured(const std::vector<vtkDataSet*>& pieces)
{
  vtkNew<vtkAppendDataSets> append;
  append->SetOutputDataSetType(pieces[0]->IsA("vtkPolyData") ? VTK_POLY_DATA : VTK_UNSTRUCTURED_GRID);
  append->MergePointsOn();
  append->ToleranceIsAbsoluteOff();
  append->SetTolerance(1e-7); // Ranks may round a point on their seam differently.
  for (vtkDataSet* piece : pieces)
  {
    const auto own = vtk::TakeSmartPointer(piece->NewInstance());
    own->DeepCopy(piece);
    if (auto* grid = vtkUnstructuredGrid::SafeDownCast(own))
    {
      grid->RemoveGhostCells();
    }
    else if (auto* surface = vtkPolyData::SafeDownCast(own))
    {
      surface->RemoveGhostCells();
    }
    Attributes(own, SVE_AT_POINTS)->RemoveArray(vtkDataSetAttributes::GhostArrayName());
    append->AddInputData(own);
  }
  append->Update();
  DataPtr whole = append->GetOutputDataObject(0);
  whole->GetFieldData()->ShallowCopy(pieces[0]->GetFieldData());
  return whole;
}

/** Ranks have the same blocks, but partitions of their own. */
DataPtr JoinTrees(const std::vector<vtkDataObject*>& trees)
{
  const bool partitions = trees[0]->IsA("vtkPartitionedDataSet");
  auto whole = vtk::TakeSmartPointer(vtkCompositeDataSet::SafeDownCast(trees[0])->NewInstance());
  if (!partitions)
  {
    whole->CopyStructure(vtkCompositeDataSet::SafeDownCast(trees[0]));
  }
  std::vector<std::vector<DataPtr>> children;
  for (vtkDataObject* tree : trees)
  {
    whole->GetFieldData()->PassData(tree->GetFieldData());
    size_t next = partitions ? children.size() : 0;
    for (vtkDataObject* child : Children(tree))
    {
      if (!partitions || HasPoints(child))
      {
        children.resize(std::max(children.size(), next + 1));
        children[next++].emplace_back(child);
      }
    }
  }
  for (size_t i = 0; i < children.size(); ++i)
  {
    SetChild(whole, static_cast<unsigned>(i), Join(children[i]));
  }
  return whole;
}
} // namespace

bool HasPoints(vtkDataObject* data)
{
  return data && data->GetNumberOfElements(vtkDataObject::POINT) > 0;
}

DataPtr Join(const std::vector<DataPtr>& pieces)
{
  std::vector<vtkDataObject*> trees;
  std::vector<vtkDataSet*> sets;
  for (vtkDataObject* piece : pieces)
  {
    if (vtkCompositeDataSet::SafeDownCast(piece))
    {
      trees.push_back(piece);
    }
    else if (HasPoints(vtkDataSet::SafeDownCast(piece)))
    {
      sets.push_back(vtkDataSet::SafeDownCast(piece));
    }
  }
  if (!trees.empty())
  {
    return JoinTrees(trees);
  }
  if (sets.size() < 2)
  {
    return sets.empty() ? pieces[0] : DataPtr(sets[0]);
  }
  const auto isLikeFirst = [&](vtkDataSet* set) { return set->IsA(sets[0]->GetClassName()); };
  if (!std::all_of(sets.begin(), sets.end(), isLikeFirst))
  {
    throw Error("The ranks hold data of different types for one block. Apply Merge Blocks.");
  }
  return sets[0]->GetExtentType() == VTK_3D_EXTENT ? JoinStructured(sets) : JoinUnstructured(sets);
}

} // namespace sve
