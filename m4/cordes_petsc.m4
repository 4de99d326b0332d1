# CORDES_PETSC: with --with-petsc, build the module for runs under mpirun.
# Sets PETSC_CFLAGS and PETSC_LIBS, which the builder may give instead and which
# cover MPI too; the conditional PETSC; HAVE_PETSC; MPIRUN; and cordes_petsc.
AC_DEFUN([CORDES_PETSC], [
AC_ARG_WITH([petsc],
  [AS_HELP_STRING([--with-petsc], [run newton-gmres and krylov under mpirun])],
  [], [with_petsc=no])
AC_ARG_VAR([PETSC_CFLAGS], [compiler flags for PETSc and its MPI])
AC_ARG_VAR([PETSC_LIBS], [linker flags for PETSc and its MPI])
AC_ARG_VAR([MPIRUN], [that MPI's launcher, for the tests])
cordes_petsc=no
AS_IF([test "x$with_petsc" != xno], [
  AS_IF([test "x$enable_shared" = xno],
    [AC_MSG_ERROR([--with-petsc needs shared libraries])])
  AC_PATH_TOOL([PKG_CONFIG], [pkg-config], [false])
  cordes_path=$PKG_CONFIG_PATH
  AS_IF([test "x$with_petsc" != xyes],
    [cordes_path=$with_petsc/lib/pkgconfig:$cordes_path],
    [test -n "$PETSC_DIR"],
    [cordes_path=$PETSC_DIR/$PETSC_ARCH/lib/pkgconfig:$cordes_path])
  cordes_modules=PETSc
  for cordes_mpi in mpi-c mpi ompi-c mpich; do
    if PKG_CONFIG_PATH=$cordes_path $PKG_CONFIG $cordes_mpi 2>/dev/null; then
      cordes_modules="PETSc $cordes_mpi"
      break
    fi
  done
  : "${PETSC_CFLAGS=$(PKG_CONFIG_PATH=$cordes_path $PKG_CONFIG --cflags-only-I \
    $cordes_modules 2>/dev/null | sed 's/^-I/-isystem /; s/ -I/ -isystem /g')}"
  : "${PETSC_LIBS=$(PKG_CONFIG_PATH=$cordes_path $PKG_CONFIG --libs \
    $cordes_modules 2>/dev/null)}"
  AC_MSG_CHECKING([for PETSc 3.18 with real doubles, and MPI 3])
  cordes_cppflags=$CPPFLAGS cordes_libs=$LIBS
  CPPFLAGS="$CPPFLAGS $PETSC_CFLAGS" LIBS="$PETSC_LIBS $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <petsc/private/kspimpl.h>
#if PETSC_VERSION_LT(3, 18, 0) || defined(PETSC_USE_COMPLEX) || \
    !defined(PETSC_USE_REAL_DOUBLE) || defined(PETSC_HAVE_MPIUNI)
#error
#endif]], [[return MPI_Win_unlock(0, MPI_WIN_NULL) || PetscFinalize();]])],
    [cordes_petsc=yes])
  CPPFLAGS=$cordes_cppflags LIBS=$cordes_libs
  AC_MSG_RESULT([$cordes_petsc])
  AS_IF([test $cordes_petsc = no],
    [AC_MSG_ERROR([PETSc was not found (Debian: petsc-dev and pkgconf).  Give
--with-petsc=PREFIX, or PETSC_CFLAGS and PETSC_LIBS; config.log has the details])])
  AC_SEARCH_LIBS([dlopen], [dl])
  AC_CHECK_PROGS([MPIRUN], [mpirun mpiexec])
  AC_DEFINE([HAVE_PETSC], [1], [Define if the PETSc module is built.])])
AM_CONDITIONAL([PETSC], [test $cordes_petsc = yes])
])
