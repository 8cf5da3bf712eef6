// How far the signals of some stacks are from their measurements.
#pragma once

#include "stack/parameters.hpp"
#include "stack/sweep.hpp"

namespace viscoheat {

/// The signal of a stack that stands in the place of the one with this index.
using SignalOf = std::function<Signal(std::size_t, const Stack&)>;

/// The misfits of all sweeps stand one after the other, and each sweep has a weight.
class Misfit {
 public:
  Misfit(std::vector<SavedSweep> sweeps, const Stacks& start);

  Eigen::VectorXd of(const Stacks& stacks, const SignalOf& signal) const;
  /// Changes the weights so that such misfits of a fit have a variance of one in each sweep, or less where the table
  /// states larger uncertainties. Returns the factor of each misfit.
  Eigen::VectorXd reweigh(const Eigen::VectorXd& misfits, long unknowns);
  /// The root mean square of one sweep's misfits, over its scatter. That is taken to be at least `least_share` of the
  /// sweep's own size. NaN if the sweep is too short to tell.
  double excess(std::size_t sweep, const Eigen::VectorXd& misfits, double least_share) const;

  std::size_t sweeps() const { return parts_.size(); }
  /// Fails if the sweeps have too few values for this many unknowns.
  void check_room_for(long unknowns) const;
  /// The length of the misfits from a signal of zero.
  double size() const;

 private:
  struct Part {
    SavedSweep sweep;
    Record record;  // the one to fit, corrected as at the start
    double phase;   // of the instrument, in that correction
    long first;     // its place among the misfits
    double weight;

    Eigen::VectorXd own(const Eigen::VectorXd& misfits) const {
      return misfits.segment(first, std::ssize(record.values));
    }
  };

  long freedom() const;

  std::vector<Part> parts_;
  long count_ = 0;
};

}  // namespace viscoheat
