// kernel_rate CRYSTAL N1 N2 N3 SMEARING: the three-phonon kernel's floating-point rate beside the core's peak.
#include <fmt/format.h>

#include "core/memory.hpp"
#include "rates.hpp"
#include "scattering/kernel.hpp"
#include "scattering/smearing.hpp"
#include "text/quantity.hpp"

using namespace viscoheat;

namespace {

void report(const std::vector<std::string>& arguments) {
  const Crystal crystal = read_crystal(netcdf::Reader(arguments.at(1)));
  const Vector3i divisions(std::stoi(arguments.at(2)), std::stoi(arguments.at(3)), std::stoi(arguments.at(4)));
  const Mesh mesh(crystal.structure.reciprocal(), divisions, laue_group(space_group(crystal.structure), divisions));
  const Phonons phonons = phonons_on(mesh, crystal);
  const Polarisations polarisations(mesh, phonons, crystal.structure);
  const CubicLayout layout(crystal, divisions);
  Kernel kernel(mesh, phonons, polarisations, layout,
                Smearing{parse_quantity(arguments.at(5), Dimension::phonon_frequency)}.window());
  const double ours = rate_of([&] {
    for (int star = 0; star < static_cast<int>(mesh.stars().size()); ++star) kernel.elements(star);
    return kernel.flops();
  });
  const double peak = peak_rate();
  fmt::print("{:.1f} Gflop/s with vectors of {}; the core's peak is {:.1f} Gflop/s; share {:.0f}%\n", ours / 1e9,
             simd_width(), peak / 1e9, 100 * ours / peak);
}

}  // namespace

int main(int argc, char** argv) try {
  reduce_page_faults();
  report({argv, argv + argc});
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
