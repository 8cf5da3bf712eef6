TITLE = graphite (model potential)
MESH = 49,49,3
SMEARING = 5.657cm-1
GRAIN_SIZE = 10um
DEVICE = ../devices/paper/device.toml
# The device is small enough for the viscous equations to pass the ballistic limit, and vhe-solve says so.
SOLVE_OPTIONS = --set conductivity=total
include ../../pipelines/crystal.mk
include ../../pipelines/device.mk
