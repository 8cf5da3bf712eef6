#include "import/tdep/files.hpp"

#include "core/strings.hpp"
#include "crystal/averaging.hpp"
#include "crystal/lattice.hpp"
#include "import/phonopy/cell_file.hpp"
#include "text/line_reader.hpp"
#include "text/text_file.hpp"

namespace viscoheat {
namespace {

/// TDEP reads the numbers at the start of each line, and writes a remark after many of them.
class TdepReader {
 public:
  explicit TdepReader(std::string_view text) : reader_(text) {}

  int integer(std::string_view what, long least, long most) { return line(what).integer(least, most); }
  double number(std::string_view what) { return line(what).number(); }
  Vector3 vector(std::string_view what) { return line(what).vector(); }
  Matrix3 matrix(std::string_view what) {
    Matrix3 rows;
    for (auto row : rows.rowwise()) row = vector(what);
    return rows;
  }

  /// Whole numbers, though written with decimals.
  Vector3i cell() {
    const auto point = lattice_point(Matrix3::Identity(), vector("a lattice vector"), 1e-4);
    if (!point) reader_.fail_here("a lattice vector must be three whole numbers");
    return *point;
  }

  LineReader& line(std::string_view what) {
    reader_.skip_rest();
    return reader_.line(what);
  }

  /// Reads the number of atoms, and returns the cutoff in m.
  double header(const Structure& structure) {
    if (const int atoms = integer("the number of atoms", 1, max_atoms); atoms != structure.size())
      fail("it is for {} atoms, but the unit cell has {}: the files do not belong together", atoms, structure.size());
    return angstrom * number("the cutoff");
  }

