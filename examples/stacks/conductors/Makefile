# sweep.csv is no measurement. It is the prediction for 50 MW/(m² K) and 35 W/(m K), with 0.15° of noise.
MEASURED = sweep.csv
FIT = layer.gold.conductance,layer.sapphire.thermal_conductivity
include ../../../pipelines/stack.mk
