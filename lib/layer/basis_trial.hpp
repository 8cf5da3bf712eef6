// What a layer's basis lacks at one k and s: the error of its impedance, and the distributions that would mend it.
//
// The layer is solved on the basis, and that solution is put into the equation of every mode, at a few depths.
// The error of the impedance is the residual of the modes that fly away from a face, times the error of those that fly
// towards it in the solution for −k. So it is enough to mend the second kind, which are smooth, while the first may
// carry the face's pattern far into the layer. Their error is guessed as a "correction": the residual, over the rate at
// which the mode would damp it on its way to the face. A correction times the other residual is its "gain".
//
// A solution has a part 0 that is even in k and a part 1 that is odd. Each lies in its own family if there are two.
#pragma once

#include "algebra/linear_algebra.hpp"
#include "layer/layer_basis.hpp"

namespace viscoheat {

class LayerBasis::Trial {
 public:
  /// `shift`, from 0 to 1, moves the depths by that share of a step, so that trials check different ones.
  Trial(const LayerBasis& basis, double k, Complex s, Load load, std::size_t setting, double shift);

  /// The relative error of the impedance: the sum of all gains.
  double error() const;
  /// The main directions of a family's corrections beyond the basis, as mixtures of them, with their gains ascending.
  Eigensystem directions(std::size_t family) const;
  /// The distributions that some of those mixtures give.
  Eigen::MatrixXd mixed(std::size_t family, const Eigen::MatrixXd& mixtures) const {
    return product(corrections_[family], mixtures);
  }

 private:
  struct Depth {
    double depth, distance, width;  // from the top; from the nearer face; of the slice that it stands for
  };
  /// A field's columns come in blocks, with a column for each depth. Each of these is real, and the next imaginary.
  enum Block { even_value = 0, odd_value = 2, even_slope = 4, odd_slope = 6 };

  long count() const { return std::ssize(depths_); }
  std::size_t home_of(int part) const { return part * (basis_.families_.size() - 1); }
  double gain(long column) const;

  // The steps of a trial, in their order.
  /// Even steps of the logarithm from each face on, as far as the solution reaches.
  void choose_depths(double reach, double shift);
  /// From u and w at each depth, for k and then for −k if there is one family.
  void take_coordinates(int part, const std::vector<Eigen::MatrixXcd>& fields);
  /// Fills these rows of the corrections, and returns their share of `sums_`.
  Matrices correct(long first, long rows);
  /// For the depth n. `fields` and `arriving` are `coordinates_` and `scattered_` in the modes from `first` on.
  void correct_at(long n, long first, const Matrices& fields, const Matrices& arriving, Eigen::MatrixXd& gains);

  const LayerBasis& basis_;
  double k_, specific_heat_ = basis_.gas_.heat.squaredNorm(), absorbed_ = 0, impedance_ = 0;
  Complex s_;
  std::vector<Depth> depths_;
  Matrices coordinates_;  // for each part: all eight blocks, on its family's columns
  Matrices scattered_;    // for each part, of e and then of o: the kernel times the moments
  Matrices corrections_;  // for each family: a real and an imaginary block for each of its parts
  /// The complex gains, in two columns. Then, by family, the corrections' overlaps with the basis and each other.
  Matrices sums_;
};

}  // namespace viscoheat
