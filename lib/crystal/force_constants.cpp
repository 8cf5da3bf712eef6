#include "crystal/force_constants.hpp"

#include <algorithm>
#include <map>

#include "core/error.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

/// The cells of the nearest images of an atom, remembered for each pair.
class NearestCells {
 public:
  NearestCells(const Structure& structure, const Matrix3i& supercell)
      : structure_(structure), supercell_(supercell), images_(structure.lattice * supercell.cast<double>()) {}

  const std::vector<Vector3i>& operator()(int first, int second, const Vector3i& cell) {
    std::vector<Vector3i>& cells = known_[{first, second, cell[0], cell[1], cell[2]}];
    if (cells.empty())
      for (const Vector3i& shift : images_(structure_.bond(first, second, cell)))
        cells.emplace_back(cell + supercell_ * shift);
    return cells;
  }

 private:
  const Structure& structure_;
  Matrix3i supercell_;
  ShortestImages images_;
  std::map<std::array<int, 5>, std::vector<Vector3i>> known_;
};

}  // namespace

std::vector<Arrangement> arrangements_of(int order) {
  std::vector<Arrangement> all;
  Arrangement legs = {0, 1, 2, 3};
  do all.push_back(legs);
  while (std::next_permutation(legs.begin(), legs.begin() + order));
  return all;
}

void check_term_count(std::size_t count) {
  if (count > max_terms) fail("there are more than {} force constants of one order: use a shorter cutoff", max_terms);
}

template <int Order>
ForceTerms<Order> spread(const Structure& structure, const Matrix3i& supercell, const ForceTerms<Order>& terms) {
  NearestCells nearest(structure, supercell);
  ForceTerms<Order> result;
  for (ForceTerm<Order> term : terms) {
    std::array<const std::vector<Vector3i>*, Order> cells{};
    std::size_t images = 1;
    for (int leg = 1; leg < Order; ++leg) {
      cells[leg] = &nearest(term.legs[0].atom, term.legs[leg].atom, term.legs[leg].cell);
      images *= cells[leg]->size();
    }
    term.value /= static_cast<double>(images);
    for (std::size_t image = 0; image < images; ++image) {
      for (std::size_t leg = Order - 1, rest = image; leg > 0; rest /= cells[leg--]->size())
        term.legs[leg].cell = (*cells[leg])[rest % cells[leg]->size()];
      result.push_back(term);
    }
    check_term_count(result.size());
  }
  return result;
}

template ForceTerms<2> spread(const Structure&, const Matrix3i&, const ForceTerms<2>&);
template ForceTerms<3> spread(const Structure&, const Matrix3i&, const ForceTerms<3>&);
template ForceTerms<4> spread(const Structure&, const Matrix3i&, const ForceTerms<4>&);

}  // namespace viscoheat
