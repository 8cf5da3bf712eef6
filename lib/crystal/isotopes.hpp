// Isotope mixtures, and the masses and mass variances that follow from them.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/reporter.hpp"
#include "crystal/structure.hpp"

namespace viscoheat {

struct Isotope {
  std::string_view element;
  int mass_number;
  double mass;  // Da
  double abundance;
};

/// Every isotope that occurs in nature.
const std::vector<Isotope>& natural_isotopes();

/// The element that a label such as `Si`, `si1` or `Fe_up` names. Fails if it names none.
/// A word that only starts like a symbol, such as `Cubic`, names none.
std::string element_of(std::string_view species);

/// The same, but a longer label such as `Feup` counts too if the atom has that element's mass.
std::optional<std::string> likely_element(const Atom& atom);

/// Whether the word is exactly a chemical symbol.
bool is_element(std::string_view symbol);

/// The mean mass in Da, and g = Σ f (1 − m/m̄)².
std::pair<double, double> mass_and_variance(const std::vector<Isotope>& mixture);

struct Constituent {
  std::string element;
  double share;
};

/// The species of a site that several elements share at random, such as `Ge0.99Sn0.01`. The commonest comes first.
std::string alloy_species(std::vector<Constituent> mixture);

/// Those of such a species. None for any other.
std::vector<Constituent> constituents_of(std::string_view species);

/// In kg. Fails for an element that does not occur in nature.
double natural_mass(std::string_view species);

struct IsotopeChoice {
  bool natural = true;                                   // for the elements without a mixture; else no disorder
  std::map<std::string, std::vector<Isotope>> mixtures;  // by element
  std::vector<double> mass_variances;                    // if given: one for all atoms, or one for each
  std::vector<double> masses = {};                       // if given: one for each atom, kg
};

/// Reads `natural`, `none`, or mixtures such as `B=11:1,N=14:0.5,15:0.5`.
IsotopeChoice parse_isotopes(std::string_view text);

/// Sets each atom's mass variance, which counts the elements of an alloy even without isotopes. A chosen mixture sets
/// its mass too.
void apply_isotopes(const IsotopeChoice& choice, Structure& structure, Reporter& reporter);

}  // namespace viscoheat
