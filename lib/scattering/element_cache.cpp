#include "scattering/element_cache.hpp"

#include "core/error.hpp"

namespace viscoheat {
namespace {

static_assert(sizeof(Element) == CacheFile::unit);

/// Of everything that the elements depend on, but a common factor in the masses.
std::uint64_t fingerprint_of(const Crystal& crystal, const Mesh& mesh) {
  Checksum sum;
  sum.add(mesh.divisions()).add(crystal.structure.lattice);
  for (const LaueOperation& operation : mesh.group()) sum.add(operation.on_mesh);
  return sum.add_forces(crystal).value;
}

}  // namespace

ElementCache::ElementCache(std::filesystem::path path, const Crystal& crystal, const Mesh& mesh, double window,
                           const Ranks& ranks, Reporter& reporter)
    : root_mass_(std::sqrt(crystal.structure.atoms.front().mass / dalton)),
      file_(std::move(path), fingerprint_of(crystal, mesh), window * root_mass_, mesh.stars().size(), ranks, reporter) {
  if (file_.size() > 0)
    reporter.note(fmt::format("the cache has the matrix elements of {} of {} irreducible points", file_.size(),
                              mesh.stars().size()));
}

bool ElementCache::load(int star, std::vector<Element>& elements) const {
  if (!file_.load(star, elements)) return false;
  const double factor = std::pow(root_mass_, -3);
  for (Element& element : elements) element.strength *= factor;
  return true;
}

void ElementCache::store(int star, std::span<const Element> elements) {
  std::vector<Element> scaled(elements.begin(), elements.end());
  const double factor = std::pow(root_mass_, 3);
  for (Element& element : scaled) element.strength *= factor;
  file_.store(star, std::as_bytes(std::span(scaled)));
}

}  // namespace viscoheat
