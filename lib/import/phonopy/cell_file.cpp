#include "import/phonopy/cell_file.hpp"

#include <algorithm>

#include "core/strings.hpp"
#include "crystal/bonds.hpp"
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

/// The unit that a YAML file names is not always the one that it is in, and the oldest name none. The lengths of the
/// bonds tell, where they suit only one of the two.
double yaml_length_unit(const CellFile& file, const std::string& name, Reporter& reporter) {
  const auto calculator = calculator_units(file.calculator);
  if (file.length_unit.empty() && !calculator)
    fail("the calculator {} is not known, and the file names no unit of length: give --length-unit",
         excerpt(file.calculator));
  const bool named = !file.length_unit.empty() || !file.calculator.empty();
  const double stated = !file.length_unit.empty() ? parse_cell_unit(file.length_unit) : calculator.value().length;
  if (named && stated == angstrom) return angstrom;
  const auto in_bohr = incredible_bond(scaled(file.run.structure, bohr / angstrom)),
             in_angstrom = incredible_bond(file.run.structure);
  if (!named && in_angstrom && !in_bohr) {
    reporter.warn(
        fmt::format("{} names no unit of length, and is taken to be in bohr: in Å its bonds would be {:.3g} Å "
                    "long. If that is wrong, give --length-unit",
                    name, in_angstrom->length / angstrom));
    return bohr;
  }
  if (!named || in_angstrom || !(in_bohr || file.may_be_mislabelled)) return stated;
  reporter.warn(fmt::format(
      "{} says that its cell is in bohr, but it is taken to be in Å, as {}. If that is wrong, give --length-unit", name,
      in_bohr ? fmt::format("its bonds would else be {:.3g} Å long", in_bohr->length / angstrom)
              : "phono3py 2.6.0 to 3.3.3 wrote it"));
  return angstrom;
}

CellFile control_as_cell_file(const Control& control, const std::string& name) {
  return {control.structure,
          {control.structure, {}, {}, control.dipoles, true, {{name, control.isotopes}}},
          repeated(control.structure, control.supercell.asDiagonal())};
}

double shortest_distance(const Structure& structure) {
  double shortest = INFINITY;
  for (int atom = 0; atom < structure.size(); atom += 1 + structure.size() / max_atoms)
    shortest = std::min(shortest, nearest_distance(structure, atom));
  return shortest;
}

}  // namespace

CellFile read_cell_file(const std::filesystem::path& path, const Sources& sources, Reporter& reporter,
                        PoscarReader program) {
  if (named_like(path, "ucposcar") || named_like(path, "ssposcar")) program = PoscarReader::tdep;
  return parsed_file(path, [&](std::string_view text) {
    if (is_control(text)) return control_as_cell_file(parse_control(text), path.string());
    const bool yaml = text.find("lattice:") != std::string_view::npos, main = path == sources.cell;
    // Only the places of the atoms count in any other file than the main one.
    const Structure poscar = yaml   ? Structure()
                             : main ? parse_poscar(text, sources.elements, reporter, program)
                                    : parse_poscar_sites(text, program);
    CellFile file = yaml ? parse_phono3py_yaml(text) : CellFile{poscar, {poscar, {}, {}, {}, true}};
    const double unit = sources.length_unit && (main || file.length_unit.empty()) ? *sources.length_unit
                        : yaml ? yaml_length_unit(file, path.string(), reporter)
                               : angstrom;
    for (Structure* structure : {&file.unit, &file.run.structure}) *structure = scaled(*structure, unit / angstrom);
    for (auto* supercell : {&file.supercell, &file.harmonic_supercell})
      if (*supercell) *supercell = scaled(**supercell, unit / angstrom);
    file.length = unit;
    if (file.run.isotopes) file.run.isotopes->file = path.string();
    return file;
  });
}

void compare_with_other_files(const Structure& structure, const std::filesystem::path& origin, const Sources& sources,
                              Reporter& reporter) {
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
    if (std::abs(room(other) / room(structure) - 1) > 3e-3 || std::abs(other_bond - bond) > position_tolerance)
      reporter.warn(fmt::format(
          "{} and {} disagree about the cell: {:.4g} and {:.4g} Å³ for an atom, and bonds of {:.4g} and {:.4g} Å. The "
          "first is used",
          origin.string(), path.string(), room(structure), room(other), bond / angstrom, other_bond / angstrom));
  }
}

}  // namespace viscoheat
