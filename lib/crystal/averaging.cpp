#include "crystal/averaging.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

template <int Order>
ForceTerm<Order> image_of(ForceTerm<Order> term, const SymmetryOperation& operation) {
  const int first = term.legs[0].atom;
  for (Site& leg : term.legs)
    leg = {operation.atom_image[leg.atom], operation.relative_cell(first, leg.atom, leg.cell)};
  // Each product turns the slowest index and makes it the fastest.
  using SlowestLast = Eigen::Matrix<double, components_of(Order - 1), 3>;
  for (int leg = 0; leg < Order; ++leg) {
    const SlowestLast before = SlowestLast::Map(term.value.data());
    term.value.noalias() = before.lazyProduct(operation.cartesian.transpose());
  }
  return term;
}

template <int Order>
ForceTerm<Order> image_of(const ForceTerm<Order>& term, const Arrangement& arrangement) {
  ForceTerm<Order> image;
  std::array<int, ForceTerm<Order>::components> sources{};  // of the components, built up from the fastest leg
  for (int leg = Order - 1, known = 1; leg >= 0; --leg, known *= 3) {
    image.legs[leg] = term.legs[arrangement[leg]];
    const int stride = components_of(Order - 1 - arrangement[leg]);
    for (int n = known; n < 3 * known; ++n) sources[n] = sources[n - known] + stride;
  }
  for (int n = 0; n < image.components; ++n) image.value(n) = term.value(sources[n]);
  return image.at_home();
}

/// The table takes it modulo a prime, so it needs no more mixing. Terms that follow each other stay near in memory.
struct TermHash {
  template <typename Key>
  std::size_t operator()(const Key& key) const {
    std::size_t hash = 0;
    for (const int number : key) hash = 131 * hash + number;
    return hash;
  }
};

template <int Order, typename Value>
using ByTerm = std::unordered_map<typename ForceTerm<Order>::Key, Value, TermHash>;

/// Each term is moved to the first of its orbit and added there. The sums are then handed out over their orbits.
/// The cost is that of the terms that go in and come out, not that times the order of the group.
template <int Order, typename Operations>
ForceTerms<Order> average_over(const ForceTerms<Order>& terms, const Operations& operations) {
  struct Place {
    std::size_t orbit, operation;  // `operation` takes the first of the orbit here
    bool written = false;
  };
  const auto order = static_cast<double>(operations.size());
  ByTerm<Order, Place> places(2 * terms.size());
  ForceTerms<Order> sums;
  std::vector<std::size_t> inverse(operations.size(), operations.size());
  for (const ForceTerm<Order>& term : terms) {
    if (term.value.isZero(0)) continue;
    if (!places.contains(term.key())) {
      for (std::size_t g = 0; g < operations.size(); ++g)
        places.try_emplace(image_of(term, operations[g]).key(), Place{sums.size(), g});
      check_term_count(places.size());
      sums.push_back(term);
      continue;
    }
    const Place place = places.at(term.key());
    ForceTerm<Order>& sum = sums[place.orbit];
    // Any operation that leads back will do. The one that did so last time for this operation is tried first.
    std::size_t& back = inverse[place.operation];
    ForceTerm<Order> moved = image_of(term, operations[back % operations.size()]);
    for (std::size_t tries = 0; moved.key() != sum.key() && tries < operations.size(); ++tries)
      moved = image_of(term, operations[++back % operations.size()]);
    sum.value += moved.value;
  }
  ForceTerms<Order> averaged;
  averaged.reserve(places.size());
  for (ForceTerm<Order>& sum : sums) {
    sum.value /= order;
    for (const auto& operation : operations) {
      ForceTerm<Order> image = image_of(sum, operation);
      Place& place = places.at(image.key());
      if (std::exchange(place.written, true)) {
        averaged[place.orbit].value += image.value;
      } else {
        place.orbit = averaged.size();  // from here on, the index of the result
        averaged.push_back(image);
      }
    }
  }
  return averaged;
}

/// With the cells taken modulo a supercell, if there is one.
template <int Order>
auto folded_key(ForceTerm<Order> term, const std::optional<CellClasses>& classes) {
  for (int leg = 1; classes && leg < Order; ++leg)
    term.legs[leg].cell = Vector3i::Map((*classes)(term.legs[leg].cell).data());
  return term.key();
}

}  // namespace

template <int Order>
ForceTerms<Order> group_average(const ForceTerms<Order>& terms, const std::vector<SymmetryOperation>& group) {
  return average_over(terms, group);
}

template <int Order>
ForceTerms<Order> permutation_average(const ForceTerms<Order>& terms) {
  return average_over(terms, arrangements_of(Order));
}

