#!/usr/bin/env bats
# The assertions of the other tests fail when they should.

load common

@test "near passes within the tolerance, and fails beyond it" {
  near 101 100 0.02
  near -1e-3 0 2 .001
  run ! near 103 100 0.02
  run ! near -100 100 0.02
}

@test "near fails unless every argument is one finite number" {
  for bad in "" nan -nan NaNf inf _ . 1.2.3 1e999 $'5\n5' "5 5"; do
    run ! near "$bad" 5 1
    run ! near 5 "$bad" 1
    run ! near 5 5 "$bad"
    run ! near 5 5 1 "$bad"
  done
  run ! near 5 5
  run ! near 5 5 1 1 1
}
