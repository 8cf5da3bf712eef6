TABLE = model.csv
include ../../../pipelines/device.mk
