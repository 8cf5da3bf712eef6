#include "import/phonopy/cell_file.hpp"

#include <algorithm>

#include "core/strings.hpp"
#include "crystal/bonds.hpp"
#include "import/judge/plausibility.hpp"
#include "import/phonopy/forces.hpp"
#include "import/phonopy/units.hpp"
#include "import/phonopy/yaml.hpp"
#include "import/shengbte/control.hpp"
#include "import/supercell.hpp"
#include "text/text_file.hpp"

namespace viscoheat {
namespace {

Structure scaled(Structure structure, double factor) {
  structure.lattice *= factor;
  for (Atom& atom : structure.atoms) atom.position *= factor;
  return structure;
}

/// How much odder the forces in a YAML file are in the calculator's units than in Å and eV. 0 if it has none.
double forces_against_label(const CellFile& file, std::string_view text) {
  const auto calculator = calculator_units(file.calculator);
  if (!calculator || !file.supercell) return 0;
  const std::vector<DisplacedCell> cells = parse_yaml_displacements(text).main;
  const auto oddness = [&](const ForceUnits& units) {
    const Structure sites = scaled(*file.supercell, units.length / angstrom);
    return stiffness_oddness(sites, bond_stiffness(cells, units, sites));
  };
  return oddness({bohr, calculator->stiffness * calculator->length}) - oddness({angstrom, electronvolt / angstrom});
}

/// The unit that a YAML file names is not always the one that it is in, and the oldest name none. A bond that suits
/// only one of the two units tells. Else the label counts, unless the crystal is much more like a solid in the other.
double yaml_length_unit(const CellFile& file, std::string_view text, const std::string& name, Reporter& reporter) {
  // In oddness. The lower lies between uranyl salts in bohr and solid argon in Å, whose labels are the least clear.
  constexpr double trust_in_scripts = 5, trust_in_commands = 12, within_reach_of_forces = 10;
  const auto calculator = calculator_units(file.calculator);
  if (file.length_unit.empty() && !calculator)
    fail("the calculator {} is not known, and the file names no unit of length: give --length-unit",
         excerpt(file.calculator));
  const bool named = !file.length_unit.empty() || !file.calculator.empty();
  const double stated = !file.length_unit.empty() ? parse_cell_unit(file.length_unit) : calculator.value().length;
  if (named && stated == angstrom) return angstrom;
  const Structure &in_angstrom = file.run.structure, in_bohr = scaled(in_angstrom, bohr / angstrom);
  const bool angstrom_suits = !incredible_bond(in_angstrom), bohr_suits = !incredible_bond(in_bohr);
  double against_bohr = cell_oddness(in_bohr) - cell_oddness(in_angstrom);
  if (!named) {
    if (!bohr_suits || (angstrom_suits && against_bohr > -trust_in_commands)) return angstrom;
    reporter.warn(
        fmt::format("{} names no unit of length, and is taken to be in bohr: in Å its bonds would be {:.3g} Å "
                    "long. If that is wrong, give --length-unit",
                    name, tightest_bond(in_angstrom).length / angstrom));
    return bohr;
  }
  const double trust = file.may_be_converted ? trust_in_scripts : trust_in_commands;
  if (std::abs(against_bohr - trust) < within_reach_of_forces) against_bohr += forces_against_label(file, text);
  const bool unlike_a_solid = (angstrom_suits && !bohr_suits) || against_bohr > trust;
  if (!unlike_a_solid && !(angstrom_suits && file.may_be_mislabelled)) return stated;
  reporter.warn(fmt::format(
      "{} says that its cell is in bohr, but it is taken to be in Å, as {}. If that is wrong, give --length-unit", name,
      unlike_a_solid ? fmt::format("its bonds would else be {:.3g} Å long, and its density {:.3g} g/cm³",
                                   tightest_bond(in_bohr).length / angstrom, density_of(in_bohr) / 1000)
                     : "phono3py 2.6.0 to 3.3.3 wrote it"));
  return angstrom;
}

/// phonopy takes atoms for images of each other if they are within its tolerance, and leaves them where they are.
void set_tolerances(CellFile& file, const Sources& sources) {
  constexpr double loosest = 0.25 * angstrom;  // twice this is still short of any bond
  const double own = std::clamp(file.symmetry_tolerance * file.length, usual_symmetry_tolerance, loosest);
  file.run.symmetry_tolerance = sources.symmetry_tolerance.value_or(own);
  file.site_tolerance = std::max({position_tolerance, 2 * own, 2 * file.run.symmetry_tolerance});
}

CellFile control_as_cell_file(const Control& control, const std::string& name) {
  return {control.structure,
          {control.structure, {}, {}, control.dipoles, true, {{name, control.isotopes}}},
          repeated(control.structure, control.supercell.asDiagonal())};
}

}  // namespace

CellFile read_cell_file(const std::filesystem::path& path, const Sources& sources, Reporter& reporter,
                        PoscarReader program) {
  if (named_like(path, "ucposcar") || named_like(path, "ssposcar")) program = PoscarReader::tdep;
  return sources.texts.parsed(path, [&](std::string_view text) {
    if (is_control(text)) return control_as_cell_file(parse_control(text), path.string());
    const bool yaml = text.find("lattice:") != std::string_view::npos, main = path == sources.cell;
    // Only the places of the atoms count in any other file than the main one.
    const Structure poscar = yaml   ? Structure()
                             : main ? parse_poscar(text, sources.elements, reporter, program)
                                    : parse_poscar_sites(text, program);
    CellFile file = yaml ? parse_phono3py_yaml(text) : CellFile{poscar, {poscar, {}, {}, {}, true}};
    const double unit = sources.length_unit && (main || file.length_unit.empty()) ? *sources.length_unit
                        : yaml ? yaml_length_unit(file, text, path.string(), reporter)
                               : angstrom;
    for (Structure* structure : {&file.unit, &file.run.structure}) *structure = scaled(*structure, unit / angstrom);
    for (auto* supercell : {&file.supercell, &file.harmonic_supercell})
      if (*supercell) *supercell = scaled(**supercell, unit / angstrom);
    file.length = unit;
    set_tolerances(file, sources);
    if (file.run.isotopes) file.run.isotopes->file = path.string();
    return file;
  });
}

void compare_with_other_files(const Structure& structure, const std::filesystem::path& origin, double tolerance,
                              const Sources& sources, Reporter& reporter) {
  const auto room = [](const Structure& cell) { return cell.volume() / cell.size() / std::pow(angstrom, 3); };
  for (const std::filesystem::path& path :
       Folder(folder_of(origin))
           .all({"phono3py.yaml", "phono3py_disp.yaml", "phonopy_disp.yaml", "disp_fc3.yaml", "poscar-unitcell",
                 "poscar", "sposcar", "infile.ssposcar"})) {
    if (path.filename() == origin.filename()) continue;
    Reporter silent;
    Structure other;
    try {
      other = read_cell_file(path, sources, silent).run.structure;
    } catch (const Error&) {
      continue;  // a file that is not used need not be sound
    }
    const double bond = shortest_distance(structure), other_bond = shortest_distance(other);
    if (std::abs(room(other) / room(structure) - 1) > 3e-3 || std::abs(other_bond - bond) > tolerance)
      reporter.warn(fmt::format(
          "{} and {} disagree about the cell: {:.4g} and {:.4g} Å³ for an atom, and bonds of {:.4g} and {:.4g} Å. The "
          "first is used",
          origin.string(), path.string(), room(structure), room(other), bond / angstrom, other_bond / angstrom));
  }
}

}  // namespace viscoheat
