/* hjb-evolve: solve an HJB equation with a finite horizon. */
#include "equation.h"

int main(int argc, char **argv)
{
    cli app;
    cli_init(&app, "hjb-evolve", "PROBLEM [INPUT...]",
             "Solve a Hamilton-Jacobi-Bellman equation with an initial or "
             "terminal value.",
             CLI_THREADS | CLI_BINARY | CLI_REPORT);
    return equation_main(&app, CORDES_TASK_EVOLVE, argc, argv);
}
