#include "comparison/simpler_laws.hpp"

#include "algebra/linear_algebra.hpp"
#include "algebra/products.hpp"
#include "fem/constraints.hpp"
#include "transport/conduction.hpp"
#include "transport/plane_wave.hpp"
#include "vhe/weak_form.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The medium in the problem's axes, on as many of them as it gives, with the κ that multiplies ∇T. `walls_apart` is
/// the L_S of kinetic walls.
std::pair<Medium, int> medium_for(const SimplerLaw& simpler, int least_dimension, double walls_apart = INFINITY) {
  const Medium whole = medium_of(simpler.material, simpler.size).turned(simpler.axes);
  if (simpler.law == HeatLaw::fourier) return {whole, 0};
  int dimension = least_dimension;
  while (dimension < 3 && !whole.missing(dimension + 1)) ++dimension;
  const Medium medium = with_conduction(whole.restricted(dimension), dimension, conduction_of(simpler.law));
  if (simpler.law != HeatLaw::kinetic) return {medium, dimension};
  const Matrix3 ballistic = rotated(given_or_zero(simpler.material.conductivity_ballistic), simpler.axes);
  return {between_walls(medium, dimension, ballistic, walls_apart), dimension};
}

/// None for a law whose drift does not slip.
std::optional<WallImpacts> impacts_for(const SimplerLaw& simpler) {
  if (simpler.law != HeatLaw::kinetic) return std::nullopt;
  return WallImpacts(simpler.material, simpler.axes);
}

/// The amplitudes of a slab's layers at its walls. `shapes` has their drifts as columns, with shapesᵀ μ shapes = 1.
/// Each pulls the drift at the wall towards its amplitude in the `bulk`, with its `stiffness`, and the wall holds that
/// back.
VectorXd slip_of(const MatrixXd& shapes, const VectorXd& stiffness, const VectorXd& bulk, const Matrix3& friction,
                 int normal) {
  const long dimension = shapes.rows();
  if (dimension == 1) return VectorXd::Zero(1);
  std::vector<long> along;
  for (long axis = 0; axis < dimension; ++axis)
    if (axis != normal) along.push_back(axis);
  const MatrixXd tangents = chosen_columns(MatrixXd::Identity(dimension, dimension), along),
                 amplitudes = solve_linear(shapes, tangents),
                 of_wall =
                     overlaps(tangents, product(MatrixXd(friction.topLeftCorner(dimension, dimension)), tangents));
  return product(amplitudes, solve_linear(overlaps(amplitudes, stiffness, amplitudes) + of_wall,
                                          overlaps(amplitudes, stiffness, bulk)));
}

/// With the temperature gradient across the slab eliminated, the drift obeys  μ u″ = (R + g gᵀ/(T̄κ)) u − drive/T̄,
/// where g is the column of G for the normal. Returns the flux drive · u: its mean, and its profile. With a `friction`
/// it slips along the walls.
SlabFlow drift_flux(const Medium& medium, int dimension, int normal, const Vector3& drive, double width,
                    const std::optional<Matrix3>& friction) {
  const Matrix3 viscosity = medium.viscosity.along(Vector3::Unit(normal));
  MatrixXd shear(dimension, dimension), resistance = shear;
  for (int i = 0; i < dimension; ++i)
    for (int k = 0; k < dimension; ++k) {
      shear(i, k) = viscosity(i, k);
      resistance(i, k) = medium.friction(i, k) + medium.coupling(i, normal) * medium.coupling(k, normal) /
                                                     (medium.temperature * medium.conductivity(normal, normal));
    }
  if (dimension == 0) return {0, std::vector<double>(profile_positions().size())};
  const MatrixXd scale = symmetric_power(shear, -0.5);
  const Eigensystem layers = eigensystem(product(scale, product(resistance, scale)));
  const MatrixXd shapes = product(scale, layers.vectors);
  const VectorXd parts = overlaps(shapes, VectorXd(drive.head(dimension))), decay = layers.values.cwiseSqrt(),
                 bulk = parts.cwiseQuotient(medium.temperature * layers.values),
                 stiffness = decay.array() * (decay.array() * width / 2).tanh(),
                 slip = friction ? slip_of(shapes, stiffness, bulk, *friction, normal) : VectorXd::Zero(dimension);

  const std::vector<double> positions = profile_positions();
  SlabFlow flow{0, std::vector<double>(positions.size())};
  for (int n = 0; n < dimension; ++n) {
    const double x = decay[n] * width / 2;
    const auto flux = [&](double share) { return parts[n] * std::lerp(slip[n], bulk[n], share); };
    flow.conductivity += flux(x < 1e-3 ? x * x / 3 : 1 - std::tanh(x) / x);
    for (std::size_t at = 0; at < positions.size(); ++at)
      flow.profile[at] += flux(std::expm1(-x * (1 + 2 * positions[at])) * std::expm1(-x * (1 - 2 * positions[at])) /
                               (1 + std::exp(-2 * x)));
  }
  return flow;
}

