// A plane wave is made the solution by a load that is worked out from the equations' strong form.
#include "core/constants.hpp"
#include "device/solving.hpp"
#include "fem/constraints.hpp"
#include "sparse/system.hpp"
#include "support/expect.hpp"
#include "vhe/weak_form.hpp"

namespace viscoheat::test {
namespace {

/// θ = sin(k·x + 1) in kelvin, and u = drift · cos(k·x + 1).
struct Wave {
  Equations equations;
  Vector3 k, drift;

  Eigen::Vector4d exact(const Vector3& x) const {
    return (Eigen::Vector4d() << std::sin(k.dot(x) + 1), drift * std::cos(k.dot(x) + 1)).finished();
  }
  Eigen::Vector4d load(const Vector3& x) const {
    const Medium& m = equations.medium;
    const double heat = k.dot(m.conductivity * k) - drift.dot(m.coupling * k);
    const Vector3 force = m.coupling * k / m.temperature + (m.viscosity.along(k) + m.friction) * drift;
    return (Eigen::Vector4d() << -heat * std::sin(k.dot(x) + 1), m.temperature * force * std::cos(k.dot(x) + 1))
        .finished();
  }
};

/// About an axis: θ = J₀(kr) sin φ, uʳ = a J₁(kr) sin φ and uᶻ = b J₀(kr) cos φ, with φ = qz + 1. It is a sum of plane
/// waves over all azimuths, so its load follows from that of a plane wave, and knows nothing of the terms in 1/r.
struct RingWave {
  Equations equations;
  double k, q, a, b;

  Eigen::Vector4d with_amplitudes(const Vector3& x, double heat, double radial, double axial) const {
    const double j0 = std::cyl_bessel_j(0, k * x[0]), j1 = std::cyl_bessel_j(1, k * x[0]), phase = q * x[1] + 1;
    return {heat * j0 * std::sin(phase), radial * j1 * std::sin(phase), axial * j0 * std::cos(phase), 0};
  }
  Eigen::Vector4d exact(const Vector3& x) const { return with_amplitudes(x, 1, a, b); }
  Eigen::Vector4d load(const Vector3& x) const {
    const Wave plane{equations, {k, q, 0}, {-a, b, 0}};
    const double heat = plane.load({0, (pi / 2 - 1) / q, 0})[0];
    const Eigen::Vector4d force = plane.load({0, -1 / q, 0});
    return with_amplitudes(x, heat, -force[1], force[2]);
  }
};

/// The root mean square of the error, with u counted against its amplitude.
template <typename AnyWave>
double error_of(const AnyWave& wave, int order, int cuts) {
  const int dimension = wave.equations.dimension;
  fem::SimplexMesh mesh = cut_simplex(dimension, cuts);
  mesh.axisymmetric = wave.equations.axisymmetric;
  const int fields = wave.equations.fields();
  const fem::Space space(mesh, order);
  const std::vector<fem::WeightedPoint> points = fem::Integration{.fine = true}.points(space);
  const auto table = [&](long count, const auto& value) {
    return Eigen::MatrixXd(Eigen::MatrixXd::NullaryExpr(fields, count, value));
  };
  const Eigen::MatrixXd loads =
      table(static_cast<long>(points.size()), [&](long field, long n) { return wave.load(points[n].position)[field]; });
  const Eigen::MatrixXd at_nodes =
      table(space.size(), [&](long field, long n) { return wave.exact(space.positions()[n])[field]; });
  const Eigen::MatrixXd load = loads * load_matrix(space, points).transpose();
  fem::Constraints constraints(space.size(), fields);
  for (const fem::Facet& facet : space.boundary())
    for (const int local : space.local_nodes(facet))
      for (int field = 0; field < fields; ++field)
        if (!mesh.axisymmetric || field == drift_field(0) ||
            mesh.box(mesh.cells[facet.cell], facet.opposite).max().x() > 0)
          constraints.forbid(space.nodes(facet.cell)[local], Eigen::VectorXd::Unit(fields, field));
  const Eigen::VectorXd solution =
      sparse::steady_state({assemble(space, wave.equations.stiffness()),
                            {},
                            constraints.basis(),
                            [&](double) -> Eigen::VectorXd { return load.reshaped(); },
                            [&](double) -> Eigen::VectorXd { return at_nodes.reshaped(); }})
          .values;
  const Eigen::MatrixXd by_node = solution.reshaped(fields, space.size());
  double square = 0, volume = 0;
  for (const fem::WeightedPoint& point : points) {
    Eigen::VectorXd error = Eigen::MatrixXd(by_node(Eigen::all, space.nodes(point.cell))) * space.shapes(point).col(0) -
                            wave.exact(point.position).head(fields);
    error.tail(dimension) /= 100;
    square += point.weight * error.squaredNorm();
    volume += point.weight;
  }
  return std::sqrt(square / volume);
}

double wave_error(int dimension, int order, int cuts) {
  const Vector3 kept(1, dimension > 1 ? 1 : 0, dimension > 2 ? 1 : 0);
  const Wave wave{{medium_of(triclinic_material(), std::nullopt).restricted(dimension), dimension, dimension},
                  kept.cwiseProduct(Vector3(9e5, -6e5, 4e5)),
                  kept.cwiseProduct(Vector3(100, 70, -50))};
  return error_of(wave, order, cuts);
}

}  // namespace

TEST(Manufactured, TheErrorFallsWithTheOrderOfTheElementsAboutAnAxis) {
  const Medium medium = medium_of(hexagonal_material(), std::nullopt).turned(Matrix3{{1, 0, 0}, {0, 0, 1}, {0, 1, 0}});
  const RingWave wave{{medium, 2, 2, true}, 9e5, 6e5, 100, 70};
  for (const auto& [order, cuts] : std::vector<std::array<int, 2>>{{2, 8}, {3, 8}, {4, 6}})
    EXPECT_NEAR(std::log2(error_of(wave, order, cuts) / error_of(wave, order, 2 * cuts)), order + 1, 0.3) << order;
}

TEST(Manufactured, TheErrorFallsWithTheOrderOfTheElementsInATriclinicCrystal) {
  for (const auto& [dimension, order, cuts] :
       std::vector<std::array<int, 3>>{{1, 2, 8}, {1, 5, 4}, {2, 2, 8}, {2, 3, 6}, {2, 4, 4}, {3, 2, 6}, {3, 3, 4}})
    EXPECT_NEAR(std::log2(wave_error(dimension, order, cuts) / wave_error(dimension, order, 2 * cuts)), order + 1, 0.3)
        << dimension << " dimensions, order " << order;
}

}  // namespace viscoheat::test
