#include "solution/stream_function.hpp"

#include "fem/assembly.hpp"

namespace viscoheat {

StreamFunction::StreamFunction(const fem::Space& space) : space_(space) {
  fem::Form laplace(1);
  for (const int axis : {0, 1}) laplace.add(fem::derivative_of(0, axis), fem::derivative_of(0, axis), 1);
  // A trace of mass fixes the level in every part of the device.
  laplace.add(fem::value_of(0), fem::value_of(0), 1e-7 / std::pow(space.mesh().extent(), 2));
  solve_ = sparse::factorise(Sparse(assemble(space, laplace).triangularView<Eigen::Upper>()));
}

Eigen::VectorXd StreamFunction::of_flux(const Eigen::VectorXd& flux) const {
  fem::Form turned(2);
  turned.add(fem::derivative_of(0, 1), fem::value_of(0), 1);
  turned.add(fem::derivative_of(0, 0), fem::value_of(1), -1);
  const Eigen::VectorXd load = fem::apply(space_, turned, flux);
  return of_load(fem::field_of(load, 0, 2));
}

Eigen::VectorXd StreamFunction::of_load(const Eigen::VectorXd& load) const {
  const Eigen::VectorXd stream = solve_(load);
  return stream.array() - stream.minCoeff();
}

}  // namespace viscoheat
