#include "crystal/isotopes.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

std::vector<Isotope> natural_mixture(std::string_view element) {
  std::vector<Isotope> mixture;
  for (const Isotope& isotope : natural_isotopes())
    if (isotope.element == element) mixture.push_back(isotope);
  return mixture;
}

/// An isotope that is not in the table, such as ¹⁴C, takes its mass excess from the nearest one that is.
Isotope chosen_isotope(const std::string& element, std::string_view text) {
  const auto parts = split(text, ':');
  const long number = to_integer(parts.front()).value_or(0);
  const double share = parts.size() == 2 ? to_number(parts[1]).value_or(-1) : -1;
  if (number < 1 || number > 300 || share < 0 || share > 1)
    fail("{} is not MASS_NUMBER:FRACTION, as in 13:0.01", excerpt(text));
  const std::vector<Isotope> known = natural_mixture(element);
  if (known.empty()) return {"", static_cast<int>(number), static_cast<double>(number), share};
  const auto distance = [&](const Isotope& isotope) { return std::abs(isotope.mass_number - number); };
  const Isotope& nearest =
      *std::min_element(known.begin(), known.end(), [&](auto& a, auto& b) { return distance(a) < distance(b); });
  if (distance(nearest) > 3) fail("{} has no long-lived isotope of mass number {}", element, number);
  return {nearest.element, static_cast<int>(number), nearest.mass + static_cast<double>(number - nearest.mass_number),
          share};
}

/// The letters at the start of a label, written as a symbol is.
std::string leading_symbol(std::string_view label) {
  const auto letters = std::find_if(label.begin(), label.end(), [](unsigned char c) { return std::isalpha(c) == 0; });
  std::string symbol = lower_case(label.substr(0, letters - label.begin()));
  if (!symbol.empty()) symbol[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(symbol[0])));
  return symbol;
}

/// The isotopes of all elements of an alloy. Without disorder, an element has one of its mean mass.
std::vector<Isotope> alloy_isotopes(const std::vector<Constituent>& alloy, const IsotopeChoice& choice) {
  std::vector<Isotope> all;
  for (const auto& [element, share] : alloy) {
    std::vector<Isotope> own =
        choice.mixtures.contains(element) ? choice.mixtures.at(element) : natural_mixture(element);
    if (own.empty()) fail("{} has no natural isotopes, so its mass in an alloy is not known", element);
    if (!choice.natural) own = {{"", 0, mass_and_variance(own).first, 1}};
    for (const Isotope& isotope : own)
      all.push_back({isotope.element, isotope.mass_number, isotope.mass, share * isotope.abundance});
  }
  return all;
}

}  // namespace

bool is_element(std::string_view symbol) {
  constexpr std::string_view without_natural_isotopes = " Tc Pm Po At Rn Fr Ra Ac Np Pu Am Cm Bk Cf Es Fm ";
  return !natural_mixture(symbol).empty() ||
         without_natural_isotopes.find(fmt::format(" {} ", symbol)) != std::string::npos;
}

std::pair<double, double> mass_and_variance(const std::vector<Isotope>& mixture) {
  double total = 0, mean = 0, variance = 0;
  for (const Isotope& isotope : mixture) total += isotope.abundance;
  for (const Isotope& isotope : mixture) mean += isotope.abundance / total * isotope.mass;
  for (const Isotope& isotope : mixture) variance += isotope.abundance / total * std::pow(1 - isotope.mass / mean, 2);
  return {mean, variance};
}

std::string element_of(std::string_view species) {
  std::string symbol = leading_symbol(species);
  if (!is_element(symbol)) fail("{} names no chemical element", excerpt(species));
  return symbol;
}

std::optional<std::string> likely_element(const Atom& atom) {
  const std::string word = leading_symbol(atom.species);
  if (is_element(word)) return word;
  for (const std::string& symbol : {word.substr(0, 2), word.substr(0, 1)})
    if (const std::vector<Isotope> mixture = natural_mixture(symbol);
        !mixture.empty() && std::abs(atom.mass / dalton / mass_and_variance(mixture).first - 1) < 0.01)
      return symbol;
  return std::nullopt;
}

std::string alloy_species(std::vector<Constituent> mixture) {
  std::stable_sort(mixture.begin(), mixture.end(), [](const auto& a, const auto& b) { return a.share > b.share; });
  std::string species;
  double total = 0;
  for (const auto& [element, share] : mixture) {
    if (!(share >= 0 && share <= 1)) fail("the share of {} is {:g}", excerpt(element), share);
    std::string digits = fmt::format("{:.9f}", share);
    digits.erase(std::max<std::size_t>(digits.find_last_not_of('0') + 1, 3));
    species += element_of(element) + digits;
    total += share;
  }
  if (std::abs(total - 1) > 1e-3) fail("the shares of a site add up to {:g}, not to 1", total);
  return mixture.front().share == 1 ? element_of(mixture.front().element) : species;
}

