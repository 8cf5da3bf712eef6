// κ and μ accumulated against frequency and against mean free path.
#pragma once

#include "plot/figure.hpp"
#include "relaxon/relaxons.hpp"

namespace viscoheat::plot {

Panels accumulation_panels(const Phonons& phonons, const Spectrum& spectrum, const std::string& title);

}  // namespace viscoheat::plot
