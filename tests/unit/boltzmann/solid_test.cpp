// Devices of three dimensions.
#include <random>

#include <numeric>

#include "algebra/axes.hpp"
#include "boltzmann/device/device_plan.hpp"
#include "boltzmann/real_devices.hpp"
#include "boltzmann/samples/slab.hpp"
#include "boltzmann/samples/wire.hpp"
#include "meshing/edge_splitter.hpp"
#include "support/expect.hpp"

namespace viscoheat::test {

class Solids : public RealDevices {
 protected:
  /// A cube of tetrahedra, with this many steps along each axis. Boundaries 0 and 1 face along x, 2 and 3 along y, and
  /// 4 and 5 along z. The steps are finer near the faces.
  static Device cube(double side, const Eigen::Vector3i& steps) {
    Device cube{fem::SimplexMesh(3), 1, gas_temperature};
    cube.boundaries.resize(6);
    const Eigen::Vector3i strides(1, steps[0] + 1, (steps[0] + 1) * (steps[1] + 1));
    const auto place = [&](int vertex, int axis) { return vertex / strides[axis] % (steps[axis] + 1); };
    for (int n = 0; n < strides[2] * (steps[2] + 1); ++n) {
      Vector3& vertex = cube.mesh.vertices.emplace_back();
      for (int axis = 0; axis < 3; ++axis) vertex[axis] = side * (1 - std::cos(pi * place(n, axis) / steps[axis])) / 2;
      if (place(n, 0) == 0 || place(n, 1) == 0 || place(n, 2) == 0) continue;
      std::array order = {0, 1, 2};
      do
        cube.mesh.cells.push_back(
            {{n, n - strides[order[0]], n - strides[order[0]] - strides[order[1]], n - strides.sum()}});
      while (std::next_permutation(order.begin(), order.end()));
    }
    tag_boundary(cube.mesh, {});
    for (const fem::Facet& facet : cube.mesh.boundary()) {
      int axis = 0;
      const Vector3 normal = cube.mesh.area_normal(facet, cube.mesh.centre(facet.opposite));
      normal.cwiseAbs().maxCoeff(&axis);
      cube.mesh.cells[facet.cell].tags.at(facet.opposite) = 2 * axis + (normal[axis] > 0 ? 1 : 0);
    }
    return cube;
  }

  /// One layer of prisms on a flat device, between two mirrors, which become its last boundary.
  static Device drawn_out(const Device& flat, double thickness) {
    Device solid = flat;
    solid.mesh = fem::SimplexMesh(3);
    solid.boundaries.emplace_back().slip_length = INFINITY;
    const int up = static_cast<int>(flat.mesh.vertices.size()), mirrors = static_cast<int>(flat.boundaries.size());
    for (const double z : {0.0, thickness})
      for (const Vector3& vertex : flat.mesh.vertices) solid.mesh.vertices.emplace_back(vertex.x(), vertex.y(), z);
    std::map<std::array<int, 3>, int> named;
    for (fem::Cell cell : flat.mesh.cells) {
      std::sort(cell.vertices.begin(), cell.vertices.begin() + 3);
      const auto [a, b, c, unused] = cell.vertices;
      for (const std::array<int, 4>& vertices :
           {std::array{a, b, c, c + up}, {a, b, b + up, c + up}, {a, a + up, b + up, c + up}})
        solid.mesh.cells.push_back({.vertices = vertices, .region = cell.region});
      named[{a, b, c}] = named[{a + up, b + up, c + up}] = mirrors;
    }
    for (const fem::Facet& facet : flat.mesh.boundary())
      if (const auto [unused, a, b] = flat.mesh.facet_vertices(flat.mesh.cells[facet.cell], facet.opposite);
          facet.tag >= 0)
        named[{a, b, b + up}] = named[{a, a + up, b + up}] = facet.tag;
    tag_boundary(solid.mesh, named);
    return solid;
  }

