#include "import/load.hpp"

#include "core/strings.hpp"
#include "import/alamode/files.hpp"
#include "import/alamode/run.hpp"
#include "import/d3q/input.hpp"
#include "import/d3q/thermal2.hpp"
#include "import/espresso/q2r.hpp"
#include "import/frames/frame_run.hpp"
#include "import/judge/primitive.hpp"
#include "import/judge/retelling.hpp"
#include "import/phonopy/force_files.hpp"
#include "import/phonopy/force_run.hpp"
#include "import/phonopy/hdf5.hpp"
#include "import/phonopy/run.hpp"
#include "import/phonopy/text_files.hpp"
#include "import/shengbte/control_overrides.hpp"
#include "import/shengbte/files.hpp"
#include "import/tdep/files.hpp"
#include "text/line_reader.hpp"
#include "text/text_file.hpp"

namespace viscoheat {
namespace {

/// ShengBTE's files start with one or two counts; those of Quantum ESPRESSO and D3Q with more.
bool starts_with_counts(std::string_view text) {
  LineReader reader(text);
  int words = 0;
  for (reader.line("the header"); reader.line_has_more(); ++words)
    if (!to_integer(reader.word())) return false;
  return words <= 2;
}

bool cell_is_control(const Sources& sources) { return is_control(read_start(sources.cell)); }

class Loader {
 public:
  Loader(Sources& sources, Reporter& reporter) : sources_(sources), reporter_(reporter) {}

  ForeignCrystal load() {
    for (const std::filesystem::path& file : {sources_.harmonic, sources_.cubic})
      if (!named_like(file, ".hdf5") && is_alamode_hdf5(file)) refuse_alamode_hdf5(file);
    if (sources_.harmonic.empty()) return with_quartic(crystal_from_frames(sources_, reporter_));
    ForeignCrystal crystal = harmonic();
    crystal.symmetry_tolerance = sources_.symmetry_tolerance.value_or(crystal.symmetry_tolerance);
    compare_with_other_files(crystal.structure, origin_, run_ ? run_->file().site_tolerance : position_tolerance,
                             sources_, reporter_);
    if (!sources_.forces.empty() && sources_.wants_cubic)
      add_from_frames(crystal, sources_, reporter_);
    else if (!sources_.cubic.empty() && is_forces_file(sources_.cubic))
      force_run().add_anharmonic(crystal);
    else if (!sources_.cubic.empty())
      crystal.cubic = is_hdf5(sources_.cubic) ? supercell_run().cubic(crystal) : cubic(crystal.structure);
    crystal = with_quartic(std::move(crystal));
    if (sources_.cutoff && !forces_ && !crystal.fitted)
      reporter_.warn("--cutoff is not used, as no constants are fitted to forces");
    if (sources_.quartic_cutoff && !crystal.fitted)
      reporter_.warn("--cutoff4 is not used, as no third order is fitted to forces");
    if (sources_.primitive && !run_ && !sources_.primitive->isIdentity())
      return in_smaller_cell(crystal, *sources_.primitive);
    return crystal;
  }

 private:
  SupercellRun& supercell_run() {
    if (sources_.cell.empty()) {
      sources_.cell = find_cell_file(sources_);
      sources_.cell_was_found = true;
    }
    return run_ ? *run_ : run_.emplace(sources_, reporter_);
  }

  ForceRun& force_run() { return forces_ ? *forces_ : forces_.emplace(sources_, supercell_run(), reporter_); }

  ForeignCrystal harmonic() {
    if (is_hdf5(sources_.harmonic)) return with_born(supercell_run().harmonic(""));
    if (is_forces_file(sources_.harmonic)) return with_born(force_run().harmonic());
    const std::string text = read_text_file(sources_.harmonic), name = sources_.harmonic.string();
    if (trim(text).empty()) fail("{}: the file is empty", name);
    origin_ = sources_.harmonic;
    if (is_alamode_text(text)) return load_alamode(text, sources_, reporter_);
    const bool tdep = is_tdep(text);
    if (!tdep && starts_with_counts(text)) return with_born(supercell_run().harmonic(text));
    if (!sources_.born.empty())
      reporter_.warn(fmt::format("{} is not used: {} says itself whether the crystal is polar",
                                 std::exchange(sources_.born, {}).string(), name));
    if (tdep) {
      ForeignCrystal crystal = load_tdep(text, sources_, reporter_);
      origin_ = sources_.cell;
      if (named_like(sources_.cubic, "3rd"))
        for (const std::filesystem::path& path : Folder(folder_of(sources_.cubic)).all({"control"}))
          judge_control(parsed_file(path, [](std::string_view control) { return parse_control(control); }), path,
                        false);
      return crystal;
    }
    const bool xml = trim(text).starts_with('<');
    if (!xml && with_context(name, [&] { return is_mat2r(text); }))
      return with_thermal_input(with_context(name, [&] { return parse_mat2r(text); }));
    return with_control(with_context(name, [&] { return xml ? parse_q2r_xml(text) : parse_q2r_text(text); }));
  }

