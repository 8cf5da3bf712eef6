# After measured_rows.awk: the diameter at which a rod conducts as the measured one does near 5 K.
T > 4.5 && T < 5.5 {
  low = sizes[1]
  high = sizes[columns]
  if (computed(T, low) > measured || computed(T, high) < measured) {
    print "no diameter of the trials matches the measurement" > "/dev/stderr"
    exit 1
  }
  while (high > 1.0001 * low) if (computed(T, middle = sqrt(low * high)) < measured) low = middle; else high = middle
  printf "diameter_m\n%.3g\n", low
  exit
}
