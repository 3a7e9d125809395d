/* Limits on which all kernels must agree. limits.pxd gives them to Cython. */
#pragma once

enum { FLOAT_TIE = 4096 }; /* doubles that are this many apart tie: a relative 0.5e-12 to 1e-12 */
#define MOST_PATHS 1e250   /* in a count that is a plain double; a share is its inverse */
