# The time and memory of an import against the size of its file, and of a fit against the number of displacements.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"

# Two unlike atoms at general places have no symmetry, so that any constants belong to them.
{
  printf '%s\n' "2 2 1 10 0 0 0 0 0" "1 'Si' 28.0855" "2 'Ge' 72.63" "1 1 0 0 0" "2 2 0.11 0.23 0.37" F "1 1 1"
  printf '%s\n1 1 1 0.1\n' {1..3}\ {1..3}\ {1..2}\ {1..2}
} > model.fc

heading "Import of FORCE_CONSTANTS_3RD; the examples have 2,100 blocks"
for blocks in 2100 21000 210000; do
  # Each cell gives the three orders of the legs (0, 0, R).
  awk -v blocks="$blocks" 'BEGIN {
    print blocks
    for (n = 0; n < blocks; n++) {
      index_ = int(n / 3) + 1; step = (n % 3 == 2 ? -1 : 1) * 5.2917721
      cell = sprintf("%.5f %.5f %.5f", step * (index_ % 40), step * (int(index_ / 40) % 40), step * int(index_ / 1600))
      printf "\n%d\n%s\n%s\n1 1 1\n", n + 1, n % 3 == 0 ? "0 0 0" : cell, n % 3 == 1 ? "0 0 0" : cell
      for (c = 0; c < 27; c++) printf "%d %d %d 1.0000000000e-03\n", c / 9 + 1, int(c / 3) % 3 + 1, c % 3 + 1
    }
  }' > FORCE_CONSTANTS_3RD
  before=("${CPU:-}" "${OWN:-}")
  measure "$blocks blocks, $(du -m FORCE_CONSTANTS_3RD | cut -f1) MB" phonon-import . -o crystal.nc
done
growth "${before[@]}"

heading "Constants from forces"
if [ -d "${REFERENCE_DATA:-}" ]; then
  for run in silicon-forces nacl-forces; do measure "$run" phonon-import "$REFERENCE_DATA/$run" -o crystal.nc; done
  measure "silicon-dfset, to the fourth order" phonon-import --fc2 "$REFERENCE_DATA/silicon-dfset/si222_harmonic.xml" \
    --forces "$REFERENCE_DATA/silicon-dfset/DFSET_randomQ.xz" --cutoff 0.6nm --cutoff4 0.4nm -o crystal.nc
  nitride=$REFERENCE_DATA/aln-forces/phonopy_params_mp-661.yaml.xz
  measure aln-forces phonon-import "$nitride" -o crystal.nc
  ours=$WALL
  if command -v phono3py-load > /dev/null && python3 -c 'import symfc' 2> /dev/null; then
    mkdir peer && measure "the same by phono3py with symfc" env -C peer phono3py-load "$nitride" --fc-calc symfc
    ratio "symfc over ours, by the clock" "$WALL" "$ours"
    rm -r peer
  fi
else
  echo "  REFERENCE_DATA is not set, so other codes' runs are left out"
fi

# 64 atoms of rock salt, with an anharmonic spring between neighbours and a little noise in the forces.
mkdir shaken
printf '%s\n' "rock salt" 2.8 "2 0 0" "0 2 0" "0 0 2" "Na Cl" "4 4" Cartesian \
  "0 0 0" "0 1 1" "1 0 1" "1 1 0" "1 1 1" "1 0 0" "0 1 0" "0 0 1" > shaken/POSCAR
rm model.fc FORCE_CONSTANTS_3RD
for supercells in 100 1000; do
  awk -v supercells="$supercells" 'NR > 8 {
    for (cell = 0; cell < 8; cell++) {
      for (a = 0; a < 3; a++) at[atoms + 0, a] = $(a + 1) + 2 * (int(cell / 2 ^ a) % 2)
      site[at[atoms + 0, 0], at[atoms + 0, 1], at[atoms + 0, 2]] = atoms + 0
      atoms++
    }
  }
  END {
    while (supercells-- > 0) {
      for (n = 0; n < 192; n++) { step[n] = 0.06 * (rand() - 0.5); force[n] = 1e-5 * (rand() - 0.5) }
      for (i = 0; i < atoms; i++)
        for (a = 0; a < 3; a++) {
          j = site[(at[i, 0] + (a == 0)) % 4, (at[i, 1] + (a == 1)) % 4, (at[i, 2] + (a == 2)) % 4]
          for (b = squared = 0; b < 3; b++) squared += (bond[b] = 2.8 * (a == b) + step[3 * j + b] - step[3 * i + b]) ^ 2
          stretch = sqrt(squared) - 2.8
          for (b = 0; b < 3; b++) {
            pull = stretch * (1 - 1.5 * stretch) * bond[b] / sqrt(squared)
            force[3 * i + b] += pull
            force[3 * j + b] -= pull
          }
        }
      for (n = 0; n < 192; n += 3) print step[n], step[n + 1], step[n + 2], force[n], force[n + 1], force[n + 2]
    }
  }' shaken/POSCAR > shaken/FORCES_FC3
  before=("$CPU" "$OWN")
  measure "64 atoms, $supercells random displacements" phonon-import shaken --supercell 2,2,2 -o crystal.nc
done
growth "${before[@]}"
