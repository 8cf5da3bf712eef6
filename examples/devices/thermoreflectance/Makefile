# The published table of graphite has nothing along z, so the coefficients are computed. Use a denser mesh for numbers.
SOURCE = ../../graphite
TITLE = graphite
MESH = 9,9,3
SMEARING = 20cm-1
TEMPERATURES = 100
SCATTER_OPTIONS = --boltzmann
include ../../../pipelines/crystal.mk
include ../../../pipelines/device.mk

# The exact curve, from stack.toml. A sweep is of the device alone.
ifeq ($(SWEEP),)
include ../../../pipelines/stack.mk
endif
