// A sweep over frequency, time, delay or offset, from the table in which an instrument saves it.
#pragma once

#include "core/reporter.hpp"
#include "stack/sweep.hpp"

namespace viscoheat {

/// Gives the stack the table's frequencies or times and its offsets, and what the rows before a pulse tell of the
/// instrument. `columns`, unless empty, names the table's columns.
SavedSweep parse_sweep(std::string_view text, const std::string& columns, Stack& stack, Reporter& reporter);

}  // namespace viscoheat
