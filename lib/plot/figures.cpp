#include "plot/figures.hpp"

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat::plot {

LawLook look_of(HeatLaw law, const netcdf::Reader& file) {
  constexpr std::array styles = {Style::solid, Style::dotted, Style::dash_dotted, Style::dashed, Style::long_dashed};
  if (law == HeatLaw::boltzmann && file.text_attribute("collisions") == "single-mode")
    return {"single-mode", Style::short_dashed, 0};
  const int index = static_cast<int>(law);
  return {all_laws.at(index).label, styles.at(index), index};
}

Panels chosen_from(const Menu& menu, const Choices& choices) {
  std::vector<std::string> names;
  for (const auto& [name, panels] : menu) {
    if (choices.figure.empty() || lower_case(choices.figure) == name) return panels();
    names.push_back(name);
  }
  fail_usage("--figure: this file has no figure {}, but {}", excerpt(choices.figure), listed(names));
}

Panels panels_of(const netcdf::Reader& file, const Choices& choices) {
  struct Kind {
    const char *name, *telling_variable;  // the variable tells a file that does not name its kind
    Panels (*panels)(const netcdf::Reader&, const Choices&);
  };
  constexpr std::array<Kind, 8> kinds = {{{"crystal", "lattice", crystal_panels},
                                          {"relaxons", "relaxon_lifetime", relaxon_panels},
                                          {"coefficients", "conductivity", coefficient_panels},
                                          {"fdn_map", "fdn", deviation_panels},
                                          {"second_sound", "decay_rate", second_sound_panels},
                                          {"boltzmann", "size", boltzmann_panels},
                                          {"device", "node_x", device_panels},
                                          {"stack", "estimated_error", stack_panels}}};
  for (const Kind& kind : kinds)
    if (file.kind().empty() ? file.has_variable(kind.telling_variable) : file.kind() == kind.name) {
      if (!choices.window.empty() && kind.panels != device_panels)
        fail_usage("--window is for a device, and {} is none", file.name());
      return kind.panels(file, choices);
    }
  fail("{} is none of the files that viscoheat's tools write", file.name());
}

}  // namespace viscoheat::plot
