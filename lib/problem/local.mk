libcordes_la_SOURCES += \
	lib/problem/callbacks.c lib/problem/callbacks.h \
	lib/problem/check.c \
	lib/problem/condition.c lib/problem/condition.h \
	lib/problem/definite.c \
	lib/problem/hamiltonian.c lib/problem/hamiltonian.h \
	lib/problem/hamiltonian_axes.c \
	lib/problem/improvement.c lib/problem/improvement.h \
	lib/problem/jumps.c lib/problem/jumps.h \
	lib/problem/parse.c \
	lib/problem/period.c \
	lib/problem/private.h \
	lib/problem/problem.c lib/problem/problem.h \
	lib/problem/read_controls.c \
	lib/problem/read_dynamics.c \
	lib/problem/read_states.c \
	lib/problem/read_story.c \
	lib/problem/reader.c lib/problem/reader.h \
	lib/problem/states.c lib/problem/states.h
