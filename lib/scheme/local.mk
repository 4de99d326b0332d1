libcordes_la_SOURCES += \
	lib/scheme/dg/coefficients.c lib/scheme/dg/coefficients.h \
	lib/scheme/dg/curve.c lib/scheme/dg/curve.h \
	lib/scheme/dg/definite.c \
	lib/scheme/dg/dg.c lib/scheme/dg/dg.h \
	lib/scheme/dg/diagnostics.c lib/scheme/dg/diagnostics.h \
	lib/scheme/dg/discretisation.c lib/scheme/dg/discretisation.h \
	lib/scheme/dg/form.c lib/scheme/dg/form.h \
	lib/scheme/dg/jumps.c lib/scheme/dg/jumps.h \
	lib/scheme/dg/level.c lib/scheme/dg/level.h \
	lib/scheme/dg/matrices.c \
	lib/scheme/dg/refine.c lib/scheme/dg/refine.h \
	lib/scheme/dg/residual.c lib/scheme/dg/residual.h \
	lib/scheme/dg/trace.c lib/scheme/dg/trace.h \
	lib/scheme/dg/verify.c \
	lib/scheme/dg/volume.c lib/scheme/dg/volume.h \
	lib/scheme/monotone/domain.c lib/scheme/monotone/domain.h \
	lib/scheme/monotone/domain_conditions.c \
	lib/scheme/monotone/domain_feller.c \
	lib/scheme/monotone/domain_function.c \
	lib/scheme/monotone/domain_implicit.c \
	lib/scheme/monotone/domain_mesh.c \
	lib/scheme/monotone/domain_outflow.c \
	lib/scheme/monotone/domain_private.h \
	lib/scheme/monotone/offsets.h \
	lib/scheme/scheme.h
