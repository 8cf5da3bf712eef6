#include "import/load.hpp"

#include "core/strings.hpp"
#include "import/alamode/files.hpp"
#include "import/alamode/run.hpp"
#include "import/d3q/thermal2.hpp"
#include "import/espresso/q2r.hpp"
#include "import/judge/primitive.hpp"
#include "import/phonopy/force_files.hpp"
#include "import/phonopy/force_run.hpp"
#include "import/phonopy/hdf5.hpp"
#include "import/phonopy/run.hpp"
#include "import/phonopy/text_files.hpp"
#include "import/shengbte/control_overrides.hpp"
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
    ForeignCrystal crystal = harmonic();
    compare_with_other_files(crystal.structure, origin_, sources_, reporter_);
    if (!sources_.cubic.empty())
      crystal.cubic = is_hdf5(sources_.cubic)          ? supercell_run().cubic(crystal)
                      : is_forces_file(sources_.cubic) ? force_run().cubic(crystal)
                                                       : cubic(crystal.structure);
    if (sources_.cutoff && !forces_) reporter_.warn("--cutoff is not used, as no constants are fitted to forces");
    if (sources_.primitive && !run_ && !sources_.primitive->isIdentity())
      return in_smaller_cell(crystal, *sources_.primitive);
    return crystal;
  }

 private:
  SupercellRun& supercell_run() {
    if (sources_.cell.empty()) sources_.cell = find_cell_file(sources_);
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
      return crystal;
    }
    const bool xml = trim(text).starts_with('<');
    if (!xml && with_context(name, [&] { return is_mat2r(text); }))
      return with_context(name, [&] { return parse_mat2r(text); });
    return with_control(with_context(name, [&] { return xml ? parse_q2r_xml(text) : parse_q2r_text(text); }));
  }

  ForeignCrystal with_born(ForeignCrystal crystal) {
    origin_ = sources_.cell;
    if (sources_.born.empty() && !sources_.folder.empty() && !cell_is_control(sources_)) find_born(crystal);
    Dipoles& dipoles = crystal.dipoles;
    if (!sources_.born.empty())
      dipoles = parsed_file(sources_.born, [&](std::string_view born) { return parse_born(born, crystal.structure); });
    if (!dipoles.charges.empty() && dipoles.scheme == Dipoles::Scheme::none) dipoles.scheme = Dipoles::Scheme::ewald;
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

  ForeignCrystal with_control(ForeignCrystal crystal) {
    if (sources_.cell.empty() && !sources_.folder.empty() && !is_hdf5(sources_.cubic) &&
        !is_forces_file(sources_.cubic))
      for (const Folder& folder : sources_.own_folders())
        if (sources_.cell.empty()) sources_.cell = folder.find({"control"}, "--cell");
    if (!cell_is_control(sources_)) return crystal;
    parsed_file(sources_.cell, [&](std::string_view text) {
      const Control control = parse_control(text);
      if (control.structure.size() == crystal.structure.size())
        crystal.isotopes = {sources_.cell.string(), control.isotopes};
      if (!control.espresso) return;  // it was written for other harmonic constants
      override_by_control(crystal, control, sources_.harmonic.filename().string(), reporter_);
      origin_ = sources_.cell;
    });
    return crystal;
  }

  ForeignTerms<CubicTerm> cubic(const Structure& structure) {
    return parsed_file(sources_.cubic, [&](std::string_view text) {
      if (is_alamode_text(text)) return parse_alamode_cubic(text, structure);
      if (is_tdep(text)) return parse_tdep_cubic(text, structure);
      if (starts_with_counts(text)) return shengbte_cubic(text, structure);
      ForeignCrystal third = parse_mat3r(text);
      if (!same_cell(structure, third.structure))
        fail("its cell or atoms are not those of the harmonic constants: the files do not belong together");
      return std::move(third.cubic);
    });
  }

  /// ShengBTE rounds the vectors of the third order to CONTROL's lattice.
  ForeignTerms<CubicTerm> shengbte_cubic(std::string_view text, const Structure& structure) {
    constexpr double most_strain = 0.03;
    ThirdOrder third = parse_third_order(text, structure, cell_is_control(sources_) ? most_strain : 0);
    if (third.strain > 2e-3)
      reporter_.warn(fmt::format("{} and {} disagree about the lattice vectors by {:.2g}%. The first counts{}",
                                 origin_.string(), sources_.cubic.string(), 100 * third.strain,
                                 cell_is_control(sources_) ? ", as in ShengBTE" : ""));
    for (CubicTerm& term : third.cubic.terms)
      as_vector(term.value) *= sources_.cubic_unit.value_or(ev_cubic) / ev_cubic;
    return std::move(third.cubic);
  }

  Sources& sources_;
  Reporter& reporter_;
  std::optional<SupercellRun> run_;
  std::optional<ForceRun> forces_;
  std::filesystem::path origin_;  // the file that the structure is from
};

}  // namespace

ForeignCrystal load_sources(Sources& sources, Reporter& reporter) { return Loader(sources, reporter).load(); }

}  // namespace viscoheat
