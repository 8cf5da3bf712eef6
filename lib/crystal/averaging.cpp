#include "crystal/averaging.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

using TermKey = std::array<int, 9>;
using LegOrder = std::array<int, 3>;
const std::vector<LegOrder> leg_orders = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};

TermKey key_of(const HarmonicTerm& term) { return {term.first, term.second, term.cell[0], term.cell[1], term.cell[2]}; }
TermKey key_of(const CubicTerm& term) {
  return {term.atoms[0], term.atoms[1], term.atoms[2], term.cell2[0], term.cell2[1],
          term.cell2[2], term.cell3[0], term.cell3[1], term.cell3[2]};
}

template <typename Term>
auto numbers_of(Term& term) {
  return Eigen::Matrix<double, sizeof term.value / sizeof(double), 1>::Map(term.value.data());
}

HarmonicTerm image_of(const HarmonicTerm& term, const SymmetryOperation& operation) {
  return {operation.atom_image[term.first], operation.atom_image[term.second],
          operation.relative_cell(term.first, term.second, term.cell), rotated(term.value, operation.cartesian)};
}

HarmonicTerm image_of(const HarmonicTerm& term, bool swapped) {
  return swapped ? HarmonicTerm{term.second, term.first, -term.cell, term.value.transpose()} : term;
}

CubicTerm image_of(const CubicTerm& term, const SymmetryOperation& operation) {
  const auto [i, j, k] = term.atoms;
  CubicTerm image{{operation.atom_image[i], operation.atom_image[j], operation.atom_image[k]},
                  operation.relative_cell(i, j, term.cell2),
                  operation.relative_cell(i, k, term.cell3),
                  term.value};
  // Each product turns the slowest index and makes it the fastest.
  for (int leg = 0; leg < 3; ++leg) {
    const Eigen::Matrix<double, 9, 3> before = Eigen::Matrix<double, 9, 3>::Map(image.value.data());
    Eigen::Matrix<double, 9, 3, Eigen::RowMajor>::Map(image.value.data()) = before * operation.cartesian.transpose();
  }
  return image;
}

CubicTerm image_of(const CubicTerm& term, const LegOrder& order) {
  const std::array<Vector3i, 3> cells = {Vector3i::Zero(), term.cell2, term.cell3};
  constexpr std::array stride = {9, 3, 1};
  const auto [i, j, k] = order;
  CubicTerm image{{term.atoms[i], term.atoms[j], term.atoms[k]}, cells[j] - cells[i], cells[k] - cells[i], {}};
  for (int a = 0, n = 0; a < 3; ++a)
    for (int b = 0; b < 3; ++b)
      for (int c = 0; c < 3; ++c) image.value[n++] = term.value[a * stride[i] + b * stride[j] + c * stride[k]];
  return image;
}

/// The table takes it modulo a prime, so it needs no more mixing. Terms that follow each other stay near in memory.
struct TermHash {
  std::size_t operator()(const TermKey& key) const {
    std::size_t hash = 0;
    for (const int number : key) hash = 131 * hash + number;
    return hash;
  }
};

template <typename Value>
using ByTerm = std::unordered_map<TermKey, Value, TermHash>;

/// Each term is moved to the first of its orbit and added there. The sums are then handed out over their orbits.
/// The cost is that of the terms that go in and come out, not that times the order of the group.
template <typename Term, typename Operations>
std::vector<Term> average_over(const std::vector<Term>& terms, const Operations& operations) {
  struct Place {
    std::size_t orbit, operation;  // `operation` takes the first of the orbit here
    bool written = false;
  };
  const auto order = static_cast<double>(operations.size());
  ByTerm<Place> places(2 * terms.size());
  std::vector<Term> sums;
  std::vector<std::size_t> inverse(operations.size(), operations.size());
  for (Term term : terms) {
    if (numbers_of(term).isZero(0)) continue;
    if (!places.contains(key_of(term))) {
      for (std::size_t g = 0; g < operations.size(); ++g)
        places.try_emplace(key_of(image_of(term, operations[g])), Place{sums.size(), g});
      check_term_count(places.size());
      sums.push_back(term);
      continue;
    }
    const Place place = places.at(key_of(term));
    Term& sum = sums[place.orbit];
    // Any operation that leads back will do. The one that did so last time for this operation is tried first.
    std::size_t& back = inverse[place.operation];
    Term moved = image_of(term, operations[back % operations.size()]);
    for (std::size_t tries = 0; key_of(moved) != key_of(sum) && tries < operations.size(); ++tries)
      moved = image_of(term, operations[++back % operations.size()]);
    numbers_of(sum) += numbers_of(moved);
  }
  std::vector<Term> averaged;
  averaged.reserve(places.size());
  for (Term& sum : sums) {
    numbers_of(sum) /= order;
    for (const auto& operation : operations) {
      Term image = image_of(sum, operation);
      Place& place = places.at(key_of(image));
      if (std::exchange(place.written, true)) {
        numbers_of(averaged[place.orbit]) += numbers_of(image);
      } else {
        place.orbit = averaged.size();  // from here on, the index of the result
        averaged.push_back(image);
      }
    }
  }
  return averaged;
}

HarmonicTerm folded(HarmonicTerm term, const CellClasses& classes) {
  term.cell = Vector3i::Map(classes(term.cell).data());
  return term;
}

CubicTerm folded(CubicTerm term, const CellClasses& classes) {
  for (Vector3i* cell : {&term.cell2, &term.cell3}) *cell = Vector3i::Map(classes(*cell).data());
  return term;
}

