# With columns.awk: the largest error of the later tables against the first, and its largest share of the estimate.
BEGIN { count = split("kappa_P_W_per_mK kappa_P_zz_W_per_mK mu_iiii_Pa_s mu_ijij_Pa_s D_U_per_ns", names, " ") }

{
  for (n = 1; n <= count; n++) {
    if (cell(names[n]) == "") continue
    if (file == 1) {
      whole[FNR, n] = cell(names[n])
      continue
    }
    error = sqrt((cell(names[n]) - whole[FNR, n]) ^ 2)
    if (error / whole[FNR, n] > largest) largest = error / whole[FNR, n]
    if (error / cell("sampling_error_" names[n]) > share) share = error / cell("sampling_error_" names[n])
  }
}

END { printf "  %-40s %.2f%%, and %.2f of its estimate\n", job, 100 * largest, share }
