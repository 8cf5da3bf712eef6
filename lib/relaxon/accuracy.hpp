// What a run without a mesh is asked for.
#pragma once

#include <Eigen/Core>
#include <bitset>
#include <string>

namespace viscoheat {

/// The goals that may be asked for. Below the first, the method's own bias would be too much of the error.
inline constexpr double finest_accuracy = 0.005, coarsest_accuracy = 0.5;

/// The diagonal components: the three of κ, then μⁱʲⁱʲ with j fastest, then the three of D.
inline constexpr int goal_components = 15;
using Components = std::bitset<goal_components>;

struct Accuracy {
  double goal;  // a relative uncertainty
  long seed;
  Components wanted = Components().set();  // those that must reach the goal

  /// What a component's share of the work aims at. One that is not wanted gets little, but enough for an uncertainty.
  double aim(long component) const;
  /// The same for the entries between two components too.
  Eigen::Matrix<double, goal_components, goal_components> aims() const;
};

/// A share, such as "2%" or "0.02".
double parse_goal(const std::string& text);

/// A list of coefficients (kappa, mu, D), of components (kappa_xx, mu_xyxy), and of axes (xy) that stand for all the
/// components without another axis.
Components parse_components(const std::string& text);
/// A list that gives them back.
std::string components_text(const Components& components);
/// As a message has it: κxx.
std::string component_symbol(long component);

}  // namespace viscoheat
