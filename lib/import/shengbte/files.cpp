#include "import/shengbte/files.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "core/strings.hpp"
#include "crystal/lattice.hpp"
#include "text/line_reader.hpp"

namespace viscoheat {
namespace {

StoredShape read_second_order_shape(LineReader& reader) {
  const int rows = reader.line("the number of atoms").integer(1, max_supercell_atoms);
  return {rows, reader.line_has_more() ? reader.integer(1, max_supercell_atoms) : rows};
}

template <int Order>
ForceTerm<Order> read_block(LineReader& reader, const Structure& structure, double most_strain, double& strain) {
  reader.line("the number of a block").integer(0, 1'000'000'000);
  ForceTerm<Order> term{};
  for (int leg = 1; leg < Order; ++leg) {
    Vector3i& cell = term.legs.at(leg).cell;
    const Vector3 vector = angstrom * reader.line("the position of a cell").vector();
    const auto point = lattice_point(structure.lattice, vector, position_tolerance + most_strain * vector.norm());
    if (!point)
      reader.fail_here(
          "({}) Å is not a lattice vector, so these constants do not belong to this structure, whose "
          "vectors are {} Å long. Check the cell and its unit",
          listed(vector / angstrom, ", ", "{:.5g}"), listed(lengths_of(structure.lattice) / angstrom, ", ", "{:.5g}"));
    cell = *point;
    if (!cell.isZero())
      strain = std::max(strain, (structure.lattice * cell.cast<double>() - vector).norm() / vector.norm());
  }
  reader.line(Order == 3 ? "the three atoms of a block" : "the four atoms of a block");
  for (Site& leg : term.legs) leg.atom = reader.integer(1, structure.size()) - 1;
  std::array<bool, components_of(Order)> seen{};
  for (int line = 0; line < term.components; ++line) {
    int index = 0;
    reader.line(Order == 3 ? "three directions and a force constant" : "four directions and a force constant");
    for (int leg = 0; leg < Order; ++leg) index = 3 * index + reader.integer(1, 3) - 1;
    if (Order == 4) index = line;  // FourPhonon takes the values in their order, whatever their directions say
    if (std::exchange(seen.at(index), true)) reader.fail_here("these three directions come twice in the block");
    term.value(index) = ev_unit_of(Order) * reader.number();
  }
  return term;
}

}  // namespace

StoredShape second_order_shape(std::string_view text) {
  LineReader reader(text);
  return read_second_order_shape(reader);
}

SupercellRows parse_second_order(std::string_view text, const Supercell& supercell) {
  LineReader reader(text);
  const StoredShape shape = read_second_order_shape(reader);
  check_shape(supercell, shape);
  const auto rows = static_cast<int>(shape.rows), columns = static_cast<int>(shape.columns);
  reader.expect_lines(3.0 * rows * columns, "force constants");
  const std::vector<int> firsts = supercell.first_sites();
  SupercellRows kept;
  for (int row = 0; row < rows; ++row) {
    std::vector<double> values;
    int site = row;
    for (int column = 0; column < columns; ++column) {
      const bool known = rows == columns || column > 0;
      site = reader.line("the two atoms of a block").integer(known ? site + 1 : 1, known ? site + 1 : columns) - 1;
      reader.integer(column + 1, column + 1);
      const Matrix3 block = reader.matrix("a block of force constants").transpose();
      values.insert(values.end(), block.data(), block.data() + block.size());
    }
    // Some writers of the compact form count its rows from 1, instead of naming their atoms.
    if (rows < columns && site == row && rows == std::ssize(firsts)) site = firsts[row];
    if (rows < columns || std::count(firsts.begin(), firsts.end(), site) > 0) kept[site] = std::move(values);
  }
  reader.expect_end("the last block");
  return kept;
}

template <int Order>
BlockFile<Order> parse_blocks(std::string_view text, const Structure& structure, double most_strain) {
  LineReader reader(text);
  const int count = reader.line("the number of blocks").integer(1, max_terms);
  BlockFile<Order> file;
  ForceTerms<Order>& terms = file.constants.terms;
  std::set<typename ForceTerm<Order>::Key> seen;
  try {
    for (int block = 0; block < count; ++block) {
      const ForceTerm<Order> term = read_block<Order>(reader, structure, most_strain, file.strain);
      if (!seen.insert(term.key()).second) reader.fail_here("this block repeats an earlier one");
      terms.push_back(term);
    }
  } catch (const Error& error) {
    if (terms.empty()) throw;
    fail("{} (the last good block is {} of {})", error.what(), terms.size(), count);
  }
  reader.expect_end(fmt::format("block {}", count));
  return file;
}

template BlockFile<3> parse_blocks(std::string_view, const Structure&, double);
template BlockFile<4> parse_blocks(std::string_view, const Structure&, double);

}  // namespace viscoheat
