#include "vhe/cell_excess.hpp"

namespace viscoheat {
namespace {

int exact_count(const fem::Space& space) {
  return space.element().order() + (space.dimension() == 2 && !space.mesh().axisymmetric ? 1 : 2);
}

}  // namespace

CellExcess::CellExcess(const fem::Space& space, const Law& law, std::optional<int> count)
    : law_(law), points_(space, count.value_or(exact_count(space))) {
  for (const auto& local : law.local) varying_.push_back(local != nullptr);
}

Eigen::VectorXd CellExcess::content(const Eigen::VectorXd& values) const {
  Eigen::VectorXd content = Eigen::VectorXd::Zero(values.size());
  fem::field_of(content, heat_field, law_.fields) =
      points_
          .integrals(fem::field_of(values, heat_field, law_.fields).transpose(), 1, varying_,
                     [&](int region, const fem::Terms& terms, fem::Terms& factors) {
                       factors(0) = -law_.local[region]->excess_energy(terms(0));
                     })
          .transpose();
  return content;
}

Eigen::VectorXd CellExcess::forces(const Eigen::VectorXd& values, const Eigen::VectorXd& rates) const {
  const int fields = law_.fields, moving = rates.size() > 0 ? fields - 1 : 0;
  const long nodes = values.size() / fields;
  Eigen::MatrixXd given(fields + moving, nodes);
  given.topRows(fields) = Eigen::MatrixXd::Map(values.data(), fields, nodes);
  if (moving > 0) given.bottomRows(moving) = Eigen::MatrixXd::Map(rates.data(), fields, nodes).bottomRows(moving);
  const Eigen::MatrixXd sums =
      points_.integrals(given, fields, varying_, [&](int region, const fem::Terms& terms, fem::Terms& factors) {
        law_.local[region]->add_excess(terms, fields, factors);
      });
  return Eigen::VectorXd::Map(sums.data(), sums.size());
}

}  // namespace viscoheat
