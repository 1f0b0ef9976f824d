// The table of pressure drops and flow rates, a row for each frame.
#ifndef sveDropTable_h
#define sveDropTable_h

#include <vector>

class vtkTable;

namespace sve
{

class DropTable
{
public:
  /** An entry for each opening, the inlet first. A drop is the inlet's pressure less the opening's, and an
   * outflow is positive out of the fluid. `outflows` and `uncertainties` may be empty, and then add no
   * columns. Entries that a row lacks become NaN. */
  void AddRow(double time, std::vector<double> drops, std::vector<double> outflows,
              std::vector<double> uncertainties = {});
  void Write(vtkTable* table) const;

private:
  using Rows = std::vector<std::vector<double>>;
  std::vector<double> Times;
  Rows Drops, FlowRates, Uncertainties;
};

} // namespace sve

#endif
