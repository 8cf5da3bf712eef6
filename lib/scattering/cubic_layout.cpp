#include "scattering/cubic_layout.hpp"

#include <algorithm>
#include <complex>
#include <map>
#include <span>

#include "algebra/simd.hpp"
#include "core/constants.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {
namespace {

/// |Δy|, |Δz|, Δx, Δy, Δz: the order in which the differences are stored.
using DifferenceKey = std::array<int, 5>;

/// On the mesh only Δ modulo the divisions matters, and the shortest such Δ needs the fewest functions.
DifferenceKey difference_key(const ForceTerm<3>& term, const Vector3i& divisions) {
  const Eigen::Array3d difference = (term.legs[1].cell - term.legs[2].cell).cast<double>(),
                       period = divisions.cast<double>();
  const Vector3i folded = (difference - period * (difference / period + 0.5).floor()).cast<int>();
  return {std::abs(folded[1]), std::abs(folded[2]), folded[0], folded[1], folded[2]};
}

// The functions along an axis are numbered 1, cos θ, sin θ, cos 2θ, sin 2θ, …
int first_function(int distance) { return std::max(0, 2 * distance - 1); }
int last_function(int distance) { return 2 * distance; }
bool is_sine(int function) { return function > 0 && function % 2 == 0; }

/// The part of exp(iθ·step) that goes with `function`, which is a cosine or sine of |step| θ.
std::complex<double> share_of(int function, int step) {
  return is_sine(function) ? std::complex<double>(0, step < 0 ? -1 : 1) : 1.0;
}

std::vector<double> tabulated_functions(int count, int divisions) {
  std::vector<double> values;
  for (int coordinate = 0; coordinate < divisions; ++coordinate)
    for (int function = 0; function < count; ++function) {
      const int distance = (function + 1) / 2;
      const double angle = 2 * pi * distance * coordinate / divisions;
      values.push_back(is_sine(function) ? std::sin(angle) : std::cos(angle));
    }
  return values;
}

/// Appends a piece's complex factors as a real matrix: rows [z function][re, im], columns [Δ][re, im].
void append_factors(const CubicLayout::Piece& piece, std::span<const DifferenceKey> differences, double angle,
                    std::vector<double>& factors) {
  for (int function = piece.first_z_function; function < piece.first_z_function + piece.z_functions; ++function)
    for (const std::complex<double> part : {std::complex<double>(1, 0), {0, -1}})
      for (const DifferenceKey& key : differences.subspan(piece.first_difference, piece.differences)) {
        const auto factor =
            part * std::polar(1.0, angle * key[2]) * share_of(piece.y_function, key[3]) * share_of(function, key[4]);
        factors.insert(factors.end(), {factor.real(), -factor.imag()});
      }
}

/// Fills the terms, runs and patches, and returns the differences in their order.
std::vector<DifferenceKey> sort_terms(const Crystal& crystal, const Vector3i& divisions, CubicLayout& layout) {
  std::vector<std::tuple<DifferenceKey, std::array<int, 3>, const ForceTerm<3>*>> order;
  order.reserve(crystal.cubic.size());
  for (const ForceTerm<3>& term : crystal.cubic)
    order.emplace_back(difference_key(term, divisions),
                       std::array{term.legs[1].atom, term.legs[2].atom, term.legs[0].atom}, &term);
  std::sort(order.begin(), order.end());

  std::vector<DifferenceKey> differences;
  std::map<std::array<int, 3>, int> third_cells;
  layout.terms.reserve(order.size());
  for (const auto& [key, atoms, term] : order) {
    if (differences.empty() || differences.back() != key) differences.push_back(key);
    const int difference = static_cast<int>(differences.size()) - 1;
    const int corner = 3 * (atoms[0] * layout.bands + atoms[1]);
    const bool new_patch = layout.patches.empty() || layout.patches.back().difference != difference ||
                           layout.patches.back().corner != corner;
    if (new_patch) layout.patches.push_back({difference, corner, 0});
    if (new_patch || layout.runs.back().first_atom != atoms[2]) layout.runs.push_back({atoms[2], 0});
    layout.patches.back().end = static_cast<int>(layout.runs.size());
    const auto known = third_cells.try_emplace(as_key(term->legs[2].cell), third_cells.size());
    if (known.second) layout.third_cells.push_back(term->legs[2].cell);

    double weight = 1;
    for (const int atom : atoms) weight /= std::sqrt(crystal.structure.atoms[atom].mass);
    CubicLayout::Term& weighted = layout.terms.emplace_back(CubicLayout::Term{{}, known.first->second});
    for (int n = 0; n < term->components; ++n) weighted.value[n] = weight * term->value(n);
    layout.runs.back().end = static_cast<int>(layout.terms.size());
  }
  return differences;
}

Vector3i mesh_that_folds_nothing(const Crystal& crystal) {
  Vector3i reach = Vector3i::Zero();
  for (const ForceTerm<3>& term : crystal.cubic)
    reach = reach.cwiseMax((term.legs[1].cell - term.legs[2].cell).cwiseAbs());
  return 2 * reach + Vector3i::Ones();
}

}  // namespace

CubicLayout::CubicLayout(const Crystal& crystal) : CubicLayout(crystal, mesh_that_folds_nothing(crystal)) {}

CubicLayout::CubicLayout(const Crystal& crystal, const Vector3i& divisions)
    : bands(3 * static_cast<int>(crystal.structure.atoms.size())),
      matrix_length(simd_padded(bands * bands)),
      functions{1, 1},
      x_factors(divisions[0]) {
  const std::vector<DifferenceKey> keys = sort_terms(crystal, divisions, *this);
  for (const DifferenceKey& key : keys) differences.emplace_back(key[2], key[3], key[4]);
  for (int first = 0, end = 0; first < std::ssize(keys); first = end) {
    const int y = keys[first][0], z = keys[first][1];
    while (end < std::ssize(keys) && keys[end][0] == y && keys[end][1] == z) ++end;
    functions = {std::max(functions[0], last_function(y) + 1), std::max(functions[1], last_function(z) + 1)};
    for (int function = first_function(y); function <= last_function(y); ++function) {
      pieces.push_back({first, end - first, function, first_function(z), z == 0 ? 1 : 2, x_factors[0].size()});
      for (int x = 0; x < divisions[0]; ++x)
        append_factors(pieces.back(), keys, 2 * pi * x / divisions[0], x_factors[x]);
    }
  }
  function_values = {tabulated_functions(functions[0], divisions[1]), tabulated_functions(functions[1], divisions[2])};
}

}  // namespace viscoheat
