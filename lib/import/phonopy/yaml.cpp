#include "import/phonopy/yaml.hpp"

#include <yaml-cpp/yaml.h>

#include <algorithm>

#include "core/strings.hpp"
#include "import/supercell.hpp"
#include "text/line_reader.hpp"

namespace viscoheat {
namespace {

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

/// The kinds of atom in all cells of a file, which differ by a label such as `Fe1` or by their magnetic moments.
struct YamlKinds {
  std::vector<std::string> distinctions;
  std::vector<Vector3> moments;
  bool magnetic = false, collinear = true;

  int kind_of(const YAML::Node& point) {
    std::string distinction = point["extended_symbol"] ? point["extended_symbol"].as<std::string>() : "";
    Vector3 vector = Vector3::Zero();
    if (const YAML::Node moment = point["magnetic_moment"]) {
      vector = moment.IsSequence() ? yaml_vector(moment) : Vector3(0, 0, moment.as<double>());
      for (const double part : vector) distinction += fmt::format(" {:.0f}", std::round(100 * part) + 0.0);
      magnetic = true;
      collinear = collinear && !moment.IsSequence();
    }
    const int kind = kind_among(distinctions, distinction);
    moments.resize(distinctions.size(), vector);
    return kind;
  }
};

std::string yaml_species(const YAML::Node& point) {
  if (point["weight"] && point["weight"].as<double>() != 1)
    fail("line {}: atoms that share a site by their 'weight' are not read. Have phonopy merge them into one 'mixture'",
         point.Mark().line + 1);
  if (!point["mixture"]) return yaml_entry(point, "symbol").as<std::string>();
  std::vector<Constituent> mixture;
  for (const YAML::Node& part : point["mixture"]) mixture.push_back({part[0].as<std::string>(), part[1].as<double>()});
  return with_context("mixture", [&] { return alloy_species(mixture); });
}

Structure yaml_cell(const YAML::Node& cell, YamlKinds& kinds) {
  Structure structure{angstrom * yaml_matrix(yaml_entry(cell, "lattice")).transpose(), {}};
  check_lattice(structure.lattice);
  const YAML::Node points = yaml_entry(cell, cell["atoms"] ? "atoms" : "points");
  if (!points.IsSequence() || points.size() == 0 || points.size() > max_supercell_atoms)
    fail("'points' must list from 1 to {} atoms", max_supercell_atoms);
  for (const YAML::Node& point : points) {
    const std::string species = yaml_species(point);
    const Vector3 fractional = yaml_vector(yaml_entry(point, point["position"] ? "position" : "coordinates"));
    if (!(fractional.norm() < 100)) fail("atom {} lies far outside the cell", structure.size() + 1);
    structure.atoms.push_back({species, structure.lattice * fractional,
                               point["mass"] ? point["mass"].as<double>() * dalton : natural_mass(species), 0,
                               kinds.kind_of(point)});
  }
  return structure;
}

std::optional<Structure> yaml_structure(const YAML::Node& root, const std::string& key, YamlKinds& kinds) {
  if (!root[key]) return std::nullopt;
  return with_context(key, [&] { return yaml_cell(root[key], kinds); });
}

/// The text at `section.key`, or "".
std::string yaml_setting(const YAML::Node& root, const std::string& section, const std::string& key) {
  return root[section] && root[section].IsMap() && root[section][key] ? lower_case(root[section][key].as<std::string>())
                                                                      : "";
}

/// A file of phono3py repeats the options of the command that wrote it. Only one for transport speaks of isotopes.
std::optional<SourceIsotopes> yaml_isotopes(const YAML::Node& root, int atoms) {
  if (!root["phono3py"] || !root["phono3py"].IsMap()) return std::nullopt;
  const auto option = [&](const char* name) { return yaml_setting(root["phono3py"], "configuration", name); };
  const auto is_on = [&](const char* name) { return fortran_logical(option(name)).value_or(false); };
  const std::string variances = option("mass_variances");
  if (variances.empty() && !is_on("isotope") && !is_on("bterta") && !is_on("lbte")) return std::nullopt;
  IsotopeChoice choice{is_on("isotope"), {}, {}};
  for (const std::string_view word : split(variances, ' '))
    if (const auto variance = to_number(word)) choice.mass_variances.push_back(*variance);
  if (!variances.empty() && static_cast<int>(choice.mass_variances.size()) != atoms) return std::nullopt;
  return SourceIsotopes{"", choice};
}

/// The options of phono3py and phonopy that change the physics, and that no other part of the file stands for.
void read_configuration(const YAML::Node& root, CellFile& file) {
  const char* program = root["phono3py"] ? "phono3py" : "phonopy";
  const auto option = [&](const char* name) {
    return root[program] && root[program].IsMap() ? yaml_setting(root[program], "configuration", name) : "";
  };
  const auto is_off = [&](const char* name) { return !fortran_logical(option(name)).value_or(true); };
  const std::string method = option("nac_method").empty() ? yaml_setting(root, "nac", "method") : option("nac_method");
  if (method == "wang") file.scheme = Dipoles::Scheme::wang;
  if (!method.empty() && method != "wang" && method != "gonze")
    fail("the dipole term's method is {}, and only Gonze's and Wang's are known", excerpt(method));
  file.without_dipoles = is_off("nac");
  file.symmetry_tolerance = to_number(yaml_setting(root, program, "symmetry_tolerance")).value_or(0);
  file.may_be_converted = root["phono3py"] && root[program].IsMap() && !root[program]["configuration"];
  const std::vector<Unheeded> settings = {
      {"frequency_scale_factor", "the frequencies are not scaled", true},
      {"cutoff_radius", "the harmonic constants are not cut", true},
      {"cutoff_fc3_distance", "the third order is not cut, but for --cutoff in a fit to forces"},
      {"boundary_mfp", no_boundaries},
      {"classical", no_classical_limit},
      {"read_elph", "scattering by electrons is left out, unless scatter-diag --rate-formula adds it"},
      {"use_ave_pp", all_processes},
      {"const_ave_pp", all_processes},
      {"pp_conversion_factor", all_processes},
      {"scattering_event_class", all_processes}};
  for (const Unheeded& unheeded : settings)
    if (const char* name = unheeded.setting.c_str(); !option(name).empty() && !is_off(name))
      file.unheeded.push_back(unheeded);
}

CellFile yaml_cell_file(const YAML::Node& root, const Version& version) {
  if (!root.IsMap()) fail("it is not a file of phono3py");
  YamlKinds kinds;
  const auto unit = root["lattice"] ? yaml_cell(root, kinds) : yaml_structure(root, "unit_cell", kinds),
             primitive = yaml_structure(root, "primitive_cell", kinds);
  if (!unit && !primitive) fail("'unit_cell' is missing");
  CellFile file{unit ? *unit : primitive.value(),
                {primitive ? *primitive : unit.value(), {}, {}, {}, true},
                yaml_structure(root, "supercell", kinds),
                yaml_structure(root, "phonon_supercell", kinds),
                yaml_setting(root, "phono3py", "calculator") + yaml_setting(root, "phonopy", "calculator"),
                yaml_setting(root, "physical_unit", "length"),
                yaml_setting(root, "physical_unit", "force_constants"),
                yaml_setting(root, "physical_unit", "force")};
  if (kinds.magnetic) file.moments = kinds.moments;
  file.collinear = kinds.collinear;
  file.run.isotopes = yaml_isotopes(root, file.run.structure.size());
  read_configuration(root, file);
  file.may_be_mislabelled = version >= Version{2, 6, 0} && version <= Version{3, 3, 3} && root["phono3py"];

  const YAML::Node polar = root["nac"] ? root["nac"] : root;
  if (polar.IsMap() && polar["born_effective_charge"]) {
    Dipoles& dipoles = file.run.dipoles;
    dipoles.permittivity = yaml_matrix(yaml_entry(polar, "dielectric_constant"));
    for (const YAML::Node& charge : polar["born_effective_charge"]) dipoles.charges.push_back(yaml_matrix(charge));
    if (dipoles.charges.size() != file.run.structure.atoms.size())
      fail("there are {} Born charges for {} atoms", dipoles.charges.size(), file.run.structure.size());
  }
  return file;
}

}  // namespace

std::string yaml_sections(std::string_view text, const std::set<std::string_view>& names) {
  std::string kept;
  bool keeping = false;
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (!line.empty() && std::isalpha(static_cast<unsigned char>(line.front())) != 0)
      keeping = names.contains(line.substr(0, line.find(':')));
    kept.append(keeping ? line : "").push_back('\n');
  }
  return kept;
}

