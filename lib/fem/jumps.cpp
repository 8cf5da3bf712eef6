#include "fem/jumps.hpp"

#include <cmath>
#include <optional>

namespace viscoheat::fem {
namespace {

/// The columns are its corners.
using Piece = Eigen::Matrix4d;

/// A place on the edge between two corners.
struct EdgePoint {
  int from, to;
  double share;
};

/// Where in (0, 1) the largest step of `along` is, if it does not shrink when it is closed in on.
std::optional<double> jump_of(const std::function<double(double)>& along) {
  constexpr int samples = 12;
  constexpr double margin = 1e-6, resolution = 1e-11;  // a jump at an end is one that has been cut already
  double low = 0, high = 0, at_low = 0, at_high = 0;
  double before = margin, at_before = along(before);
  for (int n = 1; n <= samples; ++n) {
    const double share = std::lerp(margin, 1 - margin, 1.0 * n / samples), value = along(share);
    if (std::abs(value - at_before) > std::abs(at_high - at_low))
      std::tie(low, high, at_low, at_high) = std::tuple(before, share, at_before, value);
    before = share;
    at_before = value;
  }
  const double least = std::max(std::abs(at_high - at_low) / 4, 1e-12 * std::abs(at_low));
  while (std::abs(at_high - at_low) > least) {
    const double middle = (low + high) / 2, value = along(middle);
    if (high - low < resolution) return middle;
    (std::abs(value - at_low) > std::abs(at_high - value) ? std::tie(high, at_high) : std::tie(low, at_low)) =
        std::pair(middle, value);
  }
  return std::nullopt;
}

struct Splitter {
  const Quadrature& rule;
  int dimension;
  const std::function<double(const Barycentric&)>& function;
  Quadrature result = {};

  /// The edges are followed from just inside, so that a jump along one of them is not taken for one across it.
  std::optional<EdgePoint> first_jump(const Piece& piece) const {
    Barycentric centre = Barycentric::Zero();
    for (int corner = 0; corner <= dimension; ++corner) centre += piece.col(corner) / (dimension + 1);
    for (int from = 0; from < dimension; ++from)
      for (int to = from + 1; to <= dimension; ++to)
        if (const auto share = jump_of([&](double along) {
              const Barycentric point = (1 - along) * piece.col(from) + along * piece.col(to);
              return function(point + 1e-9 * (centre - point));
            }))
          return EdgePoint{from, to, *share};
    return std::nullopt;
  }

  EdgePoint middle_of_longest_edge(const Piece& piece) const {
    EdgePoint middle{0, 1, 0.5};
    const auto length = [&](int from, int to) { return (piece.col(from) - piece.col(to)).norm(); };
    for (int from = 0; from < dimension; ++from)
      for (int to = from + 1; to <= dimension; ++to)
        if (length(from, to) > length(middle.from, middle.to)) middle = {from, to, 0.5};
    return middle;
  }

  /// `depth` counts down through the halvings, and on through the cuts.
  void add(const Piece& piece, double volume, int depth) {
    constexpr int max_cuts = 6;
    if (const std::optional<EdgePoint> jump = depth > -max_cuts ? first_jump(piece) : std::nullopt) {
      const auto [from, to, share] = depth > 0 ? middle_of_longest_edge(piece) : *jump;
      Piece first = piece, second = piece;
      first.col(to) = second.col(from) = (1 - share) * piece.col(from) + share * piece.col(to);
      add(first, share * volume, depth - 1);
      add(second, (1 - share) * volume, depth - 1);
      return;
    }
    for (std::size_t n = 0; n < rule.points.size(); ++n) {
      result.points.emplace_back(piece * rule.points[n]);
      result.weights.push_back(volume * rule.weights[n]);
    }
  }
};

}  // namespace

Quadrature split_at_jumps(const Quadrature& rule, int dimension, int halvings,
                          const std::function<double(const Barycentric&)>& function) {
  const auto split = [&](int depth) {
    Splitter splitter{rule, dimension, function};
    splitter.add(Piece::Identity(), 1, depth);
    return std::move(splitter.result);
  };
  const auto integral = [&](const Quadrature& pieces) {
    double sum = 0;
    for (std::size_t n = 0; n < pieces.points.size(); ++n) sum += pieces.weights[n] * function(pieces.points[n]);
    return sum;
  };
  Quadrature flat = split(0);
  if (halvings == 0 || flat.points.size() == rule.points.size()) return flat;
  const bool curved = !(std::abs(integral(split(dimension)) / integral(flat) - 1) < 1e-9);
  return curved ? split(halvings) : flat;
}

}  // namespace viscoheat::fem
