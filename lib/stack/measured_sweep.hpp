// A sweep over frequency, time or delay, as an instrument saves it.
#pragma once

#include "core/reporter.hpp"
#include "stack/readings.hpp"

namespace viscoheat {

/// Gives the stack the table's frequencies or times. The first record is the one to fit, and has no gaps.
std::vector<Record> parse_sweep(std::string_view text, Stack& stack, Reporter& reporter);

}  // namespace viscoheat
