// The iterative solver of large solids, beside the direct one.
#include "solving.hpp"
#include "sparse/system.hpp"
#include "sparse/time_stepper.hpp"
#include "support/expect.hpp"
#include "vhe/device_equations.hpp"
#include "vhe/problem.hpp"

namespace viscoheat::test {
namespace {

/// A heated simplex, with one wall at the reference temperature.
Device heated_solid(double slip_length) {
  Device device{cut_simplex(3, 3), 1e-6, 70};
  for (const fem::Facet& facet : device.mesh.boundary())
    if (fem::Cell& cell = device.mesh.cells[facet.cell]; device.mesh.box(cell, facet.opposite).max().x() == 0)
      cell.tags.at(facet.opposite) = 0;
  device.boundaries = {{.name = "sink", .temperature = Expression(70), .slip_length = slip_length}};
  device.heat_source = Expression(1e15);
  device.frequencies = {1e8};
  return device;
}

/// A steady state, the two parts of a periodic one, and a state after a step in time.
std::array<Eigen::VectorXd, 4> states_of(const sparse::System& system) {
  const std::array<sparse::State, 2> periodic = sparse::HarmonicSolver(system).response(1e9);
  sparse::TimeStepper stepper(system, system.prescribed(0), [](double, double) { return true; });
  stepper.advance(1e-10, INFINITY, [](double, double, const sparse::State&) {});
  return {steady_state(system).values, periodic[0].values, periodic[1].values, stepper.state().values};
}

TEST(Solid, IterationGivesWhatTheWholeFactorDoesInEveryKindOfRun) {
  Reporter silent;
  // A wall with slip leaves the components of the drift different unknowns, so they cannot share a factor.
  for (const auto& [material, slip_length] :
       {std::pair(triclinic_material(), 0.0), {triclinic_material(), 1e-6}, {hexagonal_material(), 0.0}}) {
    const Device device = heated_solid(slip_length);
    const Law law = equations_of(device, material, silent).viscous;
    const fem::Space space(device.mesh, 3);
    const Problem problem(space, device, law);
    sparse::System iterated = problem.system();
    ASSERT_FALSE(iterated.fields);
    iterated.fields = problem.free_fields();
    const auto direct = states_of(problem.system()), found = states_of(iterated);
    for (std::size_t n = 0; n < direct.size(); ++n) EXPECT_LT(relative_error(found.at(n), direct.at(n)), 1e-6) << n;
  }
}

TEST(Solid, OnlyLikeComponentsOfTheDriftShareAFactor) {
  Reporter silent;
  const auto first_alike = [&](const Material& material) {
    return equations_of(heated_solid(0), material, silent).viscous.first_alike();
  };
  EXPECT_THAT(first_alike(material_at(published("diamond"), 70)), testing::ElementsAre(0, 1, 1, 1));
  Material layered = hexagonal_material();
  layered.momentum_dissipation(2, 2) *= 10;
  EXPECT_THAT(first_alike(layered), testing::ElementsAre(0, 1, 1, 3));
}

}  // namespace
}  // namespace viscoheat::test
