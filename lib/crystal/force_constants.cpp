#include "crystal/force_constants.hpp"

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

double reach_of(const Structure& structure, const std::vector<HarmonicTerm>& terms) {
  double reach = 0;
  for (const HarmonicTerm& term : terms)
    if (!term.value.isZero(0)) reach = std::max(reach, structure.bond(term.first, term.second, term.cell).norm());
  return reach;
}

double reach_of(const Structure& structure, const std::vector<CubicTerm>& terms) {
  double reach = 0;
  for (const CubicTerm& term : terms)
    if (!as_vector(term.value).isZero(0))
      reach = std::max(reach, structure.bond(term.atoms[0], term.atoms[1], term.cell2).norm());
  return reach;
}

double squared_norm(const std::vector<HarmonicTerm>& terms) {
  double sum = 0;
  for (const HarmonicTerm& term : terms) sum += term.value.squaredNorm();
  return sum;
}

double squared_norm(const std::vector<CubicTerm>& terms) {
  double sum = 0;
  for (const CubicTerm& term : terms) sum += as_vector(term.value).squaredNorm();
  return sum;
}

void check_term_count(std::size_t count) {
  if (count > max_terms) fail("there are more than {} force constants of one order: use a shorter cutoff", max_terms);
}

std::vector<HarmonicTerm> spread(const Structure& structure, const Matrix3i& supercell,
                                 const std::vector<HarmonicTerm>& terms) {
  NearestCells nearest(structure, supercell);
  std::vector<HarmonicTerm> result;
  for (const HarmonicTerm& term : terms) {
    const std::vector<Vector3i>& cells = nearest(term.first, term.second, term.cell);
    for (const Vector3i& cell : cells) result.push_back({term.first, term.second, cell, term.value / cells.size()});
    check_term_count(result.size());
  }
  return result;
}

std::vector<CubicTerm> spread(const Structure& structure, const Matrix3i& supercell,
                              const std::vector<CubicTerm>& terms) {
  NearestCells nearest(structure, supercell);
  std::vector<CubicTerm> result;
  for (CubicTerm term : terms) {
    const std::vector<Vector3i>& seconds = nearest(term.atoms[0], term.atoms[1], term.cell2);
    const std::vector<Vector3i>& thirds = nearest(term.atoms[0], term.atoms[2], term.cell3);
    as_vector(term.value) /= static_cast<double>(seconds.size() * thirds.size());
    for (const Vector3i& second : seconds)
      for (const Vector3i& third : thirds) result.push_back({term.atoms, second, third, term.value});
    check_term_count(result.size());
  }
  return result;
}

}  // namespace viscoheat
