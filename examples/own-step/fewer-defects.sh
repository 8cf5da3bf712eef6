#!/usr/bin/env bash
# Stands in for visc-coeffs, and asks what would happen if momentum were lost half as fast. It needs NCO.
set -euo pipefail
output=${*: -1}
visc-coeffs "$@"
ncap2 -O -s 'momentum_dissipation = momentum_dissipation / 2' "$output" "$output"
