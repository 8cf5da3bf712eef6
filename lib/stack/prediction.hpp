// The signal of a stack, with a crystal that is solved as finely as that signal needs, and the errors that are left.
//
// Each approximation has a cruder `Variant`, and all are carried through to the signal. So the estimate is that of the
// signal itself.
#pragma once

#include "core/reporter.hpp"
#include "stack/stack_response.hpp"

namespace viscoheat {

class Prediction {
 public:
  /// Solves the crystal, if the stack has one. `relaxons` may be null if not.
  Prediction(Stack stack, const Relaxons* relaxons, double tolerance, Reporter& reporter);

  /// The stack, with the coefficients of its crystal.
  const Stack& stack() const { return stack_; }
  /// Null without a crystal.
  const CrystalResponse* crystal() const { return crystal_.get(); }

  /// Whether the solved crystal is that of another stack. It is, unless its shape, its grains or a grating differ.
  bool has_crystal_of(const Stack& other) const;
  /// Whether it also reaches the wavenumbers of that stack's beams, its earliest time and its low passes.
  bool covers(const Stack& other) const;
  /// These two take any stack that has this crystal. Only `errors` solves for the variants of the rank.
  Signal signal(const Stack& stack, Variant variant = Variant::best) const;
  /// At each abscissa, relative to the size of its `own` signal there, or for a pulse to the peak.
  std::vector<ErrorBudget> errors(const Stack& stack, const Signal& own);

 private:
  /// How far each value of the `best` signal moves in a variant of the crystal.
  std::vector<double> changes(const Stack& stack, const Signal& best, Variant variant) const;
  void settle(double costly_size, Reporter& reporter);

  Stack stack_;
  double tolerance_;
  std::unique_ptr<CrystalResponse> crystal_;
};

/// Gives the stack what only its crystal's modes can tell: its coefficients, the limit of its contacts, and the
/// conductance of one that has a formula. Returns the layer that is to be solved.
CrystalLayer insert_crystal(Stack& stack, const Relaxons& relaxons);

}  // namespace viscoheat
