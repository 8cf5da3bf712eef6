#include "import/phonopy/run.hpp"

#include <algorithm>

#include "core/strings.hpp"
#include "crystal/lattice.hpp"
#include "import/judge/plausibility.hpp"
#include "import/judge/primitive.hpp"
#include "import/judge/retelling.hpp"
#include "import/phonopy/force_files.hpp"
#include "import/phonopy/hdf5.hpp"
#include "import/phonopy/units.hpp"
#include "import/shengbte/files.hpp"
#include "text/text_file.hpp"

namespace viscoheat {
namespace {

bool same_sites(const Structure& a, const Structure& b) {
  bool same = a.size() == b.size();
  for (int axis = 0; same && axis < 3; ++axis)
    same = lattice_point(a.lattice, b.lattice.col(axis), position_tolerance).has_value();
  for (int atom = 0; same && atom < a.size(); ++atom)
    same = lattice_point(a.lattice, a.atoms[atom].position - b.atoms[atom].position, position_tolerance).has_value();
  return same;
}

/// The supercell that a file has for constants of this order, if it has that many atoms. 0 stands for any.
std::optional<Structure> supercell_in(const CellFile& file, int order, long atoms) {
  if (atoms == 0) return order == 2 && file.harmonic_supercell ? file.harmonic_supercell : file.supercell;
  for (const auto& supercell : {order == 2 ? file.harmonic_supercell : std::nullopt, file.supercell, {file.unit}})
    if (supercell && supercell->size() == atoms) return supercell;
  return std::nullopt;
}

bool repeats(const Structure& primitive, const Structure& sites, double tolerance) {
  for (int axis = 0; axis < 3; ++axis)
    if (!lattice_point(primitive.lattice, sites.lattice.col(axis), position_tolerance)) return false;
  return moved_onto(primitive, sites, tolerance).has_value();
}

}  // namespace

Supercell located_in(const Structure& primitive, const ListedSupercell& listed) {
  const Structure& own = listed.file.run.structure;
  const double tolerance = listed.file.site_tolerance;
  Structure sites = listed.sites;
  // Harmonic constants from another code may have the same cell about another origin.
  if (same_cell(primitive, own))
    for (Atom& atom : sites.atoms) atom.position += primitive.atoms.front().position - own.atoms.front().position;
  return locate(primitive, moved_onto(primitive, sites, tolerance).value_or(sites), tolerance);
}

SupercellRun::SupercellRun(const Sources& sources, Reporter& reporter)
    : sources_(sources), reporter_(reporter), file_(read_cell_file(sources.cell, sources, reporter)) {
  if (!sources.symmetry_tolerance && file_.run.symmetry_tolerance > usual_symmetry_tolerance)
    reporter.note(fmt::format("the tolerance of symmetry is {:.2g} Å, as in {}",
                              file_.run.symmetry_tolerance / angstrom, sources.cell.string()));
}

/// Compact constants have a row for each atom of the cell that the run took for primitive, which a POSCAR does not
/// tell.
Structure SupercellRun::cell_for(long rows, long columns) const {
  if (sources_.primitive) return primitive_of(file_.unit, *sources_.primitive, file_.site_tolerance);
  const Structure& stated = file_.run.structure;
  const bool is_the_supercell = stated.size() == columns && !file_.supercell && !sources_.supercell;
  if (rows % stated.size() == 0 && !is_the_supercell) return primitive_of(stated, Matrix3::Identity());
  const double tolerance = std::max(file_.run.symmetry_tolerance, usual_symmetry_tolerance);
  return primitive_of(stated, primitive_matrix(stated, tolerance), file_.site_tolerance);
}

ListedSupercell SupercellRun::supercell_for(const std::filesystem::path& data, int order, long atoms,
                                            const Structure& primitive) const {
  const auto matrix = order == 2 && sources_.harmonic_supercell ? sources_.harmonic_supercell : sources_.supercell;
  if (matrix && !file_.supercell) return {file_, repeated(file_.unit, *matrix)};
  const std::optional<Structure> own = supercell_in(file_, order, atoms);
  // CONTROL has the last word, as in ShengBTE.
  if (!own || is_phonopy_yaml(sources_.cell))
    if (const auto listed = from_listing(data, order, atoms, primitive)) return *listed;
  if (own) return {file_, *own};
  ListedSupercell near{file_, from_near_files(order, atoms)};
  near.file.moments.clear();  // another file counts its kinds of atom in its own way
  return near;
}

/// Two runs of one crystal may number a supercell of one size in two ways. So the listing beside a file comes first.
std::optional<ListedSupercell> SupercellRun::from_listing(const std::filesystem::path& data, int order, long atoms,
                                                          const Structure& primitive) const {
  for (const std::filesystem::path& path : listings_for(data, sources_)) {
    const CellFile file = path == sources_.cell ? file_ : read_cell_file(path, sources_, reporter_);
    const std::optional<Structure> sites = supercell_in(file, order, atoms);
    if (!sites) continue;
    if (path == sources_.cell) return {{file, *sites}};
    if (supercell_in(file_, order, atoms) && !repeats(primitive, *sites, file.site_tolerance)) {
      reporter_.warn(fmt::format("{} and {} disagree about the cell. The first is used, also for {}",
                                 sources_.cell.string(), path.string(), data.string()));
      break;
    }
    reporter_.note(fmt::format("the supercell of order {} is from {}", order, path.string()));
    return {{file, *sites}};
  }
  return std::nullopt;
}

Structure SupercellRun::from_near_files(int order, long atoms) const {
  for (const Folder& folder : sources_.near_folders()) {
    std::vector<std::filesystem::path> files;
    std::optional<Structure> found;
    for (const std::filesystem::path& path :
         folder.all({"phono3py_disp.yaml", "phono3py.yaml", "disp_fc3.yaml", order == 2 ? "disp_fc2.yaml" : "",
                     "phonopy_disp.yaml", "phonopy.yaml", "disp.yaml", "sposcar*"})) {
      const auto supercell = supercell_in(read_cell_file(path, sources_, reporter_), order, atoms);
      if (!supercell || (found && same_sites(*found, *supercell))) continue;
      found = supercell;
      files.push_back(path);
    }
    if (!found) continue;
    reporter_.note(fmt::format("the supercell of order {} is from {}", order, only_one(files, "--cell").string()));
    return *found;
  }
  if (file_.supercell) return order == 2 ? file_.harmonic_supercell.value_or(*file_.supercell) : *file_.supercell;
  if (atoms == 0) fail("it does not say how many atoms its supercell has: give --supercell");
  fail(
      "it is for a supercell of {} atoms, and neither {} nor an SPOSCAR or disp_fc3.yaml near it has that many: give "
      "{}",
      atoms, sources_.cell.string(), order == 2 && sources_.supercell ? "--supercell-fc2" : "--supercell");
}

/// phono3py converts forces to eV and Å whatever the calculator, while phonopy keeps the calculator's units.
/// Where a file does not say which it has, its name tells, unless its size says otherwise.
double SupercellRun::harmonic_unit(const std::string& named, const CellFile& file,
                                   const ForeignCrystal& in_electronvolts) const {
  if (sources_.harmonic_unit) return *sources_.harmonic_unit;
  if (!named.empty()) return parse_constant_unit(named, 2);
  const auto calculator = calculator_units(file.calculator);
  if (!calculator && file.harmonic_unit.empty())
    fail("it does not name its unit, and the calculator {} is not known: give --fc-unit", excerpt(file.calculator));
  const double native =
      file.harmonic_unit.empty() ? calculator.value().stiffness : parse_constant_unit(file.harmonic_unit, 2);
  if (std::abs(native / ev_harmonic - 1) < 1e-9) return ev_harmonic;
  const Structure& structure = in_electronvolts.structure;
  const double stiffness = bond_stiffness(structure, in_electronvolts.harmonic.terms);
  const double against_native =
      stiffness_oddness(structure, stiffness * native / ev_harmonic) - stiffness_oddness(structure, stiffness);
  const bool by_name = named_like(sources_.harmonic, "fc2") || named_like(sources_.harmonic, "2nd");
  const bool converted = std::abs(against_native) > clear_lead ? against_native > 0 : by_name;
  const bool clear = (converted ? against_native : -against_native) > 1;
  const std::string message =
      fmt::format("{} does not name its unit, and is taken to be in {}", sources_.harmonic.string(),
                  converted ? "eV and Å" : "the units of " + file.calculator);
  if (clear)
    reporter_.note(message);
  else
    reporter_.warn(message + ": if that is wrong, give --fc-unit");
  return converted ? ev_harmonic : native;
}

/// phono3py's commands write eV/Å³. Only a script that feeds it a calculator's own units gets those back, and then in
/// both orders. The Grüneisen parameter tells that case.
double SupercellRun::cubic_unit(const ForeignCrystal& harmonic, const ForeignTerms<3>& in_electronvolts) const {
  if (std::abs(harmonic_unit_ / ev_harmonic - 1) < 1e-9) return ev_cubic;
  const double native = harmonic_unit_ / (file_.calculator == "cp2k" ? angstrom : bohr);
  const double mean =
      mean_gruneisen(harmonic.structure, harmonic.harmonic.terms, in_electronvolts.lattice_terms(harmonic.structure));
  if (!gruneisen_is_credible(std::abs(mean) * native / ev_cubic)) return ev_cubic;
  const bool converted = gruneisen_is_credible(std::abs(mean));
  reporter_.warn(fmt::format(
      "{} does not name its unit. The mean Grüneisen parameter is {:.2g} in eV and Å, and {:.2g} in the units of the "
      "harmonic constants. The {} are taken: if that is wrong, give --fc3-unit",
      sources_.cubic.string(), mean, mean * native / ev_cubic, converted ? "first" : "second"));
  return converted ? ev_cubic : native;
}

ForeignCrystal SupercellRun::without_constants() const {
  ForeignCrystal crystal = file_.run;
  const long atoms = crystal.structure.size();
  with_context(sources_.cell.string(), [&] { change_cell(crystal, cell_for(atoms, atoms), file_.site_tolerance); });
  return crystal;
}

ForeignCrystal SupercellRun::harmonic(std::string_view text) {
  const std::string name = sources_.harmonic.string();
  const StoredShape shape =
      with_context(name, [&] { return text.empty() ? hdf5_shape(sources_.harmonic, 2) : second_order_shape(text); });
  long rows = shape.rows;
  if (is_hdf5(sources_.cubic))
    if (const StoredShape third = with_context(sources_.cubic.string(), [&] { return hdf5_shape(sources_.cubic, 3); });
        third.rows < rows)
      rows = third.rows;
  ForeignCrystal crystal = file_.run;
  with_context(sources_.cell.string(),
               [&] { change_cell(crystal, cell_for(rows, shape.columns), file_.site_tolerance); });
  with_context(name, [&] {
    const ListedSupercell listed = supercell_for(sources_.harmonic, 2, shape.columns, crystal.structure);
    const Supercell supercell = located_in(crystal.structure, listed);
    const StoredConstants constants = text.empty() ? read_hdf5_constants(sources_.harmonic, 2, supercell)
                                                   : StoredConstants{parse_second_order(text, supercell), ""};
    crystal.harmonic = terms_of<2>(supercell, constants.rows, ev_harmonic);
    harmonic_unit_ = harmonic_unit(constants.unit, listed.file, crystal);
  });
  scale_terms(crystal.harmonic.terms, harmonic_unit_ / ev_harmonic);
  return crystal;
}

ForeignTerms<3> SupercellRun::cubic(const ForeignCrystal& harmonic) const {
  return with_context(sources_.cubic.string(), [&] {
    const long atoms = hdf5_shape(sources_.cubic, 3).columns;
    const Supercell supercell =
        located_in(harmonic.structure, supercell_for(sources_.cubic, 3, atoms, harmonic.structure));
    const StoredConstants constants = read_hdf5_constants(sources_.cubic, 3, supercell);
    ForeignTerms<3> cubic = terms_of<3>(supercell, constants.rows, ev_cubic);
    const double unit = sources_.cubic_unit       ? *sources_.cubic_unit
                        : !constants.unit.empty() ? parse_constant_unit(constants.unit, 3)
                                                  : cubic_unit(harmonic, cubic);
    scale_terms(cubic.terms, unit / ev_cubic);
    return cubic;
  });
}

}  // namespace viscoheat
