libcordes_la_SOURCES += \
	lib/driver/accuracy.c lib/driver/accuracy.h \
	lib/driver/cuts.c lib/driver/cuts.h \
	lib/driver/dg_accuracy.c lib/driver/dg_accuracy.h \
	lib/driver/dg_bound.c lib/driver/dg_bound.h \
	lib/driver/dg_solve.c lib/driver/dg_solve.h \
	lib/driver/dg_spaces.c lib/driver/dg_spaces.h \
	lib/driver/dg_table.c lib/driver/dg_table.h \
	lib/driver/discretise.c lib/driver/discretise.h \
	lib/driver/evaluate.c lib/driver/evaluate.h \
	lib/driver/evolution.c lib/driver/evolution.h \
	lib/driver/export.c lib/driver/export.h \
	lib/driver/export_table.c \
	lib/driver/forward.c lib/driver/forward.h \
	lib/driver/grid_lattice.c lib/driver/grid_lattice.h \
	lib/driver/grid_sample.c lib/driver/grid_sample.h \
	lib/driver/grid_solve.c lib/driver/grid_solve.h \
	lib/driver/labels.c lib/driver/labels.h \
	lib/driver/law_layout.c lib/driver/law_layout.h \
	lib/driver/law_means.c \
	lib/driver/law_solve.c lib/driver/law_solve.h \
	lib/driver/model.c lib/driver/model.h \
	lib/driver/nodal_error.c lib/driver/nodal_error.h \
	lib/driver/option.c lib/driver/option.h \
	lib/driver/options.c lib/driver/options.h \
	lib/driver/outline.c lib/driver/outline.h \
	lib/driver/pilot.c lib/driver/pilot.h \
	lib/driver/points.c lib/driver/points.h \
	lib/driver/probes.c lib/driver/probes.h \
	lib/driver/report.c lib/driver/report.h \
	lib/driver/right_hand_sides.c lib/driver/right_hand_sides.h \
	lib/driver/run.c lib/driver/run.h \
	lib/driver/served.c lib/driver/served.h \
	lib/driver/simulation.c lib/driver/simulation.h \
	lib/driver/solution.c lib/driver/solution.h \
	lib/driver/system.c lib/driver/system.h \
	lib/driver/tabulate.c lib/driver/tabulate.h \
	lib/driver/time_data.c lib/driver/time_data.h
