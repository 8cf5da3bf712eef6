#include "import/d3q/thermal2.hpp"

#include <algorithm>
#include <map>

#include "core/strings.hpp"
#include "crystal/lattice.hpp"
#include "import/espresso/cell.hpp"
#include "import/term_collector.hpp"

namespace viscoheat {
namespace {

/// Nine numbers of a Fortran matrix, column by column, on any number of lines.
Matrix3 read_by_columns(LineReader& reader, std::string_view what) {
  Matrix3 matrix;
  for (double& value : matrix.reshaped()) value = (reader.line_has_more() ? reader : reader.line(what)).number();
  return matrix;
}

/// The cell and the dipoles, which both orders start with.
ForeignCrystal read_system(LineReader& reader) {
  const EspressoCell cell = read_espresso_cell(reader);
  ForeignCrystal crystal{cell.structure, {}, {}, {}};
  Dipoles& dipoles = crystal.dipoles;
  const bool polar = read_polar_flag(reader);
  for (int axis = 0; axis < 3 && reader.line_has_more(); ++axis)
    dipoles.ewald_axes[axis] = fortran_logical(reader.word()).value_or(false) ? 0 : 1;
  if (!polar) return crystal;
  dipoles.scheme = Dipoles::Scheme::ewald;
  dipoles.ewald_width = cell.ewald_width(1);
  dipoles.permittivity = read_by_columns(reader, "the dielectric tensor");
  for (int atom = 0; atom < cell.structure.size(); ++atom)
    dipoles.charges.push_back(read_by_columns(reader, "a Born charge"));
  const auto charged = [](const Matrix3& charge) { return charge.norm() > 0.01; };
  if (dipoles.ewald_axes[2] == 0 && std::any_of(dipoles.charges.begin(), dipoles.charges.end(), charged))
    fail("the constants were made with the dipole term of a two-dimensional crystal, which is not supported");
  return crystal;
}

bool in_grid(const Vector3i& cell, const Vector3i& grid) {
  return (cell.array() >= 0 && cell.array() < grid.array()).all();
}

/// `legs` count the three directions of each atom in turn, from 0.
void add_cubic(TermCollector<3>& collector, const std::array<int, 3>& legs, const Vector3i& cell2,
               const Vector3i& cell3, double value) {
  collector.add({Site{legs[0] / 3}, Site{legs[1] / 3, cell2}, Site{legs[2] / 3, cell3}},
                {legs[0] % 3, legs[1] % 3, legs[2] % 3}, value);
}

void read_dense_cubic(LineReader& reader, long atoms, TermCollector<3>& collector) {
  for (long block = 0; block < 27 * atoms * atoms * atoms; ++block) {
    const std::array<long, 6> indices = {
        block / 9 % 3,     block / 3 % 3, block % 3, block / 27 / atoms / atoms, block / 27 / atoms % atoms,
        block / 27 % atoms};
    reader.line("the directions and atoms of a block");
    for (const long index : indices) reader.integer(index + 1, index + 1);
    const auto leg = [&](int n) { return static_cast<int>(3 * indices.at(n + 3) + indices.at(n)); };
    for (int left = reader.line("the number of cells").integer(0, max_terms); left > 0; --left) {
      const Vector3i cell2 = reader.line("two cells and a force constant").integers(max_cell_index),
                     cell3 = reader.integers(max_cell_index);
      add_cubic(collector, {leg(0), leg(1), leg(2)}, cell2, cell3, rydberg_cubic * reader.number());
    }
  }
}

void read_sparse_cubic(LineReader& reader, int atoms, double factor, TermCollector<3>& collector) {
  struct Cells {
    int count;
    Vector3i second, third;
  };
  std::vector<Cells> list;
  for (int left = reader.line("the number of pairs of cells").integer(1, max_terms); left > 0; --left)
    list.push_back({reader.line("a count and two cells").integer(0, 27L * atoms * atoms * atoms),
                    reader.integers(max_cell_index), reader.integers(max_cell_index)});
  for (const Cells& cells : list)
    for (int left = cells.count; left > 0; --left) {
      std::array<int, 3> legs{};
      reader.line("three indices and a force constant");
      for (int& leg : legs) leg = reader.integer(1, 3L * atoms) - 1;
      add_cubic(collector, legs, cells.second, cells.third, factor * rydberg_cubic * reader.number());
    }
}

}  // namespace

// The files differ first in the line after `1 1 1 1`: a mat2R has the number of cells alone there.
bool is_mat2r(std::string_view text) {
  LineReader reader(text);
  read_espresso_cell(reader);
  for (bool block_started = false; !reader.at_end();) {
    std::string words;
    for (reader.line(""); reader.line_has_more();) words.append(reader.word()).append(" ");
    if (block_started) return std::count(words.begin(), words.end(), ' ') == 1;
    block_started = words == "1 1 1 1 ";
  }
  return false;
}

ForeignCrystal parse_mat2r(std::string_view text) {
  LineReader reader(text);
  ForeignCrystal crystal = read_system(reader);
  const int atoms = crystal.structure.size();
  const Vector3i grid = read_grid(reader);
  const std::string layout = reader.line_has_more() ? lower_case(reader.word()) : "";
  reader.skip_rest();
  bool within_grid = true;
  TermCollector<2> collector;
  for (int block = 0; block < 9 * atoms * atoms; ++block) {
    const int first = block / 9 / atoms, second = block / 9 % atoms, row = block / 3 % 3, column = block % 3;
    reader.line("the directions and atoms of a block");
    for (const int expected : {row, column, first, second}) reader.integer(expected + 1, expected + 1);
    for (int left = reader.line("the number of cells").integer(1, max_terms); left > 0; --left) {
      const Vector3i cell = reader.line("a cell and its force constant").integers(max_cell_index);
      collector.add({Site{first, cell}, Site{second}}, {row, column}, rydberg_harmonic * reader.number());
      within_grid = within_grid && in_grid(cell, grid);
    }
  }
  crystal.harmonic.terms = collector.take_terms();
  crystal.harmonic.supercell = grid.asDiagonal();
  crystal.harmonic.shared = layout == "centered" || (layout != "periodic" && !within_grid);
  return crystal;
}

ForeignCrystal parse_mat3r(std::string_view text) {
  LineReader reader(text), heading(text);
  const bool sparse = heading.line("the header").word() == "sparse";
  double factor = 1;
  if (sparse) {
    if (heading.line_has_more()) factor = fortran_number(heading.word()).value_or(1);
    reader.line("the header").skip_rest();
  }
  ForeignCrystal crystal = read_system(reader);
  const Vector3i grid = read_grid(reader);
  reader.skip_rest();
  TermCollector<3> collector;
  if (sparse)
    read_sparse_cubic(reader, crystal.structure.size(), factor, collector);
  else
    read_dense_cubic(reader, crystal.structure.size(), collector);
  reader.expect_end("the last force constant");
  crystal.cubic.terms = collector.take_terms();
  // Constants that have not been centred have all their cells within the grid.
  const auto inside = [&](const ForceTerm<3>& term) {
    return in_grid(term.legs[1].cell, grid) && in_grid(term.legs[2].cell, grid);
  };
  crystal.cubic.supercell = grid.asDiagonal();
  crystal.cubic.shared = !std::all_of(crystal.cubic.terms.begin(), crystal.cubic.terms.end(), inside);
  return crystal;
}

}  // namespace viscoheat
