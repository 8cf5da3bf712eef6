// The coefficients against temperature.
#include "netcdf/values.hpp"
#include "plot/figures.hpp"
#include "text/quantity.hpp"
#include "transport/coefficients_file.hpp"
#include "transport/medium.hpp"

namespace viscoheat::plot {
namespace {

/// A component by its name in the legend, and its index with the last axis fastest.
using Components = std::vector<std::pair<std::string, int>>;

const Components along_x = {{"", 0}}, along_z = {{"", 8}}, in_plane = {{"xxxx", 0}, {"xyxy", 10}},
                 off_plane = {{"zzzz", 80}, {"zxzx", 60}, {"xzxz", 20}};

class CoefficientPanels {
 public:
  CoefficientPanels(std::vector<Material> materials, std::optional<double> size)
      : bulk_(std::move(materials)), temperatures_(netcdf::gathered(bulk_, &Material::temperature)), size_(size) {
    if (size)
      for (const Material& material : bulk_) sized_.push_back(with_size_effects(material, *size));
  }

  Panel plain(const std::string& label, const char* name, const Components& components, double unit = 1) const {
    Panel panel{"", temperature_label, {label, true}};
    add(panel, bulk_, name, components, unit, Style::solid, "");
    return panel;
  }

  /// The sample solid and the bulk dashed, if there is a size.
  Panel with_size(const std::string& label, const char* name, const Components& components, double unit = 1) const {
    if (!size_) return plain(label, name, components, unit);
    Panel panel{"", temperature_label, {label, true}};
    add(panel, sized_, name, components, unit, Style::solid, with_prefix(*size_, "m"));
    add(panel, bulk_, name, components, unit, Style::dashed, "bulk");
    return panel;
  }

  Panel with_sma(const std::string& label, const std::string& name, const Components& components,
                 double unit = 1) const {
    Panel panel{"", temperature_label, {label, true}};
    add(panel, bulk_, name, components, unit, Style::solid, "exact");
    add(panel, bulk_, name + "_sma", components, unit, Style::dashed, "single-mode");
    return panel;
  }

 private:
  void add(Panel& panel, const std::vector<Material>& materials, const std::string& name, const Components& components,
           double unit, Style style, const std::string& remark) const {
    if (name == "conductivity") panel.conductivities = Conductivities{Against::temperature};
    int colour = 0;
    for (const auto& component : components)
      panel.add_curve(component.first + (component.first.empty() || remark.empty() ? "" : ", ") + remark, style,
                      colour++, temperatures_,
                      [&](std::size_t n) { return coefficient_named(name).at(materials[n], component.second) / unit; });
  }

  std::vector<Material> bulk_, sized_;
  std::vector<double> temperatures_;
  std::optional<double> size_;
};

}  // namespace

Panels coefficient_panels(const netcdf::Reader& file, const Choices& choices) {
  const CoefficientPanels of(read_coefficients(file), choices.size ? choices.size : file.number_attribute("size"));
  const std::string kappa = "conductivity κ (W/(m K))", mu = "viscosity μ (mPa s)";
  const auto conduction = [&](const Components& axis, const Components& pairs) {
    return Panels{of.with_size(mu, "viscosity", pairs, 1e-3), of.with_size(kappa, "conductivity", axis)};
  };
  const auto trends = [&](const Components& axis, Panels panels) {
    panels.push_back(of.with_size("dissipation D (1/ns)", "momentum_dissipation", axis, 1e9));
    panels.push_back(of.plain("specific heat C (MJ/(m³ K))", "specific_heat", along_x, 1e6));
    panels.push_back(of.plain("specific momentum A (kg/m³)", "specific_momentum", axis));
    panels.push_back(of.plain("coupling velocity W (km/s)", "coupling_velocity", axis, 1e3));
    return panels;
  };
  Menu menu = {
      {"overview", [&] { return trends(along_x, conduction(along_x, in_plane)); }},
      {"viscosity", [&] { return conduction(along_x, in_plane); }},
      {"single-mode",
       [&] {
         return Panels{of.with_sma(mu, "viscosity", in_plane, 1e-3), of.with_sma(kappa, "conductivity", along_x)};
       }},
      {"trends", [&] { return trends(along_x, {}); }},
      {"off-plane", [&] { return trends(along_z, conduction(along_z, off_plane)); }}};
  menu.insert(choices.measured.empty() ? menu.end() : menu.begin(),
              {"conductivity", [&] { return Panels{of.with_size(kappa, "conductivity", along_x)}; }});
  return chosen_from(menu, choices);
}

}  // namespace viscoheat::plot
