#!/usr/bin/env bash
# demo.sh FOLDER: draws a thermal grating of the crystal in FOLDER by each law. Then prints the main figures of its
# coefficients at 70 K, beside those from the paper's table for graphite.
set -euo pipefail
export LC_ALL=C.UTF-8

# figure COLUMN COMMAND...: the value in that column, with its uncertainty if it has one, for our coefficients and for the
# published ones.
figure() {
  local name=$1 source
  shift
  for source in "$ours" "$published"; do
    "$@" "$source" -T 70 --csv | awk -v name="$name" -f "$(dirname "$0")/../scripts/columns.awk" -f <(echo '{
      error = cell("uncertainty_" name)
      printf "%10g%s", sprintf("%.3g", cell(name)), error == "" ? "           " : sprintf(" ± %-8g", sprintf("%.2g", error)) }')
  done
  echo
}

bte-solve -q "$1/relaxons.nc" --grating 10um -T 100 | vhe-plot -o "$1/grating.png"

ours=$1/coefficients.nc
published=$(mktemp)
trap 'rm -f "$published"' EXIT
visc-coeffs --published graphite -o "$published"

echo
echo "Graphite at 70 K. Ours is a crystal of 1 mm, from other force constants than the paper's."
echo "                                                ours                paper"
printf 'conductivity κ, W/(m K)                   ' && figure kappa_P_W_per_mK visc-coeffs
printf 'viscosity μ xxxx, Pa s                    ' && figure mu_iiii_Pa_s visc-coeffs
printf 'viscosity μ xyxy, Pa s                    ' && figure mu_ijij_Pa_s visc-coeffs
printf 'FDN of a 15 µm device, 10 µm grains       ' && figure fdn fdn-map --lengths 15um --grain-size 10um
printf 'speed of second sound, m/s, 10 µm grains  ' && figure v_ss_m_per_s second-sound --size 10um --periods 20um --conductivity total
echo
echo "The device is the paper's, by its equations. It is so small that the Boltzmann equation differs, as vhe-solve warns."
