#include "import/phonopy/force_run.hpp"

#include <algorithm>

#include "import/judge/fit_report.hpp"
#include "import/judge/plausibility.hpp"
#include "import/phonopy/force_files.hpp"
#include "import/phonopy/run_symmetry.hpp"
#include "import/phonopy/units.hpp"
#include "text/text_file.hpp"

namespace viscoheat {

/// The YAML file that lists the displacements for a file of forces. Its path is empty if there is none.
const ForceRun::Listing& ForceRun::listing_for(const std::filesystem::path& forces) {
  std::vector<std::filesystem::path> candidates = listings_for(forces, sources_);
  if (is_from_phonopy(sources_.cell) == is_from_phonopy(forces)) candidates.push_back(sources_.cell);
  for (const std::filesystem::path& path : candidates) {
    if (listing_ && listing_->path == path) return *listing_;
    if (!is_phonopy_yaml(path)) continue;
    YamlDisplacements listed = sources_.texts.parsed(path, parse_yaml_displacements);
    if (!listed.main.empty() || !listed.harmonic.empty()) return listing_.emplace(Listing{path, std::move(listed)});
  }
  return listing_.emplace();
}

/// The file with the forces of a supercell for the harmonic constants alone, or an empty path. As in phono3py, a YAML
/// file decides whether there is such a supercell.
std::filesystem::path ForceRun::harmonic_forces(const Listing& listing) const {
  if (named_like(sources_.harmonic, "fc2") && !is_phonopy_yaml(sources_.harmonic)) return sources_.harmonic;
  if (is_from_phonopy(sources_.harmonic)) return {};
  const std::vector<DisplacedCell>& listed = listing.displacements.harmonic;
  if (!listed.empty() && !listed.front().forces.empty()) return listing.path;
  std::filesystem::path beside = Folder(folder_of(sources_.harmonic)).find({"forces_fc2"}, "--fc2");
  if (beside.empty() && !listed.empty())
    reporter_.warn(
        fmt::format("{} has a supercell for the harmonic constants, but FORCES_FC2 is missing. They are "
                    "fitted in the supercell of the third order",
                    listing.path.string()));
  if (beside.empty() || listing.path.empty() || !listed.empty()) return beside;
  reporter_.note(fmt::format("{} is not used, as {} has no supercell for it. To use it, give its YAML file with --cell",
                             beside.string(), listing.path.string()));
  return {};
}

/// Displacements and forces are in the calculator's units, unless phono3py has saved the whole run in Å and eV.
ForceUnits ForceRun::units_of(const std::filesystem::path& forces, const Listing& listing,
                              const CellFile& of_supercell) const {
  Reporter silent;
  const CellFile file = listing.path.empty() ? of_supercell : read_cell_file(listing.path, sources_, silent);
  const auto calculator = calculator_units(file.calculator);
  const bool named = calculator && !file.calculator.empty();
  const double length = named && listing.path.empty() ? calculator->length : file.length;
  if (sources_.force_unit) return {length, *sources_.force_unit};
  if (named && forces == listing.path && calculator->length == bohr && length == angstrom)
    return {length, electronvolt / angstrom};
  if (!file.force_unit.empty()) return {length, parse_constant_unit(file.force_unit, 1)};
  if (!calculator || (!named && length != angstrom))
    fail("it does not name the unit of its forces, and {}: give --force-unit",
         calculator ? "no file names the calculator" : "the calculator " + excerpt(file.calculator) + " is not known");
  return {length, calculator->stiffness * calculator->length};
}

/// Where the cell is in the calculator's unit, only the size of the forces shows that a script has converted them.
ForceUnits ForceRun::likelier_units(const std::filesystem::path& forces, const Listing& listing,
                                    const std::vector<DisplacedCell>& cells, const ListedSupercell& listed) const {
  const ForceUnits stated = units_of(forces, listing, listed.file), converted{stated.length, electronvolt / angstrom};
  const auto oddness = [&](const ForceUnits& units) {
    return stiffness_oddness(listed.sites, bond_stiffness(cells, units, listed.sites));
  };
  if (sources_.force_unit || !(oddness(stated) > oddness(converted) + clear_lead)) return stated;
  reporter_.warn(fmt::format(
      "the forces of {} are taken to be in eV/Å, as in the calculator's unit the crystal would be {:.3g} times as "
      "stiff, and like no solid. If that is wrong, give --force-unit",
      forces.string(), stated.force / converted.force));
  return converted;
}

/// Displacements without their opposites may fix the constants only if the undisplaced atoms feel no force.
ForceFit ForceRun::fit_harmonic(const std::filesystem::path& file, const Structure& structure, ForceSet set,
                                FitSettings settings) const {
  try {
    return fit_forces(structure, set, settings, reporter_);
  } catch (const Error&) {
    settings.residual_forces = false;
  }
  ForceFit fit = fit_forces(structure, std::move(set), settings, reporter_);
  reporter_.warn(fmt::format(
      "the displacements of {} cannot tell forces on the undisplaced atoms from the constants, so those forces are "
      "taken to be zero. If the structure is not well relaxed, add the opposite displacements",
      file.string()));
  return fit;
}

ForceRun::Fitted ForceRun::fit(const std::filesystem::path& file, bool harmonic_supercell, const Structure& structure) {
  const Listing& listing = listing_for(file);
  const std::vector<DisplacedCell>& listed =
      harmonic_supercell ? listing.displacements.harmonic : listing.displacements.main;
  const bool in_yaml = is_phonopy_yaml(file);
  ForcesFile text = in_yaml ? ForcesFile{listed, true, true} : parsed_file(file, parse_forces);
  return with_context(file.string(), [&] {
    if (in_yaml && (file != listing.path || listed.empty() || listed.front().forces.empty())) fail("it has no forces");
    const long atoms = text.divided ? std::ssize(text.cells.front().forces) : 0;
    // phonopy's random displacements are too few for the third order, unless the user takes them for that.
    const bool harmonic_alone = harmonic_supercell || (is_from_phonopy(file) && file != sources_.cubic);
    const ListedSupercell sites = cells_.supercell_for(file, harmonic_alone ? 2 : 3, atoms, structure);
    const Supercell supercell = located_in(structure, sites);
    if (atoms != 0 && atoms != supercell.size() && harmonic_alone && listing.path.empty())
      fail("it is for a supercell of {} atoms, not of {}: give --supercell-fc2", atoms, supercell.size());
    if (!sources_.wants_fit) return Fitted{file, 3, supercell.matrix, {}};
    const bool has_moves = text.has_moves;
    std::vector<DisplacedCell> cells = in_yaml ? std::move(text.cells) : cells_of(std::move(text), supercell.size());
    if (!has_moves && !listed.empty())
      with_context("beside " + listing.path.string(), [&] { take_moves(cells, listed); });
    if (!cells.empty() && cells.front().moves.empty())
      fail("no file says which atoms are displaced: give phono3py_disp.yaml with --cell");
    const auto single = [](const DisplacedCell& cell) { return cell.moves.size() == 1; };
    const int order = harmonic_alone || std::all_of(cells.begin(), cells.end(), single) ? 2
                      : sources_.quartic_cutoff                                         ? 4
                                                                                        : 3;

    NumberedForces forces = force_set(cells, likelier_units(file, listing, cells, sites), structure, supercell);
    const Structure symmetric = with_run_symmetry(structure, sites, supercell, cells);
    const double tolerance = sites.file.run.symmetry_tolerance;
    if (order > 2) forces.set.weights = weights_for_run(sites, forces.set.displacements);
    const FitSettings settings{.order = order,
                               .cutoff = sources_.cutoff,
                               .quartic_cutoff = sources_.quartic_cutoff.value_or(INFINITY),
                               .pair_cutoff = forces.pair_cutoff,
                               .symmetry_tolerance = tolerance};
    Fitted fitted{file, order, supercell.matrix,
                  order == 2 ? fit_harmonic(file, symmetric, std::move(forces.set), settings)
                             : fit_forces(symmetric, std::move(forces.set), settings, reporter_)};
    report_fit(file.string(), fitted.constants.quality, settings, forces.names, reporter_);
    return fitted;
  });
}

ForeignCrystal ForceRun::harmonic() {
  ForeignCrystal crystal = cells_.without_constants();
  const std::filesystem::path apart = harmonic_forces(listing_for(sources_.harmonic));
  if (!apart.empty()) sources_.harmonic = apart;
  Fitted fitted = fit(sources_.harmonic, !apart.empty(), crystal.structure);
  crystal.harmonic = {std::move(fitted.constants.harmonic), fitted.supercell};
  if (apart.empty()) both_orders_ = std::move(fitted);
  return crystal;
}

void ForceRun::add_anharmonic(ForeignCrystal& crystal) {
  Fitted fitted = both_orders_ && both_orders_->file == sources_.cubic ? std::move(*both_orders_)
                                                                       : fit(sources_.cubic, false, crystal.structure);
  if (fitted.order == 2)
    fail(
        "{} displaces only one atom at a time, which gives no third order: name that with --fc3. Only --frequencies "
        "works without",
        sources_.cubic.string());
  take_anharmonic(std::move(fitted.constants), fitted.supercell, sources_, crystal);
}

}  // namespace viscoheat
