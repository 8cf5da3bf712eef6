#include "import/load.hpp"

#include "core/line_reader.hpp"
#include "core/strings.hpp"
#include "core/text_file.hpp"
#include "crystal/lattice.hpp"
#include "import/d3q.hpp"
#include "import/espresso.hpp"
#include "import/phono3py_hdf5.hpp"
#include "import/phono3py_yaml.hpp"
#include "import/phonopy_text.hpp"
#include "import/shengbte.hpp"

namespace viscoheat {
namespace {

constexpr double ev_harmonic = electronvolt / (angstrom * angstrom);  // N/m

/// Returns `parse(text of the file)`, with the file's name before any error.
template <typename Parse>
auto parsed_file(const std::filesystem::path& path, const Parse& parse) {
  const std::string text = read_text_file(path);
  return with_context(path.string(), [&] {
    if (trim(text).empty()) fail("the file is empty");
    return parse(text);
  });
}

/// ShengBTE's files start with one or two counts; those of Quantum ESPRESSO and D3Q with more.
bool starts_with_counts(std::string_view text) {
  LineReader reader(text);
  int words = 0;
  for (reader.line("the header"); reader.line_has_more(); ++words)
    if (!to_integer(reader.word())) return false;
  return words <= 2;
}

bool is_control(std::string_view text) {
  return lower_case(text.substr(0, 1 << 16)).find("&allocations") != std::string::npos;
}

SupercellSetup setup_from_text(std::string_view text, const Sources& sources) {
  if (is_control(text)) {
    const Control control = parse_control(text);
    const Supercell supercell = locate(control.structure, repeated(control.structure, control.supercell.asDiagonal()));
    return {control.structure, supercell, supercell, control.dipoles};
  }
  if (text.find("lattice:") != std::string_view::npos) return parse_phono3py_yaml(text, sources.primitive);
  const Structure unit = parse_poscar(text);
  if (!sources.supercell)
    fail("a POSCAR does not say what the supercell was: give --supercell, and --primitive if the run had --pa");
  const Structure primitive = primitive_of(unit, sources.primitive.value_or(Matrix3::Identity()));
  return {primitive,
          locate(primitive, repeated(unit, sources.harmonic_supercell.value_or(*sources.supercell))),
          locate(primitive, repeated(unit, *sources.supercell)),
          {}};
}

/// phonopy chooses Λ so that the Gaussian has fallen to 1e-10 on a sphere of 300 reciprocal vectors.
double phonopy_ewald_width(const Structure& structure, const Matrix3& permittivity) {
  const double radius = 2 * pi * std::cbrt(3 * 300 / (4 * pi * structure.volume()));
  return radius * std::sqrt(permittivity.trace() / 3 / (4 * std::log(1e10)));
}

SupercellSetup load_setup(const Sources& sources) {
  if (sources.cell.empty())
    fail("constants of a supercell need its structure: give phono3py_disp.yaml, CONTROL or POSCAR with --cell");
  SupercellSetup setup =
      parsed_file(sources.cell, [&](std::string_view text) { return setup_from_text(text, sources); });
  Dipoles& dipoles = setup.dipoles;
  if (!sources.born.empty())
    dipoles = parsed_file(sources.born, [&](std::string_view text) { return parse_born(text, setup.structure); });
  if (!dipoles.charges.empty() && dipoles.scheme == Dipoles::Scheme::none) {
    dipoles.scheme = Dipoles::Scheme::ewald;
    dipoles.ewald_width = phonopy_ewald_width(setup.structure, dipoles.permittivity);
  }
  return setup;
}

/// phono3py converts forces to eV and Å whatever the calculator, while phonopy keeps the calculator's units.
/// Where the file does not say which it is, the size of the constants does: the two differ by 20 or more.
double stiffness_unit(const StoredConstants& constants, const SupercellSetup& setup, const Sources& sources,
                      Reporter& reporter) {
  if (!sources.unit.empty() || !constants.unit.empty())
    return named_stiffness(sources.unit.empty() ? constants.unit : sources.unit);
  const double native = calculator_stiffness(setup.calculator);
  if (native == ev_harmonic) return native;
  double largest = 0;
  for (const auto& row : constants.rows)
    for (const double value : row.second) largest = std::max(largest, value);
  const bool converted = is_hdf5(sources.harmonic) && !(native > 20 * ev_harmonic && largest < 1.5);
  reporter.warn(fmt::format("{} does not name its unit, and is taken to be in {}: if that is wrong, give --fc-unit",
                            sources.harmonic.string(),
                            converted ? "eV and Å, as phono3py writes" : "the units of " + setup.calculator));
  return converted ? ev_harmonic : native;
}

void check_same_structure(const Structure& harmonic, const Structure& other) {
  bool same = other.size() == harmonic.size() && (other.lattice - harmonic.lattice).norm() < position_tolerance;
  for (int atom = 1; same && atom < other.size(); ++atom)
    same =
        (other.bond(0, atom, Vector3i::Zero()) - harmonic.bond(0, atom, Vector3i::Zero())).norm() < position_tolerance;
  if (!same) fail("its cell or atoms are not those of the harmonic constants: the files do not belong together");
}

/// The harmonic part, and what the third order needs to know of it.
struct LoadedHarmonic {
  ForeignCrystal crystal;
  std::optional<SupercellSetup> setup = {};
  double cubic_unit = ev_harmonic / angstrom;
};

LoadedHarmonic from_supercell(const Sources& sources, const std::string& text, Reporter& reporter) {
  const SupercellSetup setup = load_setup(sources);
  return with_context(sources.harmonic.string(), [&] {
    const StoredConstants constants = text.empty() ? read_hdf5_constants(sources.harmonic, 2, setup.harmonic)
                                                   : StoredConstants{parse_second_order(text, setup.harmonic), ""};
    const double unit = stiffness_unit(constants, setup, sources, reporter);
    // phonopy's text file stands beside a third order from phono3py, which is in eV and Å.
    const double cubic_unit = unit == ev_harmonic || !text.empty() ? ev_harmonic / angstrom : unit / bohr;
    return LoadedHarmonic{
        {setup.structure, harmonic_terms(setup.harmonic, constants.rows, unit), {}, setup.dipoles, true},
        setup,
        cubic_unit};
  });
}

LoadedHarmonic load_harmonic(const Sources& sources, Reporter& reporter) {
  if (is_hdf5(sources.harmonic)) return from_supercell(sources, "", reporter);
  const std::string text = read_text_file(sources.harmonic), name = sources.harmonic.string();
  if (trim(text).empty()) fail("{}: the file is empty", name);
  if (starts_with_counts(text)) return from_supercell(sources, text, reporter);
  if (!sources.born.empty())
    reporter.warn(
        fmt::format("{} is not used: {} says itself whether the crystal is polar", sources.born.string(), name));
  return {with_context(name, [&] {
    return trim(text).starts_with('<') ? parse_q2r_xml(text)
           : is_mat2r(text)            ? parse_mat2r(text)
                                       : parse_q2r_text(text);
  })};
}

ForeignTerms<CubicTerm> load_cubic(const Sources& sources, const LoadedHarmonic& harmonic) {
  const Structure& structure = harmonic.crystal.structure;
  if (is_hdf5(sources.cubic)) {
    const SupercellSetup setup = harmonic.setup ? *harmonic.setup : load_setup(sources);
    return with_context(sources.cubic.string(), [&] {
      check_same_structure(structure, setup.structure);
      return cubic_terms(setup.cubic, read_hdf5_constants(sources.cubic, 3, setup.cubic).rows, harmonic.cubic_unit);
    });
  }
  return parsed_file(sources.cubic, [&](std::string_view text) {
    if (starts_with_counts(text)) return parse_third_order(text, structure);
    ForeignCrystal third = parse_mat3r(text);
    check_same_structure(structure, third.structure);
    return std::move(third.cubic);
  });
}

}  // namespace

ForeignCrystal load_sources(const Sources& sources, Reporter& reporter) {
  LoadedHarmonic harmonic = load_harmonic(sources, reporter);
  if (!sources.cubic.empty()) harmonic.crystal.cubic = load_cubic(sources, harmonic);
  return std::move(harmonic.crystal);
}

}  // namespace viscoheat