 private:
  LineReader reader_;
};

/// TDEP counts cells from the atoms' images within the unit cell.
Structure wrapped_into_cell(Structure structure) {
  constexpr double on_the_face = 1e-10;
  for (Atom& atom : structure.atoms) {
    const Vector3 fractional = inverse_of(structure.lattice) * atom.position;
    atom.position -= structure.lattice * Vector3((fractional.array() + on_the_face).floor());
  }
  return structure;
}

/// The charges are stored as a few free parameters and the matrix that spreads them over the atoms.
Dipoles read_tdep_dipoles(TdepReader& reader, int atoms) {
  const int scheme = reader.integer("the kind of dipole term", 0, 3);
  if (scheme == 0) return {};
  if (scheme != 3)
    fail("its dipole term is of kind {}, which TDEP itself no longer reads: fit the constants again", scheme);
  Dipoles dipoles{Dipoles::Scheme::ewald, reader.matrix("the dielectric tensor"), {}, 0, Vector3i::Ones(), {}};
  dipoles.ewald_width = reader.number("the Ewald parameter") / bohr;
  std::vector<double> parameters(reader.integer("the number of parameters of the Born charges", 0, 9L * atoms));
  for (double& parameter : parameters) parameter = reader.number("a parameter of the Born charges");
  dipoles.charges.assign(atoms, Matrix3::Zero());
  // TDEP's rows are the directions of the displacement, and so its charges come here column by column.
  for (int n = 0; n < 9 * atoms && !parameters.empty(); ++n) {
    LineReader& line = reader.line("the weights of a Born charge");
    for (const double parameter : parameters) dipoles.charges[n / 9](n % 9) += parameter * line.number();
  }
  return dipoles;
}

/// Such as `300 K`, from the fourth line of infile.meta.
std::string fitted_temperature(const std::filesystem::path& meta) {
  double temperature = 0;
  try {
    const std::string text = meta.empty() ? "" : read_text_file(meta);
    TdepReader reader(text);
    for (int line = 0; line < 4; ++line) temperature = reader.number("");
  } catch (const Error&) {
    temperature = 0;
  }
  return temperature > 0 ? fmt::format("{:g} K by infile.meta", temperature) : "that of the forces they were fitted to";
}

}  // namespace

bool is_tdep(std::string_view text) {
  LineReader reader(text);
  if (!to_integer(reader.line("the header").word()) || (reader.line_has_more() && fortran_number(reader.word())))
    return false;
  reader.skip_rest();
  if (reader.at_end()) return false;
  const std::string_view cutoff = reader.line("").word();
  return !to_integer(cutoff) && fortran_number(cutoff);
}

ForeignCrystal parse_tdep_harmonic(std::string_view text, Structure unit_cell) {
  check_structure(unit_cell);
  ForeignCrystal crystal{wrapped_into_cell(std::move(unit_cell)), {}, {}, {}};
  const int atoms = crystal.structure.size();
  TdepReader reader(text);
  const double cutoff = reader.header(crystal.structure);
  ForceTerms<2>& terms = crystal.harmonic.terms;
  for (int atom = 0; atom < atoms; ++atom)
    for (int left = reader.integer("the number of an atom's neighbours", 1, max_terms); left > 0; --left)
      terms.push_back({{Site{atom}, Site{reader.integer("the index of a neighbour", 1, atoms) - 1, reader.cell()}},
                       ev_harmonic * reader.matrix("a force constant")});
  terms = merged(terms, std::nullopt);
  if (const double reach = reach_of(crystal.structure, terms); cutoff > 0 && reach > 1.05 * cutoff)
    fail(
        "its cutoff is {:.4g} Å, but in this unit cell its pairs reach {:.4g} Å: the two files disagree about the cell",
        cutoff / angstrom, reach / angstrom);
  crystal.dipoles = read_tdep_dipoles(reader, atoms);
  return crystal;
}

template <int Order>
ForeignTerms<Order> parse_tdep_anharmonic(std::string_view text, const Structure& structure) {
  const std::string cluster(cluster_names[Order]), count = "the number of an atom's " + cluster + "s",
                                                   first = "the first atom of a " + cluster,
                                                   other = "an atom of a " + cluster;
  TdepReader reader(text);
  reader.header(structure);
  ForceTerms<Order> terms;
  for (int atom = 1; atom <= structure.size(); ++atom)
    for (int left = reader.integer(count, 0, max_terms); left > 0; --left) {
      ForceTerm<Order> term{{Site{reader.integer(first, atom, atom) - 1}}};
      for (int leg = 1; leg < Order; ++leg) term.legs.at(leg).atom = reader.integer(other, 1, structure.size()) - 1;
      for (Site& leg : term.legs) leg.cell = reader.cell();
      for (long row = 0; row < term.value.rows(); ++row)
        term.value.row(row) = ev_unit_of(Order) * reader.vector("a force constant");
      terms.push_back(term.at_home());
    }
  return {merged(terms, std::nullopt), std::nullopt};
}

template ForeignTerms<3> parse_tdep_anharmonic(std::string_view, const Structure&);
template ForeignTerms<4> parse_tdep_anharmonic(std::string_view, const Structure&);

IsotopeChoice parse_tdep_isotopes(std::string_view text, int atoms) {
  TdepReader reader(text);
  IsotopeChoice choice;
  for (int atom = 0; atom < atoms; ++atom) {
    std::vector<Isotope> mixture(reader.integer("the number of an atom's isotopes", 1, 100));
    for (Isotope& isotope : mixture) {
      LineReader& line = reader.line("a concentration and a mass");
      isotope.abundance = line.number();
      isotope.mass = line.number();
      if (isotope.abundance < 0 || isotope.mass <= 0) line.fail_here("a concentration or a mass is not above zero");
    }
    const auto [mass, variance] = mass_and_variance(mixture);
    choice.masses.push_back(mass * dalton);
    choice.mass_variances.push_back(variance);
  }
  return choice;
}

ForeignCrystal load_tdep(std::string_view text, Sources& sources, Reporter& reporter) {
  if (sources.cell.empty()) sources.cell = find_near(sources, {"infile.ucposcar"}, "--cell");
  if (sources.cell.empty()) fail("TDEP's constants need their unit cell: give infile.ucposcar with --cell");
  const Structure unit_cell = read_cell_file(sources.cell, sources, reporter, PoscarReader::tdep).unit;
  ForeignCrystal crystal =
      with_context(sources.harmonic.string(), [&] { return parse_tdep_harmonic(text, unit_cell); });

  const Folder folder(folder_of(sources.harmonic));
  crystal.isotopes = {"TDEP's default", {}};
  if (const std::filesystem::path file = folder.find({"infile.isotopes"}, "--isotopes"); !file.empty())
    crystal.isotopes = {file.string(), parsed_file(file, [&](std::string_view mixtures) {
                          return parse_tdep_isotopes(mixtures, unit_cell.size());
                        })};
  if (crystal.dipoles.scheme == Dipoles::Scheme::none && folder.has("infile.lotosplitting"))
    reporter.warn("infile.lotosplitting is not used, since the constants were fitted without --polar");
  reporter.warn(fmt::format("TDEP's constants belong to one temperature, {}: results hold only near it",
                            fitted_temperature(folder.find({"infile.meta"}, "--fc2"))));
  return crystal;
}

}  // namespace viscoheat
