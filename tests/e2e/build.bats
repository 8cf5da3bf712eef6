#!/usr/bin/env bats
# Which packages the Makefile asks for.

load common

@test "deps installs only what the other goals need, and everything on its own" {
  for_build=$(make -n -C "$ROOT" BUILD="$PWD" deps all | grep 'for package in')
  [[ $for_build == *libeigen3-dev* && $for_build != *clang* && $for_build != *openmpi* && $for_build != *bats* ]]
  alone=$(make -n -C "$ROOT" BUILD="$PWD" deps | grep 'for package in')
  [[ $alone == *clang-tidy* && $alone == *openmpi* && $alone == *gmsh* && $alone == *lowdown* ]]
}

@test "a target whose package is missing names the command to run" {
  refuses 2 "Missing: absent. Run: make deps man" make -s -C "$ROOT" BUILD="$PWD" man man_packages=absent=no-such-command
}
