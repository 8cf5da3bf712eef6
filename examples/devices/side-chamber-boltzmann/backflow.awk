# After columns.awk: for each table of a cut, the heat that crosses it forwards and backwards, in W/m.
{
  names[file] = FILENAME
  flux = cell("heat_flux_x_W_per_m2")
  if (FNR > 2) {
    current = (flux + last_flux) / 2 * (cell("distance_m") - last_distance)
    if (current > 0) forward[file] += current; else backward[file] -= current
  }
  last_flux = flux
  last_distance = cell("distance_m")
}

END {
  print "thickness,forward_W_per_m,backward_W_per_m"
  for (n = 1; n <= file; n++) {
    gsub(/.*flake-|\.csv$/, "", names[n])
    printf "%s,%.3g,%.3g\n", names[n], forward[n], backward[n]
  }
}
