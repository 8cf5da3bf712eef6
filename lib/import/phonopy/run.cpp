#include "import/phonopy/run.hpp"

#include <algorithm>

#include "core/strings.hpp"
#include "crystal/lattice.hpp"
#include "import/judge/plausibility.hpp"
#include "import/judge/primitive.hpp"
#include "import/judge/retelling.hpp"
#include "import/phonopy/hdf5.hpp"
#include "import/phonopy/units.hpp"
#include "import/shengbte/files.hpp"
#include "text/text_file.hpp"

namespace viscoheat {
namespace {

constexpr double repeat_tolerance = position_tolerance / 20;

bool same_sites(const Structure& a, const Structure& b) {
  bool same = a.size() == b.size();
  for (int axis = 0; same && axis < 3; ++axis)
    same = lattice_point(a.lattice, b.lattice.col(axis), position_tolerance).has_value();
  for (int atom = 0; same && atom < a.size(); ++atom)
    same = lattice_point(a.lattice, a.atoms[atom].position - b.atoms[atom].position, position_tolerance).has_value();
  return same;
}

/// The supercell that a file has for constants of this order, if it has that many atoms.
std::optional<Structure> supercell_in(const CellFile& file, int order, long atoms) {
  for (const auto& supercell : {order == 2 ? file.harmonic_supercell : std::nullopt, file.supercell, {file.unit}})
    if (supercell && supercell->size() == atoms) return supercell;
  return std::nullopt;
}

void scale_terms(std::vector<HarmonicTerm>& terms, double factor) {
  for (HarmonicTerm& term : terms) term.value *= factor;
}

}  // namespace

SupercellRun::SupercellRun(const Sources& sources, Reporter& reporter)
    : sources_(sources), reporter_(reporter), file_(read_cell_file(sources.cell, sources, reporter)) {}

/// Compact constants have a row for each atom of the cell that the run took for primitive, which a POSCAR does not
/// tell.
Structure SupercellRun::cell_for(long rows, long columns) const {
  if (sources_.primitive) return primitive_of(file_.unit, *sources_.primitive);
  const Structure& stated = file_.run.structure;
  const bool is_the_supercell = stated.size() == columns && !file_.supercell && !sources_.supercell;
  if (rows % stated.size() == 0 && !is_the_supercell) return primitive_of(stated, Matrix3::Identity());
  return primitive_of(stated, primitive_matrix(stated, repeat_tolerance));
}

Structure SupercellRun::supercell_for(int order, long atoms) const {
  const auto matrix = order == 2 && sources_.harmonic_supercell ? sources_.harmonic_supercell : sources_.supercell;
  if (matrix && !file_.supercell) return repeated(file_.unit, *matrix);
  if (const auto own = supercell_in(file_, order, atoms)) return *own;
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
double SupercellRun::harmonic_unit(const std::string& named, const ForeignCrystal& in_electronvolts) const {
  if (sources_.harmonic_unit) return *sources_.harmonic_unit;
  if (!named.empty()) return parse_constant_unit(named, 2);
  const auto calculator = calculator_units(file_.calculator);
  if (!calculator && file_.harmonic_unit.empty())
    fail("it does not name its unit, and the calculator {} is not known: give --fc-unit", excerpt(file_.calculator));
  const double native =
      file_.harmonic_unit.empty() ? calculator.value().stiffness : parse_constant_unit(file_.harmonic_unit, 2);
  if (std::abs(native / ev_harmonic - 1) < 1e-9) return ev_harmonic;
  std::vector<HarmonicTerm> in_native = in_electronvolts.harmonic.terms;
  scale_terms(in_native, native / ev_harmonic);
  const bool native_suits = stiffness_is_credible(in_electronvolts.structure, in_native),
             electronvolts_suit = stiffness_is_credible(in_electronvolts.structure, in_electronvolts.harmonic.terms);
  const bool clear = native_suits != electronvolts_suit;
  const bool converted =
      clear ? electronvolts_suit : named_like(sources_.harmonic, "fc2") || named_like(sources_.harmonic, "2nd");
  const std::string message =
      fmt::format("{} does not name its unit, and is taken to be in {}", sources_.harmonic.string(),
                  converted ? "eV and Å" : "the units of " + file_.calculator);
  if (clear)
    reporter_.note(message);
  else
    reporter_.warn(message + ": if that is wrong, give --fc-unit");
  return converted ? ev_harmonic : native;
}

/// phono3py's commands write eV/Å³. Only a script that feeds it a calculator's own units gets those back, and then in
/// both orders. The Grüneisen parameter tells that case.
double SupercellRun::cubic_unit(const ForeignCrystal& harmonic, const ForeignTerms<CubicTerm>& in_electronvolts) const {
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
  with_context(sources_.cell.string(), [&] { change_cell(crystal, cell_for(atoms, atoms)); });
  return crystal;
}

Supercell SupercellRun::located(int order, long atoms, const Structure& primitive) const {
  Structure sites = supercell_for(order, atoms);
  // Harmonic constants from another code may have the same cell about another origin.
  if (same_cell(primitive, file_.run.structure))
    for (Atom& atom : sites.atoms)
      atom.position += primitive.atoms.front().position - file_.run.structure.atoms.front().position;
  return locate(primitive, moved_onto(primitive, sites).value_or(sites));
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
  with_context(sources_.cell.string(), [&] { change_cell(crystal, cell_for(rows, shape.columns)); });
  with_context(name, [&] {
    const Supercell supercell = located(2, shape.columns, crystal.structure);
    const StoredConstants constants = text.empty() ? read_hdf5_constants(sources_.harmonic, 2, supercell)
                                                   : StoredConstants{parse_second_order(text, supercell), ""};
    crystal.harmonic = harmonic_terms(supercell, constants.rows, ev_harmonic);
    harmonic_unit_ = harmonic_unit(constants.unit, crystal);
  });
  scale_terms(crystal.harmonic.terms, harmonic_unit_ / ev_harmonic);
  return crystal;
}

ForeignTerms<CubicTerm> SupercellRun::cubic(const ForeignCrystal& harmonic) const {
  return with_context(sources_.cubic.string(), [&] {
    const Supercell supercell = located(3, hdf5_shape(sources_.cubic, 3).columns, harmonic.structure);
    const StoredConstants constants = read_hdf5_constants(sources_.cubic, 3, supercell);
    ForeignTerms<CubicTerm> cubic = cubic_terms(supercell, constants.rows, ev_cubic);
    const double unit = sources_.cubic_unit       ? *sources_.cubic_unit
                        : !constants.unit.empty() ? parse_constant_unit(constants.unit, 3)
                                                  : cubic_unit(harmonic, cubic);
    for (CubicTerm& term : cubic.terms) as_vector(term.value) *= unit / ev_cubic;
    return cubic;
  });
}

}  // namespace viscoheat
