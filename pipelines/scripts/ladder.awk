# With columns.awk: the main coefficients in a table of visc-coeffs, for ladder.sh. The variable `task` is
# header, rows (named by `label`), or uncertainty for the largest relative one if all have a limit.
BEGIN {
  count = split("kappa_P_W_per_mK mu_iiii_Pa_s mu_ijij_Pa_s D_U_per_ns", names, " ")
  if (task == "header") print "T_K", "mesh", names[1], names[2], names[3], names[4]
}

function print_row(name, prefix, n) {
  printf "%s,%s", cell("T_K"), name
  for (n = 1; n <= count; n++) printf ",%s", cell(prefix names[n]) == "" ? "no limit" : cell(prefix names[n])
  print ""
}

task == "rows" {
  print_row(label, "")
  if (label == "limit") print_row("uncertainty", "uncertainty_")
}

task == "uncertainty" {
  for (n = 1; n <= count; n++) {
    if (cell(names[n]) == "") missing = 1
    else if ((share = cell("uncertainty_" names[n]) / cell(names[n])) > largest) largest = share
  }
}

END { if (task == "uncertainty" && NR > 1 && !missing) printf "%.3g\n", largest }
