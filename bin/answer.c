/* From the operands to a solution at one time. */
#include "answer.h"

#include <math.h>

void answer_options(cli *app, answer *ans)
{
    const cordes_option table[] = {
        CORDES_REAL_OPTION(
            "--time", "T", &ans->time, -HUGE_VAL, HUGE_VAL,
            "the time, if the solution evolves (default: the last one "
            "computed)"),
        {0}};
    cli_add(app, "The solution", table);
    app->features |= CLI_GRID;
}

int answer_read(cli *app, answer *ans)
{
    int status;
    CORDES_TRY(cli_read(app, 0, &ans->bundle));
    CORDES_TRY(cordes_solution_load(&app->ctx, ans->bundle, &ans->solution));
    if (cli_given(app, "--time"))
        status = cordes_solution_seek(&app->ctx, &ans->solution, ans->time);
done:
    return status;
}

void answer_clear(answer *ans)
{
    cordes_solution_clear(&ans->solution);
    cordes_bundle_free(ans->bundle);
}
