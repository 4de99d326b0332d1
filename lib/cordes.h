/* libcordes: hp discontinuous Galerkin methods for Hamilton-Jacobi-Bellman
 * equations.
 *
 * SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef CORDES_H
#define CORDES_H

#ifdef __cplusplus
extern "C" {
#endif

/* The release of the library that is running, as "MAJOR.MINOR.PATCH". */
const char *cordes_version(void);

#ifdef __cplusplus
}
#endif

#endif
