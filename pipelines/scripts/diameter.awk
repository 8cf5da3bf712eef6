# With columns.awk: reads the measurements of a rod, and then a table of bte-solve for rods that grow. It prints the
# diameter that conducts as was measured at their temperature. Between two rods, κ is taken as a power of the diameter.
file == 1 { measured[cell("T_K") + 0] = cell("kappa_W_per_mK"); next }

{
  goal = measured[$1 + 0]
  if (last_size && last_kappa <= goal && goal <= $3)
    diameter = last_size * ($2 / last_size) ^ (log(goal / last_kappa) / log($3 / last_kappa))
  last_size = $2
  last_kappa = $3
}

END {
  if (diameter) printf "diameter_m\n%.3g\n", diameter
  else print "no diameter of the trials matches the measurement" > "/dev/stderr"
  exit !diameter
}