  ForeignCrystal with_born(ForeignCrystal crystal) {
    origin_ = sources_.cell;
    judge_cell_file();
    if (sources_.born.empty() && !sources_.folder.empty() && !cell_is_control(sources_)) find_born(crystal);
    Dipoles& dipoles = crystal.dipoles;
    if (!sources_.born.empty())
      dipoles = parsed_file(sources_.born, [&](std::string_view born) {
        return parse_born(born, crystal.structure, std::max(crystal.symmetry_tolerance, usual_symmetry_tolerance));
      });
    if (!dipoles.charges.empty() && dipoles.scheme == Dipoles::Scheme::none)
      dipoles.scheme = supercell_run().file().scheme;
    if (supercell_run().file().without_dipoles && !dipoles.charges.empty())
      warn_of_unheeded(sources_.cell.string(),
                       {{"nac: false", "the dipole term is added, since there are Born charges", true}}, true,
                       reporter_);
    return crystal;
  }

  /// A BORN file counts if it is beside the constants or the cell. One further off may be another crystal's.
  void find_born(const ForeignCrystal& crystal) {
    std::vector<Folder> folders = sources_.own_folders();
    folders.emplace_back(folder_of(sources_.cell));
    for (const Folder& folder : folders)
      if (sources_.born.empty()) sources_.born = folder.find({"born"}, "--born");
    if (!sources_.born.empty() || !crystal.dipoles.charges.empty()) return;
    folders = Folder(sources_.folder).below();
    folders.emplace_back(folder_of(sources_.folder));
    for (const Folder& folder : folders)
      if (folder.has("born"))
        return reporter_.warn(fmt::format("there is no dipole term. If {} belongs to this run, give it with --born",
                                          folder.all({"born"}).front().string()));
  }

  /// Tells of what CONTROL says and that does not count.
  void judge_control(const Control& control, const std::filesystem::path& path, bool its_format) {
    if (!control.complete)
      reporter_.warn(
          fmt::format("{} has no &flags, so it may be cut short: all flags have their defaults", path.string()));
    if (!its_format)
      reporter_.warn(fmt::format(
          "{} asks for the harmonic constants of {}, but {} is used, with its own cell, masses and dipole term",
          path.string(), control.harmonic_file, sources_.harmonic.string()));
    warn_of_unheeded(path.string(), control.unheeded, sources_.wants_cubic, reporter_);
  }

  ForeignCrystal with_control(ForeignCrystal crystal) {
    if (sources_.cell.empty() && !sources_.folder.empty() && !is_hdf5(sources_.cubic) &&
        !is_forces_file(sources_.cubic))
      for (const Folder& folder : sources_.own_folders())
        if (sources_.cell.empty()) sources_.cell = folder.find({"control"}, "--cell");
    if (!cell_is_control(sources_) && !named_like(sources_.cell, "control")) return crystal;
    parsed_file(sources_.cell, [&](std::string_view text) {
      const Control control = parse_control(text, &crystal);
      if (control.structure.size() == crystal.structure.size())
        crystal.isotopes = {sources_.cell.string(), control.isotopes};
      const bool espresso = control.harmonic_file == "espresso.ifc2";
      judge_control(control, sources_.cell, espresso);
      if (!espresso) return;
      header_places_ = override_by_control(crystal, control, sources_.harmonic.filename().string(), reporter_);
      origin_ = sources_.cell;
    });
    return crystal;
  }

  /// Warns of what the file of a supercell's structure says and that does not count.
  void judge_cell_file() {
    if (!cell_is_control(sources_))
      return warn_of_unheeded(sources_.cell.string(), supercell_run().file().unheeded, sources_.wants_cubic, reporter_);
    Control control = parsed_file(sources_.cell, [](std::string_view text) { return parse_control(text); });
    if (control.harmonic_file != "FORCE_CONSTANTS_2ND")
      control.unheeded.push_back(
          {"the flag for " + control.harmonic_file, sources_.harmonic.string() + " is used", true});
    judge_control(control, sources_.cell, true);
  }

  ForeignCrystal with_thermal_input(ForeignCrystal crystal) {
    if (sources_.folder.empty()) return crystal;
    for (const Folder& folder : sources_.own_folders()) {
      warn_of_empty_thermal_inputs(folder, reporter_);
      for (const std::filesystem::path& path : thermal_inputs(folder)) {
        const ThermalInput input = parsed_file(path, parse_thermal_input);
        warn_of_unheeded(path.string(), input.unheeded, sources_.wants_cubic, reporter_);
        if (!crystal.isotopes || input.isotopes) crystal.isotopes = {path.string(), {input.isotopes, {}, {}}};
      }
    }
    return crystal;
  }

