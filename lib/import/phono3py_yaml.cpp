#include "import/phono3py_yaml.hpp"

#include <yaml-cpp/yaml.h>

#include <set>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "crystal/isotopes.hpp"

namespace viscoheat {
namespace {

/// The top-level sections that are needed. The rest can be hundreds of megabytes of forces.
std::string needed_sections(std::string_view text) {
  static const std::set<std::string_view> needed = {
      "phono3py",  "phonopy",          "physical_unit", "unit_cell",           "primitive_cell",
      "supercell", "phonon_supercell", "nac",           "dielectric_constant", "born_effective_charge"};
  std::string kept;
  bool keeping = false;
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (!line.empty() && std::isalpha(static_cast<unsigned char>(line.front())) != 0)
      keeping = needed.contains(line.substr(0, line.find(':')));
    kept.append(keeping ? line : "").push_back('\n');  // so that line numbers stay true
  }
  return kept;
}

YAML::Node yaml_entry(const YAML::Node& parent, const std::string& key) {
  if (!parent.IsMap() || !parent[key]) fail("'{}' is missing", key);
  return parent[key];
}

Vector3 yaml_vector(const YAML::Node& node) {
  if (!node.IsSequence() || node.size() != 3) fail("line {}: three numbers are expected", node.Mark().line + 1);
  return {node[0].as<double>(), node[1].as<double>(), node[2].as<double>()};
}

Matrix3 yaml_matrix(const YAML::Node& node) {
  if (!node.IsSequence() || node.size() != 3) fail("line {}: three rows are expected", node.Mark().line + 1);
  return (Matrix3() << yaml_vector(node[0]), yaml_vector(node[1]), yaml_vector(node[2])).finished().transpose();
}

Structure yaml_structure(const YAML::Node& root, const std::string& key, double length) {
  return with_context(key, [&] {
    const YAML::Node cell = yaml_entry(root, key), points = yaml_entry(cell, "points");
    Structure structure{length * yaml_matrix(yaml_entry(cell, "lattice")).transpose(), {}};
    if (!points.IsSequence() || points.size() > max_supercell_atoms)
      fail("'points' must list at most {} atoms", max_supercell_atoms);
    for (const YAML::Node& point : points) {
      const auto species = yaml_entry(point, "symbol").as<std::string>();
      structure.atoms.push_back({species, structure.lattice * yaml_vector(yaml_entry(point, "coordinates")),
                                 point["mass"] ? point["mass"].as<double>() * dalton : natural_mass(species)});
    }
    return structure;
  });
}

/// The text at `section.key`, or "".
std::string yaml_setting(const YAML::Node& root, const std::string& section, const std::string& key) {
  return root[section] && root[section].IsMap() && root[section][key] ? lower_case(root[section][key].as<std::string>())
                                                                      : "";
}

SupercellSetup yaml_setup(const YAML::Node& root, const std::optional<Matrix3>& primitive) {
  if (!root.IsMap()) fail("it is not a file of phono3py");
  SupercellSetup setup;
  setup.calculator = yaml_setting(root, "phono3py", "calculator") + yaml_setting(root, "phonopy", "calculator");
  const std::string unit = yaml_setting(root, "physical_unit", "length");
  if (!unit.empty() && unit != "au" && unit != "bohr" && unit != "angstrom")
    fail("unknown unit of length {}", excerpt(unit));
  const double length = unit.empty() ? calculator_length(setup.calculator) : unit == "angstrom" ? angstrom : bohr;

  setup.structure = yaml_structure(root, primitive ? "unit_cell" : "primitive_cell", length);
  check_structure(setup.structure);
  if (primitive) setup.structure = primitive_of(setup.structure, *primitive);
  setup.cubic = locate(setup.structure, yaml_structure(root, "supercell", length));
  setup.harmonic = root["phonon_supercell"] ? locate(setup.structure, yaml_structure(root, "phonon_supercell", length))
                                            : setup.cubic;

  const YAML::Node polar = root["nac"] ? root["nac"] : root;
  if (polar.IsMap() && polar["born_effective_charge"]) {
    setup.dipoles.permittivity = yaml_matrix(yaml_entry(polar, "dielectric_constant"));
    for (const YAML::Node& charge : polar["born_effective_charge"])
      setup.dipoles.charges.push_back(yaml_matrix(charge));
  }
  return setup;
}

/// The unit of harmonic constants for each calculator that does not use eV and Å.
std::string calculator_unit(const std::string& calculator) {
  static const std::map<std::string, std::string> units = {{"qe", "Ry/au^2"},
                                                           {"pwscf", "Ry/au^2"},
                                                           {"qlm", "Ry/au^2"},
                                                           {"wien2k", "mRy/au^2"},
                                                           {"elk", "hartree/au^2"},
                                                           {"dftbp", "hartree/au^2"},
                                                           {"fleur", "hartree/au^2"},
                                                           {"turbomole", "hartree/au^2"},
                                                           {"abinit", "eV/angstrom.au"},
                                                           {"siesta", "eV/angstrom.au"},
                                                           {"abacus", "eV/angstrom.au"},
                                                           {"cp2k", "hartree/angstrom.au"}};
  return units.contains(calculator) ? units.at(calculator) : "eV/angstrom^2";
}

}  // namespace

double calculator_length(const std::string& calculator) {
  return calculator == "cp2k" || calculator_unit(calculator) == "eV/angstrom^2" ? angstrom : bohr;
}

double calculator_stiffness(const std::string& calculator) { return named_stiffness(calculator_unit(calculator)); }

double named_stiffness(const std::string& name) {
  static const std::map<std::string, double> energies = {
      {"ev", electronvolt}, {"ry", rydberg}, {"mry", rydberg / 1000}, {"hartree", 2 * rydberg}};
  static const std::map<std::string, double> areas = {
      {"angstrom^2", angstrom * angstrom}, {"au^2", bohr * bohr}, {"angstrom.au", angstrom * bohr}};
  const std::string lower = lower_case(name);
  const auto parts = split(lower, '/');
  const std::string energy(parts.front()), area(parts.back());
  if (parts.size() != 2 || !energies.contains(energy) || !areas.contains(area))
    fail("unknown unit of force constants {}: use one like eV/angstrom^2 or Ry/au^2", excerpt(name));
  return energies.at(energy) / areas.at(area);
}

SupercellSetup parse_phono3py_yaml(std::string_view text, const std::optional<Matrix3>& primitive) {
  try {
    return yaml_setup(YAML::Load(needed_sections(text)), primitive);
  } catch (const YAML::Exception& error) {
    fail("line {}: {}", error.mark.line + 1, error.msg);
  }
}

}  // namespace viscoheat
