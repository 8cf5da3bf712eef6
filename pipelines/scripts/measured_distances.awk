# After measured_rows.awk: each measurement beside our value.
!headed++ { print "T_K,size_m,measured_W_per_mK,computed_W_per_mK,distance_percent" }
{ printf "%g,%g,%g,%.4g,%+.1f\n", T, size, measured, computed(T, size), 100 * (computed(T, size) / measured - 1) }
