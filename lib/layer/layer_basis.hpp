// A basis of some tens of distributions that serves a layer at all wavenumbers and rates of an experiment.
//
// It starts with local equilibrium and the bulk solutions, so a wide and slow flow is exact. It then grows from what a
// solution leaves over of the whole equation, at trial points. The error of an impedance is the square of that.
#pragma once

#include "boltzmann/contact.hpp"
#include "boltzmann/subspace.hpp"
#include "layer/coverage.hpp"
#include "layer/folded_gas.hpp"
#include "layer/layer_waves.hpp"

namespace viscoheat {

/// Each of some directions would lower `error` by its gain. The best few that bring it well below `goal` are added.
double least_gain_to_add(std::vector<double> gains, double error, double goal);

class LayerBasis {
 public:
  LayerBasis(FoldedGas gas, const LayerShape& shape, const std::array<Face, 2>& faces, Coverage coverage);
  LayerBasis(const LayerBasis&) = delete;  // the families refer to the gas

  /// Grows until several trials in a row find a relative error below `goal`, or until its size is `most`.
  void grow(double goal, long most);
  /// With this share of the collision matrix's rank, and on the basis as it was while its size was at most `most`.
  /// The settings of the contacts are all pairs of the faces' chances, with the bottom's running fastest.
  LayerEquations equations(double rank_share = 1, long most = std::numeric_limits<long>::max()) const;
  /// That of its eigenproblem.
  long size() const { return families_.front().space.size() + families_.back().space.size(); }

 private:
  struct Family {
    Subspace space;
    Eigen::MatrixXd across = {};   // the speed downwards, between its columns
    Eigen::MatrixXd scaling = {};  // takes the coordinates of LayerEquations to those of the columns
  };
  class Trial;  // in basis_trial.hpp

  /// Makes the new columns orthogonal to the old ones, and appends those that add something.
  void append(std::size_t family, Eigen::MatrixXd more);
  /// Appends t·a, and what becomes of it in flight. Returns it.
  Eigen::VectorXd add_emission(const Chance& chance);
  /// Returns the error before the basis has grown.
  double improve_at(double k, Complex s, Load load, std::size_t setting, double goal);

  FoldedGas gas_;
  LayerShape shape_;
  Coverage coverage_;
  std::array<std::vector<Eigen::VectorXd>, 2> emitted_;  // t·a for each chance of each face, or empty
  std::vector<Family> families_;
  std::vector<std::array<long, 2>> stages_;  // the sizes that the first and the last have had
  Eigen::MatrixXd along_;                    // between the first family and the last
  unsigned trials_ = 0;
};

}  // namespace viscoheat
