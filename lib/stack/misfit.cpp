#include "stack/misfit.hpp"

#include <algorithm>

#include "core/error.hpp"

namespace viscoheat {
namespace {

/// Shares of a sweep's size: the noise that is assumed until a fit has shown it, and that of our own signals.
constexpr double first_noise = 1e-2, least_noise = 1e-7;

}  // namespace

Misfit::Misfit(std::vector<SavedSweep> sweeps, const Stacks& start) {
  for (std::size_t n = 0; n < sweeps.size(); ++n) {
    const Record record = sweeps[n].corrected(start[n].instrument).front();
    if (!(record.size() > 0)) fail("the measured {} is zero throughout", record.reading->name);
    parts_.push_back({std::move(sweeps[n]), record, start[n].instrument.phase.value_or(0), count_,
                      record.uncertainties.empty() ? 1 / (first_noise * record.size()) : 1});
    count_ += std::ssize(record.values);
  }
}

// A change of the phase turns the signal, and not the record, whose noise it could shrink.
Eigen::VectorXd Misfit::of(const Stacks& stacks, const SignalOf& signal) const {
  Eigen::VectorXd all(count_);
  for (std::size_t n = 0; const Part& part : parts_) {
    Instrument instrument = stacks[n].instrument;
    Signal own = signal(n, stacks[n]);
    const Complex turn = std::polar(1.0, part.sweep.sign * (instrument.phase.value_or(0) - part.phase));
    for (Complex& value : own) value *= turn;
    instrument.phase = part.phase;
    all.segment(part.first, std::ssize(own)) = part.weight * part.sweep.corrected(instrument).front().misfits(own);
    ++n;
  }
  return all;
}

long Misfit::freedom() const {
  long sum = 0;
  for (const Part& part : parts_) sum += part.record.freedom();
  return sum;
}

Eigen::VectorXd Misfit::reweigh(const Eigen::VectorXd& misfits, long unknowns) {
  const double spare_share = 1 - static_cast<double>(unknowns) / static_cast<double>(freedom());
  Eigen::VectorXd factors(count_);
  for (Part& part : parts_) {
    const double spare = std::max(spare_share * static_cast<double>(part.record.freedom()), 1.0),
                 noise = std::max(part.own(misfits).norm() / part.weight / std::sqrt(spare),
                                  part.record.uncertainties.empty() ? least_noise * part.record.size() : 1);
    factors.segment(part.first, std::ssize(part.record.values)).setConstant(1 / (noise * part.weight));
    part.weight = 1 / noise;
  }
  return factors;
}

double Misfit::excess(std::size_t sweep, const Eigen::VectorXd& misfits, double least_share) const {
  const Part& part = parts_[sweep];
  const Eigen::VectorXd own = part.own(misfits) / part.weight;
  const double scatter = std::max(part.record.scatter(own), part.record.uncertainties.empty() ? 0.0 : 1.0);
  if (scatter == 0) return NAN;
  return own.norm() / std::sqrt(part.record.count()) / std::max(scatter, least_share * part.record.size());
}

void Misfit::check_room_for(long unknowns) const {
  const bool stated = std::ranges::none_of(parts_, [](const Part& part) { return part.record.uncertainties.empty(); });
  if (freedom() - unknowns < (stated ? 0 : 1))
    fail("{} measured values are too few to fit {} with uncertainties", count_, unknowns);
}

double Misfit::size() const {
  double length = 0;
  for (const Part& part : parts_)
    length = std::hypot(length, part.weight * part.record.size() * std::sqrt(part.record.count()));
  return length;
}

}  // namespace viscoheat
