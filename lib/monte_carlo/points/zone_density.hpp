// A density of wavevectors that is high where some integrands are large.
//
// The wedge is cut into narrow cones from Γ, by halving those that hold the most. In each cone the density is tabulated
// against the extent, which runs from 0 at Γ to 1 on the boundary.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "monte_carlo/points/zone.hpp"

namespace viscoheat {

class ZoneDensity {
 public:
  /// The values of the integrands, a row for each, at some wavevectors. It is called from several threads at once.
  using Values = std::function<Eigen::MatrixXd(std::span<const Vector3>)>;

  struct Resolution {
    double innermost;       // below this extent the integrands are not looked at
    double largest_chance;  // cones are halved until none has more
  };

  /// Each integrand counts by its `emphasis`, whatever its size.
  ZoneDensity(const Zone& zone, const Values& integrands, const Eigen::ArrayXd& emphasis, const Resolution& resolution);

  double innermost() const { return extents_[1]; }

  /// A wavevector in the wedge, from a point of the unit cube. The first coordinate gives the extent, and the second
  /// the cone, so what is evenly spread in those two stays so.
  Vector3 draw(const Vector3& lots) const;
  /// The same in the whole zone. The second coordinate gives the copy of the wedge too.
  Vector3 draw_anywhere(Vector3 lots) const;
  /// One of an endless sequence of wavevectors in the wedge. The innermost waves all stand where one point is exact for
  /// integrands that are constant or go as 1/q².
  Vector3 point(std::uint64_t key, long index) const;
  /// The density at a wavevector of the wedge, as a multiple of the uniform one.
  double operator()(const Vector3& q) const;

 private:
  static constexpr int nodes = 26;
  using Profile = Eigen::Array<double, nodes, 1>;

  struct Cone {
    Matrix3 corners;
    Vector3 divider = Vector3::Zero();  // the normal of the plane between its halves, towards the second
    int first_half = -1;                // −1 if it is not halved
    Eigen::MatrixXd values = {};        // integrand × extent² at each node, while the cones are made
    Profile density = {}, below = {};   // the chance per unit of extent at each node, and that of a lower extent

    double volume() const { return std::abs(corners.determinant()); }
    double chance() const { return below[nodes - 1]; }
  };

  void halve(int cone);
  void list_leaves(int cone);
  void set_densities(const Values& integrands, const Eigen::ArrayXd& emphasis);

  const Zone& zone_;
  Profile extents_;
  std::vector<Matrix3> root_inverses_;  // of the corners of the first cones
  std::vector<Cone> cones_;
  std::vector<int> leaves_;      // the cones that are not halved; neighbours in the list are near each other
  std::vector<double> chances_;  // of the leaves up to and with each
  double volume_ = 0;
};

}  // namespace viscoheat