/// The viscous equations in the plane of the medium's x and y, with T = θ(x, y) − z. The load that this gradient
/// puts on the unknowns also gives their heat flux along z.
double flux_along_z(const Medium& medium, const CrossSection& section, const std::optional<WallImpacts>& impacts) {
  const Equations equations{medium, 2, 3};
  // These give a round channel's flow to 3e-4, of which most is from the polygon.
  constexpr int order = 3, fineness_of_disc = 4, fineness_of_rectangle = 3;
  const auto layer = [&](int axis, double size) {
    return std::max(std::min(2 * equations.wall_layer(Vector3::Unit(axis)), section.least_size()), 1e-4 * size);
  };
  const fem::Space space(section.mesh({layer(0, section.width), layer(1, section.thickness.value_or(section.width))},
                                      section.thickness ? fineness_of_rectangle : fineness_of_disc),
                         order);

  const int fields = equations.fields();
  fem::Constraints constraints(space.size(), fields);
  constraints.forbid(0, VectorXd::Unit(fields, heat_field));
  for (const fem::Facet& facet : space.boundary())
    for (const int local : space.local_nodes(facet)) {
      VectorXd normal = VectorXd::Zero(fields);
      normal.tail(3) = space.mesh().area_normal(facet, space.element().point(local)).normalized();
      constraints.forbid(space.nodes(facet.cell)[local], normal);
      if (!impacts) constraints.keep_fields(space.nodes(facet.cell)[local], 1);
    }
  Sparse stiffness = fem::assemble(space, equations.stiffness());
  if (impacts) {
    std::vector<fem::WeightedPoint> points;
    for (int tag = fem::unnamed; tag < 4; ++tag)
      for (fem::WeightedPoint& point : facet_points(space, tag)) {
        point.weight *= section.roughness(std::max(tag, 0) / 2);
        points.push_back(point);
      }
    stiffness += assemble_at(space, points, fields, [&](std::size_t n) {
      MatrixXd friction = MatrixXd::Zero(fields, fields);
      friction.bottomRightCorner(3, 3) = medium.temperature * impacts->on(points[n].normal).friction;
      return friction;
    });
  }
  fem::Form drive(fields);
  for (int i = 0; i < 3; ++i)
    drive.add(fem::value_of(drift_field(i)), fem::value_of(heat_field), medium.coupling(i, 2));
  for (int j = 0; j < 2; ++j)
    drive.add(fem::derivative_of(heat_field, j), fem::value_of(heat_field), -medium.conductivity(j, 2));

  const Sparse basis = constraints.basis();
  const VectorXd load = basis.transpose() * fem::apply(space, drive, VectorXd::Ones(space.size() * fields));
  const VectorXd solution = sparse::factorise(sparse::reduced(stiffness, basis))(load);
  return medium.conductivity(2, 2) + load.dot(solution) / fem::node_volumes(space).sum();
}

}  // namespace

ExponentialSum SimplerLaw::grating(double period) const {
  const Medium medium = medium_of(material, size).turned(axes);
  const double k = 2 * pi / period;
  if (law == HeatLaw::fourier) return {{medium.conductivity(0, 0) * k * k / medium.specific_heat}, {1.0}};
  const Grating waves = PlaneWaves(medium, Vector3::UnitX(), conduction_of(law)).grating(period);
  return {{waves.rates.data(), waves.rates.data() + 4}, {waves.weights.data(), waves.weights.data() + 4}};
}

// No heat crosses the ribbon, so a crystal of low symmetry sets up a gradient across it.
SlabFlow SimplerLaw::ribbon(double width, double specularity) const {
  const double roughness = (1 - specularity) / (1 + specularity);
  const auto [medium, dimension] = medium_for(*this, 2, width / roughness);
  std::optional<Matrix3> friction;
  if (const auto impacts = impacts_for(*this)) friction = roughness * impacts->on(Vector3::UnitY()).friction;
  const Matrix3& kappa = medium.conductivity;
  const double tilt = kappa(1, 0) / kappa(1, 1), conduction = kappa(0, 0) - kappa(0, 1) * tilt;
  SlabFlow flow =
      drift_flux(medium, dimension, 1, medium.coupling.col(0) - tilt * medium.coupling.col(1), width, friction);
  flow.conductivity += conduction;
  for (double& flux : flow.profile) flux += conduction;
  return flow;
}

// The flux Q is uniform, the drive is g Q/κ, and the mean gradient is (g · u − Q)/κ.
SlabFlow SimplerLaw::film(double thickness) const {
  const auto [medium, dimension] = medium_for(*this, 1);
  std::optional<Matrix3> friction;
  double of_contacts = 0;  // their resistance over the thickness
  if (const auto impacts = impacts_for(*this)) {
    const WallImpact impact = impacts->on(Vector3::UnitX());
    friction = impact.friction;
    of_contacts = 1 / (impact.conductance * thickness);
    const Medium whole = medium_for({HeatLaw::viscous, material, axes, size}, 1).first;
    if (open_directions(whole, dimension)(0, 0) > 0) return {1 / (1 / whole.conductivity(0, 0) + of_contacts)};
  }
  const double kappa = medium.conductivity(0, 0),
               drifting = drift_flux(medium, dimension, 0, medium.coupling.col(0), thickness, friction).conductivity;
  return {1 / ((1 - drifting / kappa) / kappa + of_contacts)};
}

// No heat crosses the walls, so Fourier's law gives the inverse of the resistivity along the wire.
double SimplerLaw::wire(const CrossSection& section) const {
  const double twice_area_over_rim =
      1 / (section.roughness(0) / section.width + section.roughness(1) / section.thickness.value_or(section.width));
  const Medium medium = medium_for(*this, 3, twice_area_over_rim).first;
  if (law == HeatLaw::fourier)  // the trace of padding is for a single layer
    return 1 / inverse_of(medium.conductivity + 1e-12 * medium.conductivity(0, 0) * Matrix3::Identity())(0, 0);
  const Matrix3 to_section{{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}, turned_axes = to_section * axes;
  return flux_along_z(medium.turned(to_section), section, impacts_for({law, material, turned_axes, size}));
}

}  // namespace viscoheat
