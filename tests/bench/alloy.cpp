// alloy CRYSTAL N1 N2 N3 OUTPUT: a large cell without symmetry. The crystal is repeated, and each mass is raised by a
// random factor of up to 2.6.
#include <fmt/format.h>

#include <random>

#include "crystal/crystal.hpp"

using namespace viscoheat;

namespace {

class Repeater {
 public:
  Repeater(const Vector3i& repeats, int atoms) : repeats_(repeats), atoms_(atoms) {}

  Vector3i copy(int n) const {
    return {n / (repeats_[1] * repeats_[2]), n / repeats_[2] % repeats_[1], n % repeats_[2]};
  }
  /// The large cell that a small one is in.
  Vector3i large_cell(const Vector3i& cell) const {
    return (cell.cast<double>().array() / repeats_.cast<double>().array()).floor().cast<int>();
  }
  /// The index in the large cell of an atom in a small one.
  int atom(int index, const Vector3i& cell) const {
    const Vector3i within = cell - large_cell(cell).cwiseProduct(repeats_);
    return ((within[0] * repeats_[1] + within[1]) * repeats_[2] + within[2]) * atoms_ + index;
  }

 private:
  Vector3i repeats_;
  int atoms_;
};

Crystal alloy_of(const Crystal& small, const Vector3i& repeats) {
  const Repeater large(repeats, small.structure.size());
  std::mt19937 random(1);
  Crystal alloy;
  alloy.structure.lattice = small.structure.lattice * repeats.cast<double>().asDiagonal();
  for (int n = 0; n < repeats.prod(); ++n) {
    const Vector3i home = large.copy(n);
    for (Atom atom : small.structure.atoms) {
      atom.position += small.structure.lattice * home.cast<double>();
      atom.mass *= 1 + 1.6 * 0x1p-32 * static_cast<double>(random());
      alloy.structure.atoms.push_back(atom);
    }
    const auto repeat = [&](const auto& terms, auto& repeated) {
      for (auto term : terms) {
        for (Site& leg : term.legs) leg = {large.atom(leg.atom, home + leg.cell), large.large_cell(home + leg.cell)};
        repeated.push_back(term);
      }
    };
    repeat(small.harmonic, alloy.harmonic);
    repeat(small.cubic, alloy.cubic);
    repeat(small.quartic, alloy.quartic);
  }
  return alloy;
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> arguments(argv, argv + argc);
  const Vector3i repeats(std::stoi(arguments.at(2)), std::stoi(arguments.at(3)), std::stoi(arguments.at(4)));
  const Crystal alloy = alloy_of(read_crystal(netcdf::Reader(arguments.at(1))), repeats);
  netcdf::Writer file(arguments.at(5), "crystal");
  write_crystal(file, alloy);
  file.close();
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
