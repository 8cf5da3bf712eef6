# The published table of graphite has nothing along z, so the coefficients are computed. Use a denser mesh for numbers.
SOURCE = ../../graphite
TITLE = graphite
MESH = 9,9,3
SMEARING = 20cm-1
TEMPERATURES = 70
TOLERANCE = 3e-3
include ../../../pipelines/crystal.mk
include ../../../pipelines/device.mk