Version written_by(std::string_view text) {
  Version version{};
  constexpr std::string_view key = "version:";
  const std::size_t at = text.substr(0, 1000).find(key);
  if (at == std::string_view::npos) return version;
  std::string number(text.substr(at + key.size(), text.find('\n', at) - at - key.size()));
  std::erase_if(number, [](char c) { return c == '"' || c == '\''; });
  const auto parts = split(number, '.');
  for (std::size_t n = 0; n < std::min(parts.size(), version.size()); ++n)
    version.at(n) = to_integer(parts[n]).value_or(0);
  return version;
}

CellFile parse_phono3py_yaml(std::string_view text) {
  const std::string needed = yaml_sections(
      text, {"phono3py", "phonopy", "physical_unit", "unit_cell", "primitive_cell", "supercell", "phonon_supercell",
             "nac", "dielectric_constant", "born_effective_charge", "lattice", "atoms", "points"});
  try {
    CellFile file = yaml_cell_file(YAML::Load(needed), written_by(text));
    // A file with displacements is in the calculator's unit in every version.
    for (const char* section : {"\ndisplacement", "\ndataset:"})
      file.may_be_mislabelled = file.may_be_mislabelled && text.find(section) == std::string_view::npos;
    return file;
  } catch (const YAML::Exception& error) {
    fail("line {}: {}", error.mark.line + 1, error.msg);
  }
}

}  // namespace viscoheat