  /// Between two contacts along x and mirrors elsewhere, so that it is a film.
  Device slab(const Eigen::Vector3i& steps) const {
    Device slab = cube(1.5 * path, steps);
    for (int tag = 0; tag < 2; ++tag) slab.boundaries[tag].temperature = Expression(121.0 - tag);
    for (int tag = 2; tag < 6; ++tag) slab.boundaries[tag].slip_length = INFINITY;
    return slab;
  }
  double over_film(const DeviceFlow& flow) const {
    return flow.currents[0] / (1.5 * path) / Slab::film(film_gas, 1e-6).solve(1.5 * path).flow.conductivity;
  }

  /// A cube that is rolled up about x, between two contacts. Its cells lie on each other as the blades of a fan do.
  Device twisted_tube() const {
    constexpr int layers = 1, sectors = 8;
    Device tube = slab({layers, sectors, 1});
    std::map<std::array<int, 3>, int> ends;
    for (int n = 0; Vector3 & vertex : tube.mesh.vertices) {
      const int sector = n++ / (layers + 1) % (sectors + 1);
      const double angle = 2 * pi * sector / sectors + 0.2 * vertex.x() / path, radius = (vertex.z() + 1.5 * path) / 2;
      vertex.tail<2>() << radius * std::cos(angle), radius * std::sin(angle);
    }
    for (fem::Cell& cell : tube.mesh.cells) {
      for (int& vertex : cell.vertices)
        if (vertex / (layers + 1) % (sectors + 1) == sectors) vertex -= sectors * (layers + 1);
      for (int k = 0; k < 4; ++k)
        if (const int tag = std::exchange(cell.tags.at(k), fem::interior); tag == 0 || tag == 1)
          ends[tube.mesh.facet_vertices(cell, k)] = tag;
    }
    tag_boundary(tube.mesh, ends);
    return tube;
  }

