#include "import/phonopy/units.hpp"

#include <array>
#include <cmath>
#include <map>

#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

std::optional<double> named_length(std::string_view name) {
  if (name == "angstrom" || name == "a" || name == "Å") return angstrom;
  return name == "au" || name == "bohr" ? std::optional(bohr) : std::nullopt;
}

}  // namespace

double parse_cell_unit(std::string_view name) {
  const auto length = named_length(lower_case(trim(name)));
  if (!length) fail("unknown unit of length {}: use angstrom or bohr", excerpt(name));
  return *length;
}

double parse_constant_unit(std::string_view name, int order) {
  static const std::map<std::string_view, double> energies = {
      {"ev", electronvolt}, {"ry", rydberg}, {"mry", rydberg / 1000}, {"hartree", 2 * rydberg}, {"ha", 2 * rydberg}};
  const std::string lower = lower_case(name);
  const auto parts = split(lower, '/');
  double unit = parts.size() == 2 && energies.contains(parts.front()) ? energies.at(parts.front()) : NAN, powers = 0;
  for (const std::string_view factor : split(parts.back(), '.')) {
    const auto halves = split(factor, '^');
    const double power = halves.size() == 1 ? 1 : to_number(halves.back()).value_or(NAN);
    unit /= std::pow(named_length(halves.front()).value_or(NAN), power);
    powers += power;
  }
  if (std::isnormal(unit) && powers == order) return unit;
  if (order == 1) fail("unknown unit of force {}: use one like eV/angstrom or Ry/au", excerpt(name));
  fail("unknown unit of force constants {0}: use one like eV/angstrom^{1} or Ry/au^{1}", excerpt(name), order);
}

std::optional<CalculatorUnits> calculator_units(const std::string& calculator) {
  struct Family {
    std::string_view calculators, length, stiffness;
  };
  // As in phonopy's get_calculator_physical_units.
  constexpr std::array families = {Family{",vasp,aims,castep,crystal,lammps,pwmat", "angstrom", "eV/angstrom^2"},
                                   Family{"qe,pwscf,qlm", "au", "Ry/au^2"},
                                   Family{"wien2k", "au", "mRy/au^2"},
                                   Family{"dftbp,elk,exciting,fleur,turbomole", "au", "hartree/au^2"},
                                   Family{"abacus,abinit,siesta", "au", "eV/angstrom.au"},
                                   Family{"cp2k", "angstrom", "hartree/angstrom.au"}};
  for (const Family& family : families)
    for (const std::string_view member : split(family.calculators, ','))
      if (member == calculator) return {{parse_cell_unit(family.length), parse_constant_unit(family.stiffness, 2)}};
  return std::nullopt;
}

}  // namespace viscoheat
