// flake_error RELAXONS WIDTHS THICKNESSES: by how many percent a ribbon with the rate of a flake's faces conducts
// better than the exact bar. Heat flows along x, and the faces are normal to z.
#include <fmt/format.h>

#include "boltzmann/samples/flake.hpp"
#include "text/quantity.hpp"

int main(int argc, char** argv) {
  using namespace viscoheat;
  if (argc != 4) return 2;
  const netcdf::Reader file(argv[1]);
  Relaxons relaxons = read_relaxons(file);
  relaxons.compact = read_compact_matrices(file, relaxons.phonons);
  for (std::size_t row = 0; row < relaxons.spectra.size(); ++row)
    for (const double thickness : parse_list(argv[3], Dimension::length)) {
      const Flake flake(relaxons, row, Matrix3::Identity(), {}, thickness);
      fmt::print("  {:>5g} K {:>7}  c = {:.2f}", relaxons.spectra[row].temperature, with_prefix(thickness, "m"),
                 flake.factor());
      for (const double width : parse_list(argv[2], Dimension::length))
        fmt::print(" {:+7.1f}", 100 * flake.excess_in_bar(width));
      fmt::print("\n");
    }
  return 0;
}
