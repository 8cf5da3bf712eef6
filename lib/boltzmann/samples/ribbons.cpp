#include "boltzmann/samples/ribbons.hpp"

namespace viscoheat {

Ribbons::Ribbons(const PhononGas& gas, const GrazingChoice& choice, double specularity, double tolerance)
    : best_(Slab::ribbon(choice.best ? *choice.best : gas, specularity, tolerance)) {
  if (choice.other) other_ = Slab::ribbon(*choice.other, specularity, std::max(tolerance, 3e-3));
}

ExactSlab Ribbons::solve(double width) const {
  ExactSlab exact = best_.solve(width);
  if (other_) exact.error.grazing = grazing_error(exact.flow.conductivity / other_->solve(width).flow.conductivity - 1);
  return exact;
}

}  // namespace viscoheat
