#include "relaxon/mulliken.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace viscoheat {
namespace {

/// A proper rotation and its character.
struct Turn {
  Matrix3 matrix;
  bool symmetric;  // the character is positive
};

/// The proper rotations by their order: 1, 2, 3, 4 or 6.
using TurnsByOrder = std::array<std::vector<Turn>, 7>;

TurnsByOrder turns_of(const std::vector<LaueOperation>& group, const Eigen::VectorXd& characters) {
  constexpr std::array order_by_trace = {2, 3, 4, 6, 1};  // from −1 to 3
  TurnsByOrder turns;
  for (long g = 0; g < characters.size(); ++g)
    if (const Matrix3& matrix = group[g].cartesian; matrix.determinant() > 0)
      turns.at(order_by_trace.at(std::lround(matrix.trace()) + 1)).push_back({matrix, characters[g] > 0});
  return turns;
}

/// mmm: B1, B2 and B3 are symmetric about z, y and x.
std::string orthorhombic_symbol(std::vector<Turn> twofold) {
  if (std::all_of(twofold.begin(), twofold.end(), [](const Turn& turn) { return turn.symmetric; })) return "A";
  for (int axis = 2;; --axis) {
    const auto nearest = std::max_element(twofold.begin(), twofold.end(), [axis](const Turn& a, const Turn& b) {
      return a.matrix(axis, axis) < b.matrix(axis, axis);
    });
    if (nearest->symmetric) return "B" + std::to_string(3 - axis);
    twofold.erase(nearest);
  }
}

/// "1" or "2" by the twofold axis across the principal one that is nearest to x; "" if there is none.
std::string subscript_across(const Turn& principal, const std::vector<Turn>& twofold) {
  const Turn* nearest = nullptr;
  for (const Turn& turn : twofold) {
    const bool across = (turn.matrix * principal.matrix - principal.matrix * turn.matrix).norm() > 0.1;
    if (across && (nearest == nullptr || turn.matrix(0, 0) > nearest->matrix(0, 0))) nearest = &turn;
  }
  return nearest == nullptr ? "" : nearest->symmetric ? "1" : "2";
}

}  // namespace

std::string mulliken_symbol(const std::vector<LaueOperation>& group, const Eigen::VectorXd& characters) {
  const TurnsByOrder turns = turns_of(group, characters);
  const long dimension = std::lround(characters[0]);
  const auto subscript = [&](int order) {
    return turns.at(order).empty() ? "" : turns.at(order)[0].symmetric ? "1" : "2";
  };
  if (dimension == 2) return std::string("E") + subscript(6);
  if (turns[3].size() == 8) return std::string(dimension == 3 ? "T" : "A") + subscript(4);  // cubic
  if (turns[2].size() == 3 && turns[3].empty()) return orthorhombic_symbol(turns[2]);
  const auto highest = std::find_if(turns.rbegin(), turns.rend(), [](const auto& list) { return !list.empty(); });
  return (highest->front().symmetric ? "A" : "B") + subscript_across(highest->front(), turns[2]);
}

}  // namespace viscoheat
