libcordes_la_SOURCES += \
	lib/expr/blanks.c \
	lib/expr/dag.c lib/expr/dag.h \
	lib/expr/derivative.c \
	lib/expr/differential.c lib/expr/differential.h \
	lib/expr/formula.c lib/expr/formula.h \
	lib/expr/functions.c \
	lib/expr/kernel.c lib/expr/kernel.h \
	lib/expr/level_set.c lib/expr/level_set.h \
	lib/expr/lexer.c lib/expr/lexer.h lib/expr/lexer_private.h \
	lib/expr/names.c \
	lib/expr/nearest.c \
	lib/expr/parser.c lib/expr/parser.h \
	lib/expr/parser_private.h \
	lib/expr/program.c lib/expr/program.h \
	lib/expr/remedies.c \
	lib/expr/rotation.c lib/expr/rotation.h \
	lib/expr/structure.c lib/expr/structure.h \
	lib/expr/tensor.c lib/expr/tensor.h
