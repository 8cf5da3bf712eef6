// The C interfaces of BLAS and LAPACK, with std::complex.
#pragma once

#include <cblas.h>

#include <complex>
#define LAPACK_COMPLEX_CPP
#define HAVE_LAPACK_CONFIG_H
#include <lapacke.h>
