libcordes_la_SOURCES += \
	lib/hjb/adapt.c lib/hjb/adapt.h \
	lib/hjb/callbacks.c lib/hjb/callbacks.h \
	lib/hjb/callbacks_optimise.c \
	lib/hjb/doubts.c lib/hjb/doubts.h \
	lib/hjb/evolve.c lib/hjb/evolve.h \
	lib/hjb/model.c lib/hjb/model.h \
	lib/hjb/model_axes.c \
	lib/hjb/newton.c lib/hjb/newton.h \
	lib/hjb/optimiser.c lib/hjb/optimiser.h \
	lib/hjb/optimiser_bracket.c \
	lib/hjb/optimiser_dinkelbach.c \
	lib/hjb/optimiser_forms.c \
	lib/hjb/optimiser_grid.c \
	lib/hjb/optimiser_newton.c \
	lib/hjb/optimiser_pieces.c \
	lib/hjb/optimiser_plan.c \
	lib/hjb/optimiser_scan.c \
	lib/hjb/optimiser_stage.c lib/hjb/optimiser_stage.h \
	lib/hjb/problem.c lib/hjb/problem.h \
	lib/hjb/problem_check.c \
	lib/hjb/problem_cycle.c \
	lib/hjb/problem_parse.c \
	lib/hjb/problem_private.h \
	lib/hjb/problem_reader.h \
	lib/hjb/sample.c lib/hjb/sample.h \
	lib/hjb/scheme.c lib/hjb/scheme.h \
	lib/hjb/search.c lib/hjb/search.h \
	lib/hjb/search_cordes.c \
	lib/hjb/solver.c lib/hjb/solver.h \
	lib/hjb/survey.c lib/hjb/survey.h \
	lib/hjb/verify.c
