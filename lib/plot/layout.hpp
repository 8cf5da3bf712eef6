// Where everything stands on a figure's page. Lengths are in inches, for letters of 9 points.
#pragma once

#include "plot/figure.hpp"

namespace viscoheat::plot {

inline constexpr double letter_width = 0.073, digit_width = 0.082, line_height = 0.17, bar_width = 0.12, bar_gap = 0.1;

struct PlacedPanel {
  const Panel* panel;
  Scale x = {}, y = {}, colour = {};
  std::array<bool, 2> clipped = {};  // there are values below the colour scale, and above it
  std::vector<std::string> title = {}, y_label = {}, colour_label = {};  // line by line
  double left = 0, top = 0, width = 0, height = 0;                       // of the frame, from the top left of the page
  long key_rows = 0;

  /// The room that the numbers and the label take beside the frame.
  double left_margin() const;
  double right_margin() const;
};

struct Layout {
  /// With `page_width`, the panels go into as many columns as keep the letters at 7 points or more.
  Layout(const Figure& figure, std::optional<double> page_width);

  static constexpr double under_frame = 0.48;  // for the numbers and the label of x
  double width, height = 0;
  double zoom;  // from these inches to those of the picture
  std::vector<std::string> title;
  std::vector<PlacedPanel> panels;
};

}  // namespace viscoheat::plot
