// The units of phonopy's calculators, and their names.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace viscoheat {

/// A unit of force constants as phonopy names it, in SI: such as `Ry/au^2` for `order` 2, or `eV/angstrom.au^2` for 3.
/// Order 1 is a force.
double parse_constant_unit(std::string_view name, int order);

/// `angstrom`, `au` or `bohr`, in m.
double parse_cell_unit(std::string_view name);

struct CalculatorUnits {
  double length;     // m
  double stiffness;  // N/m
};

/// Nothing for a calculator that is not known. A file that names none is VASP's.
std::optional<CalculatorUnits> calculator_units(const std::string& calculator);

}  // namespace viscoheat
