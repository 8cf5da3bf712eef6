// The matrix elements of a mesh, kept between runs.
#pragma once

#include "scattering/cache_file.hpp"
#include "scattering/kernel.hpp"

namespace viscoheat {

/// Elements are stored for unit mass of the first atom. They then serve any crystal that differs only by a common
/// factor in its masses, as the isotopes of an element do.
class ElementCache {
 public:
  /// Opens or creates the file. One made from other inputs, or for a narrower `window`, is started afresh.
  ElementCache(std::filesystem::path path, const Crystal& crystal, const Mesh& mesh, double window, const Ranks& ranks,
               Reporter& reporter);

  /// The window to compute missing elements with, in rad/s: at least the one that was asked for.
  double window() const { return file_.window() / root_mass_; }

  /// False if the elements of `star` are missing or damaged.
  bool load(int star, std::vector<Element>& elements) const;
  void store(int star, std::span<const Element> elements);

 private:
  double root_mass_;
  CacheFile file_;
};

}  // namespace viscoheat
