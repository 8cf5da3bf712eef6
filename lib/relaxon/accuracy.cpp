#include "relaxon/accuracy.hpp"

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

struct ComponentName {
  std::string coefficient, symbol, indices;
};

ComponentName component_name(long component) {
  const std::string last(1, "xyz"[component % 3]);
  if (component < 3) return {"kappa", "κ", last + last};
  if (component >= goal_components - 3) return {"D", "D", last + last};
  const std::string pair = "xyz"[component / 3 - 1] + last;
  return {"mu", "μ", pair + pair};
}

bool is_named_by(const std::string& word, const ComponentName& name) {
  const auto has_only = [](const std::string& text, const std::string& letters) {
    return text.find_first_not_of(letters) == std::string::npos;
  };
  const std::string coefficient = lower_case(name.coefficient);
  return word == coefficient || word == coefficient + "_" + name.indices ||
         (has_only(word, "xyz") && has_only(name.indices, word));
}

}  // namespace

double Accuracy::aim(long component) const {
  constexpr double neglect = 5;
  return wanted[component] ? goal : std::min(neglect * goal, coarsest_accuracy);
}

Eigen::Matrix<double, goal_components, goal_components> Accuracy::aims() const {
  Eigen::Matrix<double, goal_components, goal_components> both;
  for (int n = 0; n < both.size(); ++n) both(n) = std::max(aim(n / goal_components), aim(n % goal_components));
  return both;
}

double parse_goal(const std::string& text) {
  const bool percent = text.ends_with('%');
  const double goal = to_number(trim(std::string_view(text).substr(0, text.size() - (percent ? 1 : 0)))).value_or(0) /
                      (percent ? 100 : 1);
  if (!(goal >= finest_accuracy && goal <= coarsest_accuracy))
    fail("give a share from {:g}% to {:g}%, such as 2% or 0.02", 100 * finest_accuracy, 100 * coarsest_accuracy);
  return goal;
}

Components parse_components(const std::string& text) {
  Components all;
  for (const std::string_view part : split(text, ',')) {
    Components named;
    for (int n = 0; n < goal_components; ++n) named[n] = is_named_by(lower_case(trim(part)), component_name(n));
    if (named.none())
      fail(
          "'{}' names no component. Give kappa, mu or D, a diagonal component such as kappa_xx or mu_xyxy, or axes "
          "such as xy",
          part);
    all |= named;
  }
  return all;
}

std::string components_text(const Components& components) {
  std::vector<std::string> words;
  for (int n = 0; n < goal_components; ++n)
    if (const ComponentName name = component_name(n); components[n])
      words.push_back(name.coefficient + "_" + name.indices);
  return listed(words, ",");
}

std::string component_symbol(long component) {
  const ComponentName name = component_name(component);
  return name.symbol + name.indices;
}

}  // namespace viscoheat
