PUBLISHED = graphite
TOLERANCE = 1e-6
include ../../../pipelines/device.mk