  /// The two results differ by well under the tolerance, as a share of the highest rise.
  void expect_same_drawn_out(const Device& flat, double thickness, double tolerance) {
    const Solution plane = solved(flat, tolerance / 3), solid = solved(drawn_out(flat, thickness), tolerance);
    const double rise = plane["average_temperature"].values.maxCoeff() - 120;
    EXPECT_LT(solid.estimated_error, 2 * tolerance);
    for (const char* name : {"average_temperature", "probe_temperature", "average_temperature_fourier"})
      EXPECT_LT((solid[name].values - plane[name].values).cwiseAbs().maxCoeff<Eigen::PropagateNaN>(),
                tolerance * rise / 3)
          << name;
  }
};
using LongSolids = Solids;

TEST_F(Solids, TetrahedraBetweenMirrorsAreAFilm) {
  const DeviceFlow flow = flow_in(slab({12, 1, 1}));
  EXPECT_NEAR(over_film(flow), 1, 2e-3);
  EXPECT_NEAR(flow.currents[1] / flow.currents[0], -1, 1e-6);
}

// The distribution is linear there, so the elements make no error.
TEST_F(Solids, PeriodicTetrahedraAreTheBulkOfACrystalTurnedOrNot) {
  for (const auto& [side, turned] : {std::pair(path, true), std::pair(1000 * path, true), std::pair(path, false)}) {
    Device cell = cube(side, {2, 1, 2});
    if (turned) cell.rotation = axes_along({3, 1, 2}, Vector3(1, 4, 1));
    for (int axis = 0; axis < 3; ++axis) {
      link_periodic(cell.mesh, 2 * axis, 2 * axis + 1);
      cell.boundaries[2L * axis].temperature_drop = 1 + axis;
    }
    const DeviceFlow flow = flow_in(cell);
    const Vector3 flux =
        cell.rotation * streaming_conductivity(relaxons) * cell.rotation.transpose() * Vector3(1, 2, 3) / side;
    for (int axis = 0; axis < 3; ++axis) {
      EXPECT_NEAR(flow.currents[2L * axis] / (side * side), flux[axis], 1e-4 * flux.norm()) << axis;
      EXPECT_NEAR(flow.fields.heat_flux(0, axis), flux[axis], 1e-4 * flux.norm()) << axis;
    }
    EXPECT_LT(flow.steps, 30);
  }
}

TEST_F(Solids, AFlatDeviceDrawnOutBetweenMirrorsGivesItself) {
  expect_same_drawn_out(chip(1, "1", ""), path / 2, 0.05);
}

TEST_F(LongSolids, SoItDoesAfterAPulse) {
  expect_same_drawn_out(chip(1, fmt::format("exp(-(t / {} - 3)^2)", lifetime / 4),
                             fmt::format("[transient]\nend = '{} s'\noutputs = 7", 3 * lifetime)),
                        path / 2, 0.1);
}

TEST_F(Solids, EnergyBalancesFromSmallToLargeAndALargeOneTakesNoMoreSweeps) {
  for (const double paths : {0.3, 3.0, 3000.0}) {
    const Device flat = chip(paths, "1", "");
    const DeviceFlow flow = flow_in(drawn_out(flat, paths * path / 2)), plane = flow_in(flat);
    EXPECT_NEAR(flow.currents.sum() / flow.source_power, -1, 1e-6) << paths;
    EXPECT_NEAR(flow.averages[0] / plane.averages[0], 1, 1e-2) << paths;
    EXPECT_LT(flow.steps, 40) << paths;
  }
}

TEST_F(Solids, APeriodicBarIsTheEndlessOne) {
  Device bar = cube(path, {1, 8, 8});
  for (Vector3& vertex : bar.mesh.vertices) vertex = vertex.cwiseProduct(Vector3(0.25, 1, 0.5));
  link_periodic(bar.mesh, 0, 1);
  bar.boundaries[0].temperature_drop = 1;
  EXPECT_NEAR(flow_in(bar).currents[0] * 0.25 / (0.5 * path) /
                  exact_wire(gas_in(bar, relaxons), {path, path / 2}, 1e-3).conductivity,
              1, 2e-3);
}

TEST_F(Solids, TurningCrystalAndSolidTogetherChangesNothing) {
  Device turned = slab({4, 3, 3});
  turned.boundaries[3].slip_length = turned.boundaries[5].slip_length = std::nullopt;
  const double before = flow_in(turned).currents[0];
  turned.rotation = axes_along({3, 1, 2}, Vector3(1, 4, 1));
  for (Vector3& vertex : turned.mesh.vertices) vertex = turned.rotation * vertex;
  EXPECT_NEAR(flow_in(turned).currents[0] / before, 1, 1e-4);
}

TEST_F(Solids, CellsThatHideEachOtherInRingsConverge) {
  Device tube = twisted_tube();
  const Simplices simplices(tube.mesh, tube);
  LaneVectors along_axis;
  for (int axis = 0; axis < 3; ++axis) along_axis.at(axis).assign(max_simd_width, axis == 0 ? 1 : 0);
  EXPECT_FALSE(Route(simplices, along_axis).knots.empty());

  std::array<double, 3> currents = {};
  for (double& current : currents) {
    const DeviceFlow flow = flow_in(tube);
    EXPECT_NEAR(flow.currents[1] / flow.currents[0], -1, 1e-9);
    EXPECT_LT(flow.steps, 30);
    current = flow.currents[0];
    std::vector<int> all(tube.mesh.cells.size());
    std::iota(all.begin(), all.end(), 0);
    refine_cells(tube.mesh, all);
  }
  EXPECT_LT(std::abs(currents[2] - currents[1]), std::abs(currents[1] - currents[0]) / 2);
}

TEST_F(Solids, OneThatWillNotFitIsRefusedBeforeAnySweep) {
  const Device large = slab({12, 12, 12});
  const PhononGas gas = gas_in(large, relaxons);
  EXPECT_TRUE(fails_with("use a coarser mesh", [&] { solve_exactly(large, gas, 1e-2, 2e9, silent); }));
  EXPECT_TRUE(fails_with("use a coarser mesh", [&] { device_plan(large, gas, 1e-2, 2e9); }));
}

}  // namespace viscoheat::test