// The average is an orthogonal projection, so its squared norm is its product with the terms themselves.
template <int Order>
double permutation_error(const ForceTerms<Order>& terms, const std::optional<Matrix3i>& supercell) {
  const std::optional<CellClasses> classes(supercell);
  const std::vector<Arrangement> orders = arrangements_of(Order);
  ByTerm<Order, const ForceTerm<Order>*> by_key(2 * terms.size());
  for (const ForceTerm<Order>& term : terms) by_key.emplace(folded_key(term, classes), &term);
  double product = 0;
  for (const ForceTerm<Order>& term : terms)
    for (const auto& order : orders) {
      const ForceTerm<Order> image = image_of(term, order);
      if (const auto found = by_key.find(folded_key(image, classes)); found != by_key.end())
        product += found->second->value.cwiseProduct(image.value).sum();
    }
  return std::sqrt(std::max(0.0, 1 - product / static_cast<double>(orders.size()) / squared_norm(terms)));
}

template <int Order>
std::vector<double> symmetry_errors(const ForceTerms<Order>& terms, const std::vector<SymmetryOperation>& group) {
  constexpr std::size_t sample_size = 2000;
  ByTerm<Order, const ForceTerm<Order>*> by_key(2 * terms.size());
  std::vector<std::pair<double, std::size_t>> largest;
  for (const ForceTerm<Order>& term : terms) {
    by_key.emplace(term.key(), &term);
    largest.emplace_back(-term.value.squaredNorm(), largest.size());
  }
  std::sort(largest.begin(), largest.end());
  largest.resize(std::min(largest.size(), sample_size));
  std::vector<double> errors;
  for (const SymmetryOperation& operation : group) {
    double change = 0, norm = 0;
    for (const auto& [minus_square, index] : largest) {
      const ForceTerm<Order> image = image_of(terms[index], operation);
      const auto found = by_key.find(image.key());
      // Where the image is missing, the term is lost in one place and gained in another.
      change += found == by_key.end() ? -2 * minus_square : (found->second->value - image.value).squaredNorm();
      norm -= minus_square;
    }
    errors.push_back(norm > 0 ? std::sqrt(change / norm) : 0);
  }
  return errors;
}

template <int Order>
ForceTerms<Order> merged(const ForceTerms<Order>& terms, const std::optional<Matrix3i>& supercell) {
  const std::optional<CellClasses> classes(supercell);
  ByTerm<Order, std::size_t> places(2 * terms.size());
  ForceTerms<Order> sums;
  for (const ForceTerm<Order>& term : terms) {
    const auto [place, fresh] = places.try_emplace(folded_key(term, classes), sums.size());
    if (fresh)
      sums.push_back(term);
    else
      sums[place->second].value += term.value;
  }
  return sums;
}

template <int Order>
bool looks_averaged(const ForceTerms<Order>& terms, const std::vector<SymmetryOperation>& group) {
  constexpr std::size_t sample_size = 64;
  ByTerm<Order, typename ForceTerm<Order>::Value> expected;
  for (std::size_t n = 0; n < terms.size(); n += 1 + terms.size() / sample_size) {
    ForceTerms<Order> images;
    images.reserve(group.size());
    for (const SymmetryOperation& operation : group) images.push_back(image_of(terms[n], operation));
    for (const Arrangement& order : arrangements_of(Order)) images.push_back(image_of(terms[n], order));
    for (const ForceTerm<Order>& image : images) expected.emplace(image.key(), image.value);
  }
  for (const ForceTerm<Order>& term : terms)
    if (const auto found = expected.find(term.key()); found != expected.end()) found->second -= term.value;
  const double rounding = 1e-20 * squared_norm(terms);
  return std::all_of(expected.begin(), expected.end(),
                     [&](const auto& rest) { return rest.second.squaredNorm() <= rounding; });
}

#define INSTANTIATE_AVERAGES(Order)                                                                              \
  template ForceTerms<Order> group_average(const ForceTerms<Order>&, const std::vector<SymmetryOperation>&);     \
  template ForceTerms<Order> permutation_average(const ForceTerms<Order>&);                                      \
  template double permutation_error(const ForceTerms<Order>&, const std::optional<Matrix3i>&);                   \
  template std::vector<double> symmetry_errors(const ForceTerms<Order>&, const std::vector<SymmetryOperation>&); \
  template ForceTerms<Order> merged(const ForceTerms<Order>&, const std::optional<Matrix3i>&);                   \
  template bool looks_averaged(const ForceTerms<Order>&, const std::vector<SymmetryOperation>&)
INSTANTIATE_AVERAGES(2);
INSTANTIATE_AVERAGES(3);
INSTANTIATE_AVERAGES(4);

}  // namespace viscoheat
