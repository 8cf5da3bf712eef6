#!/usr/bin/env bats
# Files of modes and rates that other programs write, with or without a collision matrix.
# shellcheck disable=SC2154

load common

setup_file() {
  export MODES=$BATS_FILE_TMPDIR/modes.nc WHOLE=$BATS_FILE_TMPDIR/whole.nc
  LC_ALL=C awk -f "$EXAMPLES/own-modes/debye.awk" | ncgen -o "$MODES"
  phonon-import -q "$EXAMPLES/silicon" | scatter-diag -q --mesh 4 --smearing 15cm-1 --boltzmann --rank 40 -o "$WHOLE"
}

# as_callaway COMMAND...: it succeeds, names the model, and warns of nothing.
as_callaway() {
  run --separate-stderr "$@"
  echo "$*: $stderr"
  [ "$status" -eq 0 ] && [[ $stderr == *"Callaway's model"* && $stderr != *warning* ]]
}

# closed_form FILE ROW: Callaway's κ of an isotropic solid with one branch of constant speed.
closed_form() {
  paste <(value "$1" weight) <(value "$1" angular_frequency) <(value "$1" linewidth_normal "temperature,$2") \
    <(value "$1" linewidth_umklapp "temperature,$2") <(value "$1" linewidth_isotope "temperature,$2") |
    LC_ALL=C awk -v T="$(value "$1" temperature "temperature,$2")" -v V="$(value "$1" cell_volume)" '{
      x = 1.054571817e-34 * $2 / (1.380649e-23 * T); c = $1 * 1.380649e-23 * x ^ 2 * exp(x) / (exp(x) - 1) ^ 2
      tau = 1 / ($3 + $4 + $5); zone += $1
      first += c * tau; above += c * tau * $3; below += c * tau * $3 * ($4 + $5)
    } END { printf "%.12g\n", 12000 ^ 2 / 3 * (first + (below ? above ^ 2 / below : 0)) / (zone * V) }'
}

kappa() { value "$1" conductivity "temperature,${2:-0}" i,0 j,0; }

@test "modes and rates alone give Callaway's conductivity, and say so" {
  as_callaway visc-coeffs "$MODES" -o c.nc
  for row in 0 2; do near "$(kappa c.nc $row)" "$(closed_form "$MODES" $row)" 1e-7; done
  as_callaway visc-coeffs "$MODES" --modes -T 100
  as_callaway bte-solve "$MODES" --ribbon 1m -T 200 -o b.nc
  near "$(value b.nc effective_conductivity)" "$(closed_form "$MODES" 2)" 2e-3
  near "$(value b.nc estimated_error)" 0 1e-3 1
}

@test "so they do without normal processes, with very fast ones, and as floats" {
  for factor in 0 1e5; do
    ncap2 -O -s "linewidth_normal *= $factor" "$MODES" scaled.nc
    ncpdq -O -M dbl_flt scaled.nc floats.nc
    as_callaway visc-coeffs floats.nc -o c.nc
    near "$(kappa c.nc)" "$(closed_form scaled.nc 0)" 1e-5
    as_callaway bte-solve floats.nc --ribbon 1m -T 200 -o b.nc
    near "$(value b.nc effective_conductivity)" "$(closed_form scaled.nc 2)" 2e-3
  done
}

@test "a grey gas, whose drift carries all of the heat, has a diffusive twin at every size" {
  ncap2 -s 'linewidth_normal = 0 * linewidth_normal + 1e10; linewidth_umklapp = 0 * linewidth_umklapp + 1e7; linewidth_isotope *= 0' \
    "$MODES" grey.nc
  as_callaway bte-solve grey.nc --ribbon 1um:1mm:7log -T 100 --csv
  [[ $stderr != *"left empty"* && $output != *,,* ]]
}

@test "rates that give no finite result are refused by name" {
  while IFS='|' read -r pattern edit; do
    ncap2 -O -s "$edit" "$MODES" bad.nc
    refuses 1 "bad.nc: .*$pattern" visc-coeffs bad.nc -o c.nc
    [ ! -e c.nc ]
  done << 'END'
normal processes alone|linewidth_umklapp *= 0; linewidth_isotope *= 0
hardly relaxes|linewidth_umklapp *= 1e-15; linewidth_isotope *= 0
point 3 has no linewidth|linewidth_normal(:,3,:) = 0; linewidth_umklapp(:,3,:) = 0; linewidth_isotope(:,3,:) = 0
'wavevector' is zero|wavevector *= 0
'group_velocity' is zero|group_velocity *= 0
too cold|temperature /= 1000
END
}

