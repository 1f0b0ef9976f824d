#include "Derived/DropTable.h"

#include "Common/Error.h"

#include <vtkDoubleArray.h>
#include <vtkNew.h>
#include <vtkTable.h>

#include <algorithm>
#include <cmath>
#include <functional>

namespace sve
{
namespace
{
using Column = std::vector<double>;

void AddColumn(vtkTable* table, const std::string& name, const Column& values)
{
  vtkNew<vtkDoubleArray> array;
  array->SetName(name.c_str());
  array->SetNumberOfValues(static_cast<vtkIdType>(values.size()));
  std::copy(values.begin(), values.end(), array->GetPointer(0));
  table->AddColumn(array);
}

std::vector<Column> Transposed(const std::vector<std::vector<double>>& rows)
{
  std::vector<Column> columns;
  for (size_t row = 0; row < rows.size(); ++row)
  {
    columns.resize(std::max(columns.size(), rows[row].size()), Column(rows.size(), NAN));
    for (size_t k = 0; k < rows[row].size(); ++k)
    {
      columns[k][row] = rows[row][k];
    }
  }
  return columns;
}

void AddNumbered(vtkTable* table, const char* name, const std::vector<Column>& columns)
{
  for (size_t k = 0; k < columns.size(); ++k)
  {
    AddColumn(table, Text(name, "_", k + 1), columns[k]);
  }
}

template <typename Operation>
Column Combined(Column a, const Column& b, Operation operation)
{
  std::transform(a.begin(), a.end(), b.begin(), a.begin(), operation);
  return a;
}
} // namespace

void DropTable::AddRow(double time, std::vector<double> drops, std::vector<double> outflows,
                       std::vector<double> uncertainties)
{
  if (!outflows.empty())
  {
    outflows.front() = -outflows.front();
  }
  this->Times.push_back(time);
  this->Drops.push_back(std::move(drops));
  this->FlowRates.push_back(std::move(outflows));
  this->Uncertainties.push_back(std::move(uncertainties));
}

void DropTable::Write(vtkTable* table) const
{
  const auto drops = Transposed(this->Drops);
  const auto uncertainties = Transposed(this->Uncertainties);
  table->Initialize();
  AddColumn(table, "Time", this->Times);
  AddColumn(table, "PressureDrop", drops.at(1));
  if (!uncertainties.empty())
  {
    AddColumn(table, "PressureDropUncertainty", uncertainties.at(1));
    AddColumn(table, "PressureDropLower", Combined(drops[1], uncertainties[1], std::minus<>()));
    AddColumn(table, "PressureDropUpper", Combined(drops[1], uncertainties[1], std::plus<>()));
  }
  AddNumbered(table, "PressureDrop", drops);
  AddNumbered(table, "PressureDropUncertainty", uncertainties);
  AddNumbered(table, "FlowRate", Transposed(this->FlowRates));
}

} // namespace sve
