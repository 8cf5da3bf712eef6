// A crystal in each foreign format, written from the formats' descriptions. Its cell must be small enough for all
// forces to fit a supercell of three cells each way.
#pragma once

#include <filesystem>

#include "crystal/crystal.hpp"

namespace viscoheat::test {

void write_espresso_text(const std::filesystem::path& folder, const Crystal& crystal);
void write_espresso_xml(const std::filesystem::path& folder, const Crystal& crystal);
void write_d3q(const std::filesystem::path& folder, const Crystal& crystal);
void write_shengbte(const std::filesystem::path& folder, const Crystal& crystal);
/// With a supercell that is not diagonal, and lengths in bohr as for Quantum ESPRESSO.
void write_phono3py(const std::filesystem::path& folder, const Crystal& crystal);

/// A cell under this key of a YAML file, with lengths in this unit.
std::string yaml_cell(const char* key, const Matrix3& lattice, const std::vector<Atom>& atoms, double unit);

/// The units of one of phonopy's calculators, in m and N/m. With a stiffness of 0, phono3py writes both orders.
struct Calculator {
  const char* name;
  double length, stiffness;
};
/// phonopy's FORCE_CONSTANTS and cell in the calculator's units, beside phono3py's third order.
void write_phonopy(const std::filesystem::path& folder, const Crystal& crystal, const Calculator& calculator);

/// Both take the masses of the natural elements.
void write_alamode(const std::filesystem::path& folder, const Crystal& crystal);
void write_tdep(const std::filesystem::path& folder, const Crystal& crystal);

}  // namespace viscoheat::test
