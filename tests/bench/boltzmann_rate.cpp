// boltzmann_rate RELAXONS DEVICE: the rates of a device's sweep beside the core's peak, on two meshes.
// boltzmann_rate RELAXONS: the time in which LAPACK diagonalises a dense matrix of a grating's size.
#include <fmt/format.h>

#include <numeric>

#include "algebra/lapack.hpp"
#include "algebra/linear_algebra.hpp"
#include "boltzmann/device/refinement.hpp"
#include "core/memory.hpp"
#include "device/device_file.hpp"
#include "meshing/edge_splitter.hpp"
#include "sweep_rates.hpp"

using namespace viscoheat;

namespace {

void report_sweeps(const Relaxons& relaxons, const Device& device) {
  const SweptModes gas(gas_in(device, relaxons), 1, 1e-2);
  Reporter silent;
  fem::SimplexMesh mesh = device.mesh;
  for (int level = 0; level < 2; ++level) {
    std::vector<int> all(mesh.cells.size());
    std::iota(all.begin(), all.end(), 0);
    refine_cells(mesh, all);
    const DeviceFlow flow = device_flow(gas, device, fem::Space(mesh, 1), 1e-1, silent);
    fmt::print("  {} modes, {} cells\n", 2 * gas.size(), mesh.cells.size());
    report_sweep_rates(gas, std::ssize(mesh.cells), flow);
  }
}

/// The whole generator over the pairs of modes, with the same symmetry as bte-solve uses, and all its eigenvectors.
void solve_densely(const Relaxons& relaxons) {
  const PhononGas gas = phonon_gas(relaxons, 0, Matrix3::Identity(), 1, {});
  const long size = gas.size();
  Eigen::MatrixXd generator = Eigen::MatrixXd::Zero(2 * size, 2 * size);
  generator.topLeftCorner(size, size) = -gas.even.basis * gas.even.kernel * gas.even.basis.transpose();
  generator.bottomRightCorner(size, size) = -gas.odd.basis * gas.odd.kernel * gas.odd.basis.transpose();
  for (long n = 0; n < 2 * size; ++n) {
    generator(n, n) += gas.rates[n % size];
    generator(n, (n + size) % (2 * size)) = (n < size ? 2 : -2) * pi / 10e-6 * gas.velocity(n % size, 0);
  }
  fmt::print("{} eigenvalues\n", general_eigensystem(generator).values.size());
}

}  // namespace

int main(int argc, char** argv) try {
  reduce_page_faults();
  openblas_set_num_threads(1);
  const std::vector<std::string> arguments(argv, argv + argc);
  const Relaxons relaxons = relaxons_in(arguments.at(1));
  if (argc > 2)
    report_sweeps(relaxons, read_device(arguments[2]));
  else
    solve_densely(relaxons);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
