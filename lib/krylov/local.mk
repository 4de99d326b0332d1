libcordes_la_SOURCES += \
	lib/krylov/cg.c \
	lib/krylov/condition.c lib/krylov/condition.h \
	lib/krylov/gcr.c lib/krylov/gcr.h \
	lib/krylov/gmres.c \
	lib/krylov/krylov.h \
	lib/krylov/lanczos.c lib/krylov/lanczos.h \
	lib/krylov/linear_solver.c lib/krylov/linear_solver.h \
	lib/krylov/minres.c \
	lib/krylov/solve.c \
	lib/krylov/stopping.c