/// The average is an orthogonal projection, so its squared norm is its product with the terms themselves.
template <typename Term, typename Orders>
double error_under(const std::vector<Term>& terms, const Orders& orders, const std::optional<Matrix3i>& supercell) {
  const CellClasses classes(supercell.value_or(Matrix3i::Identity()));
  const auto key = [&](const Term& term) { return key_of(supercell ? folded(term, classes) : term); };
  ByTerm<const Term*> by_key(2 * terms.size());
  for (const Term& term : terms) by_key.emplace(key(term), &term);
  double product = 0;
  for (const Term& term : terms)
    for (const auto& order : orders) {
      const Term image = image_of(term, order);
      if (const auto found = by_key.find(key(image)); found != by_key.end())
        product += numbers_of(*found->second).dot(numbers_of(image));
    }
  return std::sqrt(std::max(0.0, 1 - product / static_cast<double>(orders.size()) / squared_norm(terms)));
}

template <typename Term>
std::vector<double> errors_under_each(const std::vector<Term>& terms, const std::vector<SymmetryOperation>& group) {
  constexpr std::size_t sample_size = 2000;
  ByTerm<const Term*> by_key(2 * terms.size());
  std::vector<std::pair<double, std::size_t>> largest;
  for (const Term& term : terms) {
    by_key.emplace(key_of(term), &term);
    largest.emplace_back(-numbers_of(term).squaredNorm(), largest.size());
  }
  std::sort(largest.begin(), largest.end());
  largest.resize(std::min(largest.size(), sample_size));
  std::vector<double> errors;
  for (const SymmetryOperation& operation : group) {
    double change = 0, norm = 0;
    for (const auto& [minus_square, index] : largest) {
      const Term image = image_of(terms[index], operation);
      const auto found = by_key.find(key_of(image));
      // Where the image is missing, the term is lost in one place and gained in another.
      change +=
          found == by_key.end() ? -2 * minus_square : (numbers_of(*found->second) - numbers_of(image)).squaredNorm();
      norm -= minus_square;
    }
    errors.push_back(norm > 0 ? std::sqrt(change / norm) : 0);
  }
  return errors;
}

template <typename Term>
std::vector<Term> each_once(const std::vector<Term>& terms, const std::optional<Matrix3i>& supercell) {
  const CellClasses classes(supercell.value_or(Matrix3i::Identity()));
  ByTerm<std::size_t> places(2 * terms.size());
  std::vector<Term> sums;
  for (const Term& term : terms) {
    const auto [place, fresh] = places.try_emplace(key_of(supercell ? folded(term, classes) : term), sums.size());
    if (fresh)
      sums.push_back(term);
    else
      numbers_of(sums[place->second]) += numbers_of(term);
  }
  return sums;
}

}  // namespace

std::vector<double> symmetry_errors(const std::vector<HarmonicTerm>& terms,
                                    const std::vector<SymmetryOperation>& group) {
  return errors_under_each(terms, group);
}

std::vector<double> symmetry_errors(const std::vector<CubicTerm>& terms, const std::vector<SymmetryOperation>& group) {
  return errors_under_each(terms, group);
}

std::vector<HarmonicTerm> merged(const std::vector<HarmonicTerm>& terms, const std::optional<Matrix3i>& supercell) {
  return each_once(terms, supercell);
}

std::vector<CubicTerm> merged(const std::vector<CubicTerm>& terms, const std::optional<Matrix3i>& supercell) {
  return each_once(terms, supercell);
}

double permutation_error(const std::vector<HarmonicTerm>& terms, const std::optional<Matrix3i>& supercell) {
  return error_under(terms, std::array{false, true}, supercell);
}

double permutation_error(const std::vector<CubicTerm>& terms, const std::optional<Matrix3i>& supercell) {
  return error_under(terms, leg_orders, supercell);
}

std::vector<HarmonicTerm> group_average(const std::vector<HarmonicTerm>& terms,
                                        const std::vector<SymmetryOperation>& group) {
  return average_over(terms, group);
}

std::vector<CubicTerm> group_average(const std::vector<CubicTerm>& terms, const std::vector<SymmetryOperation>& group) {
  return average_over(terms, group);
}

std::vector<HarmonicTerm> permutation_average(const std::vector<HarmonicTerm>& terms) {
  return average_over(terms, std::array{false, true});
}

std::vector<CubicTerm> permutation_average(const std::vector<CubicTerm>& terms) {
  return average_over(terms, leg_orders);
}

bool looks_averaged(const std::vector<CubicTerm>& terms, const std::vector<SymmetryOperation>& group) {
  constexpr std::size_t sample_size = 64;
  ByTerm<Tensor3> expected;
  for (std::size_t n = 0; n < terms.size(); n += 1 + terms.size() / sample_size) {
    const auto expect = [&](const CubicTerm& image) { expected.emplace(key_of(image), image.value); };
    for (const SymmetryOperation& operation : group) expect(image_of(terms[n], operation));
    for (const LegOrder& order : leg_orders) expect(image_of(terms[n], order));
  }
  for (const CubicTerm& term : terms)
    if (const auto found = expected.find(key_of(term)); found != expected.end())
      as_vector(found->second) -= as_vector(term.value);
  const double rounding = 1e-20 * squared_norm(terms);
  return std::all_of(expected.begin(), expected.end(),
                     [&](const auto& rest) { return as_vector(rest.second).squaredNorm() <= rounding; });
}

}  // namespace viscoheat
