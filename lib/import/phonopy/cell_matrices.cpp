#include "import/phonopy/cell_matrices.hpp"

#include <map>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "import/foreign.hpp"

namespace viscoheat {
namespace {

std::vector<double> matrix_entries(std::string_view text) {
  const std::string list = replace_all(text, " ", ",");
  std::vector<double> entries;
  for (const std::string_view item : split(list, ',')) {
    if (item.empty()) continue;
    const auto parts = split(item, '/');
    const double value =
        to_number(parts.front()).value_or(NAN) / (parts.size() == 1 ? 1 : to_number(parts.back()).value_or(NAN));
    if (parts.size() > 2 || !(std::abs(value) <= max_supercell_side))
      fail("{} is not a number up to {}", excerpt(item), max_supercell_side);
    entries.push_back(value);
  }
  return entries;
}

}  // namespace

Matrix3i parse_supercell_matrix(std::string_view text) {
  const std::vector<double> entries = matrix_entries(text);
  if (entries.size() != 3 && entries.size() != 9) fail("give three or nine whole numbers");
  const Matrix3 matrix = entries.size() == 3 ? Matrix3(Vector3::Map(entries.data()).asDiagonal())
                                             : Matrix3::Map(entries.data()).transpose();
  if (matrix != Matrix3(matrix.array().round())) fail("give whole numbers");
  return matrix.cast<int>();
}

Matrix3 parse_primitive_matrix(std::string_view text) {
  // The standard centrings, as phonopy defines them.
  static const std::map<std::string, std::string> centrings = {{"p", "1 0 0 0 1 0 0 0 1"},
                                                               {"f", "0 .5 .5 .5 0 .5 .5 .5 0"},
                                                               {"i", "-.5 .5 .5 .5 -.5 .5 .5 .5 -.5"},
                                                               {"a", "1 0 0 0 .5 -.5 0 .5 .5"},
                                                               {"c", ".5 .5 0 -.5 .5 0 0 0 1"},
                                                               {"r", "2/3 -1/3 -1/3 1/3 1/3 -2/3 1/3 1/3 1/3"}};
  const std::string lower = lower_case(trim(text));
  const std::vector<double> entries = matrix_entries(centrings.contains(lower) ? centrings.at(lower) : lower);
  if (entries.size() != 9) fail("give auto, P, F, I, A, C, R or nine numbers");
  return Matrix3::Map(entries.data()).transpose();
}

}  // namespace viscoheat
