#include "import/frames/frame_run.hpp"

#include "import/alamode/run.hpp"
#include "import/frames/frame_collector.hpp"
#include "import/frames/frame_files.hpp"
#include "import/judge/fit_report.hpp"
#include "import/judge/primitive.hpp"
#include "import/phonopy/text_files.hpp"
#include "import/supercell.hpp"

namespace viscoheat {
namespace {

/// That of --cell, or else the supercell of ALAMODE's harmonic constants.
Structure undisplaced_cell(const Sources& sources, Reporter& reporter) {
  const bool named = cell_is_of_frames(sources);
  if (!named && !is_alamode_file(sources.harmonic)) fail("the forces need their undisplaced cell: name it with --cell");
  return read_structure_file(named ? sources.cell : sources.harmonic, sources.elements, reporter);
}

/// Harmonic constants from displacements in the same supercell are likely to be of the same calculator. The higher
/// orders are then truer if the fit keeps them, since its own would take up a part of those. But constants of another
/// origin would pass their difference on to the fourth order.
ForceFit fit_beside(const ForeignCrystal& crystal, ForceSet set, const FitSettings& settings, Reporter& reporter) {
  constexpr double most_added_misfit = 1.5;  // keeping them adds a quarter in ALAMODE's example of silicon
  if (crystal.harmonic_holds_dipoles && crystal.harmonic.supercell &&
      same_supercell(*crystal.harmonic.supercell, set.supercell.matrix)) {
    ForceSet held = set;
    held.harmonic_forces = harmonic_forces(crystal.harmonic.terms, set);
    ForceFit fit = fit_forces(crystal.structure, std::move(held), settings, reporter);
    if (fit.quality.misfit < 1e-4 * fit.quality.force ||
        fit.quality.misfit < most_added_misfit * misfit_of_free_fit(crystal.structure, set, settings, reporter))
      return fit;
    reporter.note(
        "these forces are met better by harmonic constants of their own, so the higher orders are fitted beside those");
  }
  return fit_forces(crystal.structure, std::move(set), settings, reporter);
}

/// The constants, and their supercell.
std::pair<ForceFit, Matrix3i> fit_frames(const ForeignCrystal& crystal, const Sources& sources, Reporter& reporter) {
  FrameCollector collector(crystal.structure);
  FitSettings settings{.cutoff = sources.cutoff, .symmetry_tolerance = crystal.symmetry_tolerance};
  std::optional<double> quartic_cutoff = sources.quartic_cutoff;
  std::vector<std::string> names;
  for (const std::filesystem::path& file : sources.forces)
    parsed_file(file, [&](std::string_view text) {
      const std::vector<AtomFrame> frames = parse_frames(text, [&] { return undisplaced_cell(sources, reporter); });
      for (int number = 1; const AtomFrame& frame : frames) {
        with_context(fmt::format("cell {}", number), [&] { collector.add(frame); });
        names.push_back(sources.forces.size() == 1 ? std::to_string(number)
                                                   : fmt::format("{} of {}", number, file.string()));
        if (!settings.cutoff) settings.cutoff = frame.cutoff;
        if (!quartic_cutoff && sources.quartic.empty()) quartic_cutoff = frame.quartic_cutoff;
        ++number;
      }
    });
  ForceSet set = collector.force_set();
  const Matrix3i supercell = set.supercell.matrix;
  if (!sources.wants_fit) return {{}, supercell};
  settings.order = quartic_cutoff ? 4 : sources.wants_cubic || settings.cutoff ? 3 : 2;
  settings.quartic_cutoff = quartic_cutoff.value_or(INFINITY);
  const std::string name = forces_name(sources);
  return with_context(name, [&] {
    ForceFit fit = fit_beside(crystal, std::move(set), settings, reporter);
    report_fit(name, fit.quality, settings, names, reporter);
    return std::pair(std::move(fit), supercell);
  });
}

}  // namespace

bool find_frames(const std::filesystem::path& folder, Sources& sources) {
  const Folder files(folder);
  if (!files.has("forces.xyz")) return false;
  sources.forces = {files.find({"forces.xyz"}, "--forces")};
  if (sources.harmonic.empty()) sources.harmonic = files.find({"*.fc"}, "--fc2");
  if (sources.harmonic.empty() && sources.cell.empty()) sources.cell = files.find({"poscar"}, "--cell");
  return true;
}

ForeignCrystal crystal_from_frames(const Sources& sources, Reporter& reporter) {
  const Structure cell = undisplaced_cell(sources, reporter);
  ForeignCrystal crystal;
  crystal.symmetry_tolerance = sources.symmetry_tolerance.value_or(usual_symmetry_tolerance);
  crystal.structure = with_context(sources.cell.string(), [&] {
    return primitive_of(cell, sources.primitive.value_or(primitive_matrix(cell, crystal.symmetry_tolerance)),
                        std::max(position_tolerance, 2 * crystal.symmetry_tolerance));
  });
  if (crystal.structure.size() < cell.size())
    reporter.note(fmt::format("reduced the cell of {} atoms to one of {}", cell.size(), crystal.structure.size()));
  if (!sources.born.empty()) {
    crystal.dipoles = parsed_file(sources.born, [&](std::string_view born) {
      return parse_born(born, crystal.structure, crystal.symmetry_tolerance);
    });
    crystal.dipoles.scheme = Dipoles::Scheme::ewald;
    crystal.harmonic_holds_dipoles = true;
  }
  auto [fit, supercell] = fit_frames(crystal, sources, reporter);
  crystal.harmonic = {std::move(fit.harmonic), supercell};
  if (sources.wants_cubic) take_anharmonic(std::move(fit), supercell, sources, crystal);
  return crystal;
}

void add_from_frames(ForeignCrystal& crystal, const Sources& sources, Reporter& reporter) {
  auto [fit, supercell] = fit_frames(crystal, sources, reporter);
  take_anharmonic(std::move(fit), supercell, sources, crystal);
}

}  // namespace viscoheat
