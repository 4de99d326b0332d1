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
	lib/scheme/monotone/axis.c lib/scheme/monotone/axis.h \
	lib/scheme/monotone/domain.c lib/scheme/monotone/domain.h \
	lib/scheme/monotone/domain_conditions.c \
	lib/scheme/monotone/domain_feller.c \
	lib/scheme/monotone/domain_function.c \
	lib/scheme/monotone/domain_implicit.c \
	lib/scheme/monotone/domain_mesh.c \
	lib/scheme/monotone/domain_outflow.c \
	lib/scheme/monotone/domain_private.h \
	lib/scheme/monotone/field.c lib/scheme/monotone/field.h \
	lib/scheme/monotone/generator.c lib/scheme/monotone/generator.h \
	lib/scheme/monotone/ghost.c lib/scheme/monotone/ghost.h \
	lib/scheme/monotone/grid.c lib/scheme/monotone/grid.h \
	lib/scheme/monotone/lattice.h \
	lib/scheme/monotone/layout.c lib/scheme/monotone/layout.h \
	lib/scheme/monotone/monotone.c lib/scheme/monotone/monotone.h \
	lib/scheme/monotone/nodes.c lib/scheme/monotone/nodes.h \
	lib/scheme/monotone/occupation.c lib/scheme/monotone/occupation.h \
	lib/scheme/monotone/offsets.c lib/scheme/monotone/offsets.h \
	lib/scheme/monotone/outline.c lib/scheme/monotone/outline.h \
	lib/scheme/monotone/payoff.c lib/scheme/monotone/payoff.h \
	lib/scheme/monotone/policy.c lib/scheme/monotone/policy.h \
	lib/scheme/monotone/reconstruct.c lib/scheme/monotone/reconstruct.h \
	lib/scheme/monotone/selling.c \
	lib/scheme/monotone/simplex.c \
	lib/scheme/monotone/stencil.c lib/scheme/monotone/stencil.h \
	lib/scheme/monotone/upwind.c lib/scheme/monotone/upwind.h \
	lib/scheme/monotone/walker.c lib/scheme/monotone/walker.h \
	lib/scheme/scheme.h
