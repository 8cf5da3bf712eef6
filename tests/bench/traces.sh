# Two measured signals beside both contacts and Fourier's law, as the validation page has them.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"

[ -d "${REFERENCE_DATA:-}" ] || { echo "  the measured traces need REFERENCE_DATA" && exit 0; }

# fitted LABEL ARGUMENT...
fitted() {
  printf '\n%s\n' "$1"
  pump-probe "${@:2}" --tolerance 0.01 -o fit.nc 2>&1 | grep -E 'warning|error| = .* W|residual'
}

# beside CRYSTAL BULK FOURIER_KEY HEAT ARGUMENT...: BULK is the crystal's conductivity, as a stack file has it.
beside() {
  for contact in grey low_pass; do fitted "$contact" "$1" "${@:5}" --set layer.1.contact=$contact --fit layer.1.conductance; done
  local conductor=("${@:5}" --set "layer.2.thermal_conductivity=$2" --set "layer.2.specific_heat=$4")
  fitted "Fourier's law, with the conductivity held" "${conductor[@]}" --fit layer.1.conductance
  fitted "Fourier's law, with the conductivity fitted" "${conductor[@]}" --fit "layer.1.conductance,layer.2.$3"
}

# conductivity FILE I: the component ii.
conductivity() { visc-coeffs -q "$1" -o bulk.nc && ncks -H -C -s '%g W/mK' -v conductivity -d "i,$2" -d "j,$2" bulk.nc | grep .; }

printf '\nAluminium on silicon\n'
phonon-import -q "$EXAMPLES/silicon" | scatter-diag -q --accuracy 1% -T 300 --boltzmann -o silicon.nc
beside silicon.nc "$(conductivity silicon.nc 0)" thermal_conductivity 1.64MJ/m3K --stack "$ROOT/tests/bench/measured_aluminium.toml" \
  --measured "$REFERENCE_DATA/measured/aluminium-on-silicon.txt" --columns '-,delay (ps),Vin,Vout'

printf '\nGold on graphite\n'
phonon-import -q "$EXAMPLES/graphite" | scatter-diag -q --accuracy 5% -T 295 --boltzmann -o graphite.nc
beside graphite.nc "['$(conductivity graphite.nc 0)', '$(conductivity graphite.nc 2)']" thermal_conductivity.1 1.6MJ/m3K \
  --stack "$EXAMPLES/devices/thermoreflectance/stack.toml" --set temperature=295 --set layer.1.thickness=73nm \
  --set layer.1.specific_heat=2.49MJ/m3K --set pump.radius=2.75um --set probe.radius=2.75um \
  --measured "$REFERENCE_DATA/measured/gold-on-graphite.txt"
