// Measured conductivities, as points over the panels that show one.
#pragma once

#include "comparison/measurements.hpp"
#include "plot/figure.hpp"

namespace viscoheat::plot {

/// What the table has more values of.
Against running_variable(const std::vector<Measurement>& measurements);

/// The values of the other variable that make a series each, ascending. Values within 3% count as one.
/// Empty if the table lacks that variable, or has too many values of it.
std::vector<double> series_values(const std::vector<Measurement>& measurements, Against against);

/// Adds points to each panel of conductivities whose variable the table has. Fails if that leaves none with any.
/// Where the table has too many values of the other variable, a panel takes only the rows that match its curves.
void add_measurements(const std::vector<Measurement>& measurements, Panels& panels);

}  // namespace viscoheat::plot
