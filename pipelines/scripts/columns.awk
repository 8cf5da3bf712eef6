# Reads CSV tables of the tools: `cell(NAME)` is the current row's value in that column, and `file` counts the tables.
BEGIN { FS = OFS = "," }

FNR == 1 {
  file++
  split("", column)
  for (i = 1; i <= NF; i++) column[$i] = i
  next
}

function cell(name) { return name in column ? $column[name] : "" }

function percent(value, reference) { return reference + 0 == 0 ? "" : sprintf("%+.2f", 100 * (value / reference - 1)) }
