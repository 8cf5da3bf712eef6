# The paper's device, with a script of our own in place of visc-coeffs.
PUBLISHED = graphite
VISC_COEFFS = ./fewer-defects.sh
DEVICE = ../devices/paper/device.toml
SOLVE_OPTIONS = --set conductivity=total
include ../../pipelines/device.mk
