#include "solution/l2_region.hpp"

#include "algebra/products.hpp"
#include "core/error.hpp"
#include "fem/assembly.hpp"

namespace viscoheat {

L2Region::L2Region(const Device& device, const fem::Space& space)
    : mass_(region_mass(
          space, [&](const Vector3& position) { return !device.l2_region || (*device.l2_region)(position, 0) != 0; })),
      volumes_(mass_ * Eigen::VectorXd::Ones(space.size()).eval()) {
  if (!(volumes_.sum() > 0)) fail("l2_region holds no part of the device");
}

Eigen::VectorXd L2Region::mean(const Eigen::MatrixXd& fields) const {
  Eigen::VectorXd means = overlaps(fields, volumes_);
  for (double& mean : means) mean /= volumes_.sum();
  return means;
}

Eigen::VectorXd L2Region::root_mean_square(const Eigen::MatrixXd& fields) const {
  Eigen::VectorXd roots(fields.cols());
  for (long n = 0; n < roots.size(); ++n) {
    const Eigen::VectorXd field = fields.col(n), moments = mass_ * field;
    roots[n] = std::sqrt(std::abs(field.dot(moments)) / volumes_.sum());
  }
  return roots;
}

}  // namespace viscoheat