std::vector<Constituent> constituents_of(std::string_view species) {
  std::vector<Constituent> mixture;
  double total = 0;
  while (!species.empty()) {
    const std::string element = leading_symbol(species);
    species.remove_prefix(element.size());
    const std::string_view digits = species.substr(0, species.find_first_not_of("0123456789."));
    species.remove_prefix(digits.size());
    if (!is_element(element) || !digits.starts_with("0.")) return {};
    total += mixture.emplace_back(Constituent{element, to_number(digits).value_or(NAN)}).share;
  }
  return std::abs(total - 1) < 2e-3 ? mixture : std::vector<Constituent>();
}

double natural_mass(std::string_view species) {
  if (const std::vector<Constituent> alloy = constituents_of(species); !alloy.empty())
    return dalton * mass_and_variance(alloy_isotopes(alloy, {})).first;
  const std::vector<Isotope> mixture = natural_mixture(element_of(species));
  if (mixture.empty()) fail("{} has no natural isotopes, so the input must give its mass", excerpt(species));
  return dalton * mass_and_variance(mixture).first;
}

IsotopeChoice parse_isotopes(std::string_view text) {
  IsotopeChoice choice;
  const std::string keyword = lower_case(text);
  choice.natural = keyword != "none";
  if (keyword == "natural" || keyword == "none") return choice;
  const std::string items = replace_all(text, ";", ",");
  std::string element;
  for (std::string_view item : split(items, ',')) {
    if (const auto equals = item.find('='); equals != std::string_view::npos) {
      element = element_of(trim(item.substr(0, equals)));
      if (choice.mixtures.contains(element)) fail("{} is given twice", element);
      item.remove_prefix(equals + 1);
    }
    if (element.empty()) fail("give natural, none, source, or a mixture such as C=12:0.999,13:0.001");
    choice.mixtures[element].push_back(chosen_isotope(element, item));
  }
  for (const auto& [symbol, mixture] : choice.mixtures) {
    double total = 0;
    for (const Isotope& isotope : mixture) total += isotope.abundance;
    if (std::abs(total - 1) > 1e-3) fail("the fractions of {} add up to {:g}, not to 1", symbol, total);
  }
  return choice;
}

void apply_isotopes(const IsotopeChoice& choice, Structure& structure, Reporter& reporter) {
  const std::vector<double>& given = choice.mass_variances;
  if (given.size() > 1 && given.size() != structure.atoms.size())
    fail("{} mass variances are given for {} atoms: give one, or one for each", given.size(), structure.atoms.size());
  std::set<std::string> seen;
  for (std::size_t index = 0; index < structure.atoms.size(); ++index) {
    Atom& atom = structure.atoms[index];
    atom.mass_variance = given.empty() ? 0 : given[index % given.size()];
    if (!choice.masses.empty()) atom.mass = choice.masses.at(index);
    if (const std::vector<Constituent> alloy = constituents_of(atom.species); given.empty() && !alloy.empty()) {
      const auto [mass, variance] = mass_and_variance(alloy_isotopes(alloy, choice));
      atom.mass_variance = variance;
      for (const Constituent& constituent : alloy) {
        seen.insert(constituent.element);
        if (choice.mixtures.contains(constituent.element)) atom.mass = mass * dalton;
      }
      continue;
    }
    if (!given.empty() || !choice.natural) continue;
    const std::string element = with_context("for isotopes, --mass-variance or --isotopes none is needed",
                                             [&] { return element_of(likely_element(atom).value_or(atom.species)); });
    const bool chosen = choice.mixtures.contains(element), first = seen.insert(element).second;
    const auto [mass, variance] = mass_and_variance(chosen ? choice.mixtures.at(element) : natural_mixture(element));
    atom.mass_variance = variance;
    if (chosen) atom.mass = mass * dalton;
    if (first && variance > 0 && std::abs(atom.mass / (mass * dalton) - 1) > 0.01)
      reporter.warn(
          fmt::format("{} has the mass {:.5g}, but its natural isotopes, which are used for scattering, have "
                      "{:.5g}: see --isotopes",
                      element, atom.mass / dalton, mass));
  }
  for (const auto& mixture : choice.mixtures)
    if (!seen.contains(mixture.first)) fail("isotopes are chosen for {}, which is not in the crystal", mixture.first);
}

}  // namespace viscoheat
