# With columns.awk: how far κ, μ and D move between tables named rung_MESH_SMEARING.csv, in percent.
# Each row is set against the mesh before at its smearing, and against the smearing before on its mesh.
BEGIN {
  count = split("kappa_P_W_per_mK mu_iiii_Pa_s mu_ijij_Pa_s D_U_per_ns", names, " ")
  printf "T_K,smearing,mesh"
  for (n = 1; n <= count; n++) printf ",%s,%%_from_last_mesh,%%_from_last_smearing", names[n]
  print ""
}

{
  parts = split(FILENAME, part, "_")
  mesh = part[parts - 1]
  smearing = substr(part[parts], 1, length(part[parts]) - 4)
  temperature = cell("T_K")
  printf "%s,%s,%s", temperature, smearing, mesh
  for (n = 1; n <= count; n++) {
    value = cell(names[n])
    printf ",%.5g,%s,%s", value, percent(value, at_smearing[temperature, smearing, n]), percent(value, at_mesh[temperature, mesh, n])
    at_smearing[temperature, smearing, n] = at_mesh[temperature, mesh, n] = value
  }
  print ""
}
