# The time and memory of an import against the size of its file.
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
  measure "$blocks blocks, $(du -m FORCE_CONSTANTS_3RD | cut -f1) MB" phonon-import . -o crystal.nc
done
