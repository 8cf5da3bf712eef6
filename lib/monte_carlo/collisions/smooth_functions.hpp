// Functions of a mode that can be evaluated at any leg of a process, whether or not that is among the points.
//
// Each is a hat, which picks out a band and a stretch of frequencies, times a feature, which gives it its symmetry.
#pragma once

#include <array>

#include "monte_carlo/processes/sampled_process.hpp"
#include "relaxon/block.hpp"

namespace viscoheat {

/// The two hats that are not zero at a mode. Their heights add up to 1.
struct HatPair {
  std::array<int, 2> index;
  std::array<double, 2> height;
};

/// Piecewise linear functions of √ω, over the frequencies that are warm. More points are given more of them.
class Hats {
 public:
  Hats(const Phonons& phonons, double temperature);

  int size() const { return size_; }
  HatPair at(const Leg& leg) const {
    const Row& row = rows_[std::min<std::size_t>(leg.band, rows_.size() - 1)];
    const double place =
        std::clamp<double>((std::sqrt(std::abs(leg.frequency)) - row.start) * row.slope, 0, row.intervals);
    const int below = static_cast<int>(place);
    return {{row.first + below, row.first + std::min(below + 1, row.intervals)}, {below + 1 - place, place - below}};
  }

 private:
  /// The hats of one band. The last row serves all higher bands.
  struct Row {
    int first, intervals;
    double start, slope;
  };

  std::vector<Row> rows_;
  int size_ = 0;
};

/// The parts of q, of ωv, of q ⊗ v, of ω and of 1 that belong to each block. Since q and ω are among them, what a
/// process conserves is conserved exactly. So is the number of phonons in some bands, which a wide gap nearly keeps.
class Features {
 public:
  /// Those of all blocks at one mode.
  using Values = Eigen::Array<double, Eigen::Dynamic, 1, 0, 32, 1>;

  /// Where a block's features stand among the values, and their products among the products.
  struct Range {
    int count, dimension, first_value, first_product;

    int value(int feature, int component) const { return first_value + feature * dimension + component; }
    int product(int left, int right) const { return first_product + left * count + right; }
  };

  explicit Features(const std::vector<Block>& blocks);

  const std::vector<Range>& ranges() const { return ranges_; }
  int values() const { return values_; }
  int products() const { return products_; }

  /// For a leg that goes out, this is minus the value at the mode.
  Values at(const Leg& leg) const;
  /// The scalar product of each pair of features within a block.
  void multiply(const double* left, const double* right, double* products) const;

 private:
  std::vector<Range> ranges_;
  /// A column for each plain feature, with what it adds to each value, padded.
  Eigen::MatrixXd factors_;
  int values_ = 0, products_ = 0;
};

/// The blocks that carry heat or momentum. The others have no features, and are taken to have no in-scattering.
std::vector<Block> blocks_with_features(const Stars& points, const Phonons& phonons);

}  // namespace viscoheat
