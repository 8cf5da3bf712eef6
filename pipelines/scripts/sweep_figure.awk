# From the table of a sweep to a gnuplot script. It draws the table's first result, with Fourier's dashed beside it:
# over time, frequency or a cut if the table has one, and otherwise over the swept value.
# $COLUMN names another result. The apparent conductivity is the same in all rows of a run, and is drawn over the swept value.

# Fills `cells` from a row of CSV, which may go on in the next lines, and returns their number. The apostrophe that
# keeps a spreadsheet from running a cell is dropped.
function parse(row,    count, at, symbol, inside, more) {
  while (gsub(/"/, "&", row) % 2 && (getline more) > 0) row = row " " more
  cells[count = 1] = ""
  for (at = 1; at <= length(row); at++) {
    symbol = substr(row, at, 1)
    if (symbol == "\"" && (inside = !inside) && substr(row, at - 1, 2) == "\"\"") cells[count] = cells[count] symbol
    if (symbol == "," && !inside) cells[++count] = ""
    else if (symbol != "\"") cells[count] = cells[count] symbol
  }
  for (at = 1; at <= count; at++) if (cells[at] ~ /^'[-+=@]/) cells[at] = substr(cells[at], 2)
  return count
}

# Within single quotes gnuplot substitutes nothing. It misreads a doubled quote at the start, so all are set apart.
function quoted(text) {
  gsub(/[[:cntrl:]]/, " ", text)
  gsub(/'/, "'.\"'\".'", text)
  return "'" text "'"
}

function choose(    n, plain) {
  labelled = result
  result = fourier = 0
  for (n = 2; n in names; n++) {
    plain = names[n]
    if (plain == chosen) result = n
    else if (sub(/_fourier/, "", plain) && plain == chosen) fourier = n
  }
  if (!result) {
    print "SWEEP_COLUMN is " chosen ", but the table has no such column." > "/dev/stderr"
    exit failed = 1
  }
  if (once = chosen ~ /^apparent_conductivity_W/) along = labelled = 0
}

NR == 1 {
  for (n = parse($0); n > 0; n--) {
    names[n] = cells[n]
    if (n > 1 && cells[n] ~ /^(temperature|heat_current|stored_energy|source_power|amplitude|signal|in_phase)/) result = n
    if (n > 1 && cells[n] ~ /_fourier/) fourier = n
    if (n > 1 && cells[n] ~ /^(time_s|delay_s|frequency_Hz|distance_m)$/) along = n
  }
  if ((chosen = ENVIRON["COLUMN"]) != "") choose()
  next
}

{
  parse($0)
  if (once && cells[1] in place) next
  if (!(cells[1] in place)) {
    swept[place[cells[1]] = ++values] = own_unit = cells[1]
    numeric = sub(/^[-+]?[0-9.]+([eE][-+]?[0-9]+)?/, "", own_unit) && own_unit !~ /^[-+*^,]/
    if (!numeric || (values > 1 && own_unit != unit)) by_name = 1
    unit = own_unit
  }
  label = along ? cells[1] : ""
  for (n = 2; n < (chosen == "" ? result : labelled); n++)
    if (n != along && !(names[along] == "distance_m" && n > along))
      label = label (label == "" ? "" : ", ") (names[n] ~ /_m$|^cut$/ ? names[n] " = " : "") cells[n]
  if (!(label in curve)) labels[curve[label] = ++curves] = label
  x = along ? cells[along] : cells[1] + 0
  if (cells[result] != "")
    rows[curve[label]] = rows[curve[label]] x " " place[cells[1]] " " cells[result] " " (fourier ? cells[fourier] : "NaN") "\n"
}

END {
  if (failed) exit 1
  by_name = by_name && !along
  print "set terminal pngcairo noenhanced size 900,560 font 'DejaVu Sans,11'"
  print "set key outside; set grid; set ylabel " quoted(names[result])
  print "set xlabel " quoted(along ? names[along] : names[1] (by_name || unit == "" ? "" : " (" unit ")"))
  if (along) print "set key title " quoted(names[1])
  if (names[along] == "frequency_Hz") print "set logscale x"
  if (by_name || (values == 1 && !along)) print "set offsets 0.5, 0.5, 0, 0"
  for (n = 1; n <= values && by_name; n++) print "set xtics " (n > 1 ? "add " : "") "(" quoted(swept[n]) " " n ")"
  for (n = 1; n <= curves; n++) printf "$curve%d << END\n%sEND\n", n, rows[n]
  printf "plot keyentry with lines dashtype 2 linecolor 'black' title 'Fourier'"
  for (n = 1; n <= curves; n++) {
    using = sprintf(", $curve%d using %d:", n, by_name ? 2 : 1)
    printf "%s3 with linespoints linecolor %d linewidth 2 pointtype 7 pointsize %s title %s", using, n,
      (along ? 0.3 : 1), quoted(labels[n])
    printf "%s4 with lines linecolor %d dashtype 2 notitle", using, n
  }
  print ""
}
