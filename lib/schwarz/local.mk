libcordes_la_SOURCES += \
	lib/schwarz/algebraic.c lib/schwarz/algebraic.h \
	lib/schwarz/compose.h \
	lib/schwarz/decomposition.c lib/schwarz/decomposition.h \
	lib/schwarz/distributed.c lib/schwarz/distributed.h \
	lib/schwarz/distributed_private.h \
	lib/schwarz/distributed_setup.c \
	lib/schwarz/method.h \
	lib/schwarz/preconditioner.c lib/schwarz/preconditioner.h \
	lib/schwarz/subspaces.c lib/schwarz/subspaces.h \
	lib/schwarz/twolevel.c lib/schwarz/twolevel.h
