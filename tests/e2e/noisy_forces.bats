#!/usr/bin/env bats
# Noise in the forces is dropped where it can be, and the rest is counted.
# shellcheck disable=SC2154

load common

kappa() {
  scatter-diag -q "$1" --accuracy 5% | visc-coeffs -q -o c.nc
  value c.nc conductivity i,0 j,0
}

# judged FOLDER CLEAN: κ is no further from that of clean forces than the import says.
judged() {
  run --separate-stderr phonon-import "$1" -o crystal.nc
  [[ $stderr =~ "uncertain by about "([0-9.]+)% ]]
  near "$(kappa crystal.nc)" "$2" 0.01 "$(awk "BEGIN { print $2 * ${BASH_REMATCH[1]} }")"
}

@test "silicon with 0.3 meV/Å of noise draws a warning that covers its error" {
  need_reference_data
  judged "$REFERENCE_DATA/awkward/noisy-forces" 149
  [[ $stderr == *"warning: the noise of the forces"*"displace the atoms further"* ]]
}

# bats test_tags=long
@test "0.1 meV/Å of noise costs silicon under 15% of κ, unless a cutoff keeps all triplets" {
  need_reference_data
  mkdir run
  cp "$REFERENCE_DATA/silicon-forces/phono3py_disp.yaml" run
  # The sum of twelve even numbers is about Gaussian. They come from the generator of Park and Miller.
  LC_ALL=C awk 'function noise(  n, sum) {
      for (n = 0; n < 12; n++) sum += (state = 16807 * state % 2147483647) / 2147483647
      return 1e-4 * (sum - 6)
    }
    BEGIN { state = 1 }
    /^#/ { print; next }
    { printf "%.9f %.9f %.9f\n", $1 + noise(), $2 + noise(), $3 + noise() }' \
    "$REFERENCE_DATA/silicon-forces/FORCES_FC3" > run/FORCES_FC3
  phonon-import -q "$REFERENCE_DATA/silicon-forces" -o clean.nc
  clean=$(kappa clean.nc)
  judged run "$clean"
  near "$(value c.nc conductivity i,0 j,0)" "$clean" 0.15
  run --separate-stderr phonon-import run --cutoff 2nm -o all.nc
  [[ $stderr == *"warning: the noise of the forces"* && $stderr != *dropped* ]]
}
