# Reads CSV tables of numbers: `cell(NAME)` is the current row's value in that column, and `file` counts the tables.
BEGIN {
  FS = OFS = ","
  if (sprintf("%.1f", "0.5") != "0.5") {
    print "This awk misreads decimal points in this locale: run it with LC_ALL=C." > "/dev/stderr"
    exit 2
  }
}

FNR == 1 { file++; headings = 0 }
/^#/ { next }

!headings {
  split("", column)
  headings = split($0, heading)
  for (i = 1; i <= headings; i++) column[$i] = i
  next
}

function cell(name) { return name in column ? $column[name] : "" }

function percent(value, reference) { return reference + 0 == 0 ? "" : sprintf("%+.2f", 100 * (value / reference - 1)) }
