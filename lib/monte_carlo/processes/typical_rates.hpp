// The rates of any mode, guessed from those of a pilot's modes that have nearly its frequency, phase speed and group
// speed. The speeds tell the polarisations apart, whose rates in a layered crystal differ a hundredfold.
#pragma once

#include <memory>

#include "monte_carlo/processes/pilot.hpp"

namespace viscoheat {

class TypicalRates {
 public:
  TypicalRates(const Importance& importance, const Pilot& pilot);
  TypicalRates(const TypicalRates&) = delete;
  TypicalRates& operator=(const TypicalRates&) = delete;
  ~TypicalRates();

  ModeRates operator()(double frequency, const Vector3& q, const Vector3& velocity) const;

  /// The means over many such modes, which together have seen processes that each alone would miss.
  struct Pooled {
    AtAnchors linewidth;   // without the added rates
    AtAnchors variance;    // of that, if it came from one pair
    AtAnchors of_triples;  // what four phonons would add to it, if that pair had a triple
  };
  Pooled pooled(const Leg& mode) const;

 private:
  /// One of the pilot's modes. Its own rates are divided by ω².
  struct Known {
    AtAnchors root_of_linewidth, root_of_added;  // fourth roots
    Importance::Friction friction;
    AtAnchors variance, of_triples;  // as in `Pooled`
    double partners, spacing;
  };
  struct Places;

  Vector3 place_of(double frequency, const Vector3& q, const Vector3& velocity) const;

  const Importance& importance_;
  double sound_ = 0;  // the highest phase speed of an acoustic mode
  std::vector<Known> known_;
  std::unique_ptr<const Places> places_;  // of those, for finding the nearest
};

}  // namespace viscoheat
