/* hjb-adapt: solve an HJB equation, refining until the estimate is small. */
#include "equation.h"

int main(int argc, char **argv)
{
    cli app;
    cli_init(&app, "hjb-adapt", "PROBLEM [INPUT...]",
             "Solve a Hamilton-Jacobi-Bellman equation, refining the mesh and "
             "the degrees by the error estimate.",
             CLI_THREADS | CLI_BINARY | CLI_REPORT);
    return equation_main(&app, CORDES_TASK_ADAPT, argc, argv);
}
