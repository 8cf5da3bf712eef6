// A basis of some tens of distributions that serves a layer at all wavenumbers and rates of an experiment.
//
// It starts with local equilibrium and the bulk solutions, so a wide and slow flow is exact. It then grows from what a
// solution leaves over of the whole equation, at trial points. The error of an impedance is the square of that.
#pragma once

#include "boltzmann/subspace.hpp"
#include "layer/coverage.hpp"
#include "layer/folded_gas.hpp"
#include "layer/layer_waves.hpp"

namespace viscoheat {

/// Each of some directions would lower `error` by its gain. The best few that bring it well below `goal` are added.
double least_gain_to_add(std::vector<double> gains, double error, double goal);

class LayerBasis {
 public:
  LayerBasis(FoldedGas gas, const LayerShape& shape, Coverage coverage);
  LayerBasis(const LayerBasis&) = delete;  // the families refer to the gas

  /// Grows until several trials in a row find a relative error below `goal`, or until its size is `most`.
  void grow(double goal, long most);
  /// On the basis as it is now, with this share of the collision matrix's rank.
  LayerEquations equations(double rank_share = 1) const;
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
  /// Returns the error before the basis has grown.
  double improve_at(double k, Complex s, Load load, double goal);

  FoldedGas gas_;
  LayerShape shape_;
  Coverage coverage_;
  std::vector<Family> families_;
  Eigen::MatrixXd along_;  // between the first family and the last
  unsigned trials_ = 0;
};

}  // namespace viscoheat
