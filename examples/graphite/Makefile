TITLE = graphite (model potential)
MESH = 49,49,3
SMEARING = 5.657cm-1
GRAIN_SIZE = 10um
DEVICE = ../devices/paper/device.toml
include ../../pipelines/crystal.mk
include ../../pipelines/device.mk
