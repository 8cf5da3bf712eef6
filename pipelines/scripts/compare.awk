# With columns.awk: two tables of coefficients side by side, the published one first and then ours.
BEGIN {
  count = split("kappa_P_W_per_mK mu_iiii_Pa_s mu_ijij_Pa_s D_U_per_ns A_pg_per_um3 C_pg_per_um_ns2_K W_um_per_ns", names, " ")
  printf "T_K"
  for (n = 1; n <= count; n++) printf ",%s,published,difference_%%", names[n]
  print ""
}

file == 1 { for (n = 1; n <= count; n++) published[cell("T_K"), n] = cell(names[n]) }

file == 2 {
  printf "%s", cell("T_K")
  for (n = 1; n <= count; n++)
    printf ",%s,%s,%s", cell(names[n]), published[cell("T_K"), n], percent(cell(names[n]), published[cell("T_K"), n])
  print ""
}
