PUBLISHED = graphite
include ../../../pipelines/device.mk