@test "a collision matrix gives the relaxons that were taken from its file" {
  ncks -x -v '^relaxon_,momentum_dissipation,^zone_boundary,mean_free_displacement' "$WHOLE" matrix.nc
  visc-coeffs -q "$WHOLE" -o whole.nc
  run --separate-stderr visc-coeffs matrix.nc -o c.nc
  [ "$status" -eq 0 ]
  [[ $stderr != *Callaway* && $stderr != *disagrees* ]]
  for name in conductivity momentum_dissipation; do near "$(value c.nc $name i,0 j,0)" "$(value whole.nc $name i,0 j,0)" 1e-6; done
  for j in 0 1; do near "$(value c.nc viscosity i,0 j,$j k,0 l,$j)" "$(value whole.nc viscosity i,0 j,$j k,0 l,$j)" 1e-6; done

  ncap2 -s 'linewidth_umklapp *= 2' matrix.nc edited.nc
  refuses 1 "does not conserve energy" visc-coeffs edited.nc --csv
  ncks -x -v collision_kernel matrix.nc half.nc
  refuses 1 "collision_kernel" visc-coeffs half.nc --csv
  ncks -x -v relaxon_lifetime "$WHOLE" some.nc
  refuses 1 "relaxon_lifetime" visc-coeffs some.nc --csv
}

@test "a matrix that states that it is exact has no error from its rank" {
  ncatted -a collision_matrix,global,c,c,exact "$WHOLE" exact.nc
  bte-solve -q "$WHOLE" --across 100nm --tolerance 1e-4 -o plain.nc
  bte-solve -q exact.nc --across 100nm --tolerance 1e-4 -o b.nc
  near "$(value b.nc effective_conductivity)" "$(value plain.nc effective_conductivity)" 1e-9
  near "$(value b.nc estimated_error)" 0 1e-4 1
  run ! near "$(value plain.nc estimated_error)" 0 1e-3 1
  ncatted -O -a collision_matrix,global,o,c,yes "$WHOLE" exact.nc
  refuses 1 "'collision_matrix' must be 'exact'" bte-solve exact.nc --across 1um --csv
}

@test "the modes of scatter-diag, left with their rates, are Callaway's model of any rates" {
  ncks -x -v '^relaxon_,^collision_' "$WHOLE" rates.nc
  ncap2 -s 'linewidth_normal *= 0' rates.nc edited.nc
  as_callaway visc-coeffs edited.nc -o c.nc
  near "$(kappa c.nc)" "$(value c.nc conductivity_sma i,0 j,0)" 1e-9
}

@test "another program's grey gas gives its ribbons from its rates alone, and from its matrix" {
  need_reference_data
  ncks -x -v '^relaxon_,^collision_,representation_matrix,momentum_dissipation' "$REFERENCE_DATA/own-steps/callaway.nc" rates.nc
  ncks -x -v '^relaxon_' "$REFERENCE_DATA/own-steps/callaway.nc" matrix.nc
  ncatted -a collision_matrix,global,c,c,exact matrix.nc
  for file in rates.nc matrix.nc; do
    run --separate-stderr bte-solve $file --ribbon 3um,31.6um -o b.nc
    [ "$status" -eq 0 ]
    [[ $stderr != *warning* ]]
    near "$(value b.nc effective_conductivity size,0)" 1171 2e-3
    near "$(value b.nc effective_conductivity size,1)" 41330 2e-3
    near "$(value b.nc effective_conductivity_diffusive size,1)" 3551 2e-3
    near "$(value b.nc estimated_error size,1)" 0 1e-3 1
  done
}

# bats test_tags=long
@test "the example of one's own modes runs" {
  make -s -C "$EXAMPLES/own-modes" OUT="$PWD" VISCOHEAT_BIN="$BUILD/bin"
  near "$(kappa coefficients.nc)" "$(closed_form modes.nc 0)" 1e-7
  [ -s ribbons.png ]
}