  /// One that is fitted comes before one that is only found.
  ForeignCrystal with_quartic(ForeignCrystal crystal) {
    const bool sought = !sources_.cubic.empty() && !(crystal.fitted && sources_.quartic_cutoff);
    if (sources_.wants_cubic && (sought || !sources_.quartic.empty())) add_quartic(crystal);
    return crystal;
  }

  /// A run need not use its fourth order. So one that was not asked for must not stop the import.
  void add_quartic(ForeignCrystal& crystal) {
    const bool named = !sources_.quartic.empty();
    try {
      if (!named) sources_.quartic = find_quartic_file(sources_, reporter_);
      if (sources_.quartic.empty()) return;
      crystal.quartic = parsed_file(sources_.quartic, [&](std::string_view text) {
        if (auto terms = anharmonic<4>(text, crystal.structure, sources_.quartic, sources_.quartic_unit))
          return std::move(*terms);
        fail("it is not the fourth order of FourPhonon, ALAMODE or TDEP");
      });
    } catch (const Error& error) {
      if (named) throw;
      sources_.quartic.clear();
      reporter_.warn(fmt::format("the fourth order is left out: {}", error.what()));
    }
  }

  /// Nothing if the text is of none of the codes that have both orders.
  template <int Order>
  std::optional<ForeignTerms<Order>> anharmonic(std::string_view text, const Structure& structure,
                                                const std::filesystem::path& file, std::optional<double> unit) {
    if (is_alamode_text(text)) return parse_alamode_anharmonic<Order>(text, structure);
    if (is_tdep(text)) return parse_tdep_anharmonic<Order>(text, structure);
    if (!starts_with_counts(text)) return std::nullopt;
    ForeignTerms<Order> terms = from_blocks<Order>(text, structure, file.string());
    scale_terms(terms.terms, unit.value_or(ev_unit_of(Order)) / ev_unit_of(Order));
    return terms;
  }

  ForeignTerms<3> cubic(const Structure& structure) {
    return parsed_file(sources_.cubic, [&](std::string_view text) {
      if (auto terms = anharmonic<3>(text, structure, sources_.cubic, sources_.cubic_unit)) return std::move(*terms);
      ForeignCrystal third = parse_mat3r(text);
      const std::optional<Supercell> places = retelling(third.structure, structure);
      if (places)
        retell(*places, third.cubic);
      else if (!same_cell(structure, third.structure))
        fail("its cell or atoms are not those of the harmonic constants: the files do not belong together");
      return std::move(third.cubic);
    });
  }

  /// ShengBTE rounds the vectors of the higher orders to CONTROL's lattice.
  template <int Order>
  ForeignTerms<Order> from_blocks(std::string_view text, const Structure& structure, const std::string& name) {
    constexpr double most_strain = 0.03;
    BlockFile<Order> file = parse_blocks<Order>(text, structure, cell_is_control(sources_) ? most_strain : 0);
    if (file.strain > 2e-3)
      reporter_.warn(fmt::format("{} and {} disagree about the lattice vectors by {:.2g}%. The first counts{}",
                                 origin_.string(), name, 100 * file.strain,
                                 cell_is_control(sources_) ? ", as in ShengBTE" : ""));
    if (!header_places_) return std::move(file.constants);
    // The file does not say whose atoms it counts. Only in the right telling has it the crystal's symmetry.
    ForeignTerms<Order> retold = file.constants;
    retell(*header_places_, retold);
    const double tolerance = sources_.symmetry_tolerance.value_or(usual_symmetry_tolerance);
    const Structure exact = symmetrised(structure, space_group(structure, tolerance));
    const auto kept = [&](const ForeignTerms<Order>& constants) {
      return squared_norm(group_average(constants.terms, space_group(exact)));
    };
    if (kept(retold) < 1.01 * kept(file.constants)) return std::move(file.constants);
    reporter_.note(fmt::format("{} counts the atoms as {} does", name, sources_.harmonic.string()));
    return retold;
  }

  Sources& sources_;
  Reporter& reporter_;
  std::optional<SupercellRun> run_;
  std::optional<ForceRun> forces_;
  std::optional<Supercell> header_places_;  // of the atoms of Quantum ESPRESSO's header, if CONTROL has others
  std::filesystem::path origin_;            // the file that the structure is from
};

}  // namespace

ForeignCrystal load_sources(Sources& sources, Reporter& reporter) { return Loader(sources, reporter).load(); }

}  // namespace viscoheat
