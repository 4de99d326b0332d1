/* From text to an option's variable. */
#include "driver/option.h"

#include "base/text.h"

#include <float.h>
#include <math.h>
#include <string.h>

const char *cordes_option_key(const cordes_option *option)
{
    const char *dashes = strstr(option->name, "--");
    return dashes ? dashes + 2 : option->name + 1;
}

static bool assign_number(const cordes_option *o, const char *text)
{
    const double most = o->integer ? INT32_MAX : o->count ? 0x1p53 : DBL_MAX;
    const char *digits = text + (*text == '+' || *text == '-');
    double x = 0;
    const int64_t used = cordes_text_number(digits, &x);
    const bool underflows =
        x < DBL_MIN && strcspn(digits, "123456789") < strcspn(digits, "eE");
    if (used == 0 || digits[used] || underflows || x > most)
        return false;
    x = *text == '-' ? -x : x;
    if (x < o->low || x > o->high || (!o->real && x != floor(x)))
        return false;
    if (o->integer)
        *o->integer = (int)x;
    else if (o->count)
        *o->count = (int64_t)x;
    else if (o->real)
        *o->real = x;
    return true;
}

int cordes_option_assign(cordes_context *ctx, const cordes_option *option,
                         const char *text, bool *valid)
{
    cordes_strings *list = option->list;
    *valid = true;
    if (option->string) {
        *option->string = text;
    } else if (list) {
        if (CORDES_RESERVE(ctx, list->item, list->capacity, list->count + 1))
            return CORDES_ERROR_MEMORY;
        list->item[list->count++] = text;
    } else if (option->choice || option->flag) {
        const int k =
            cordes_word_index(option->flag ? "no|yes" : option->argument, text);
        *valid = k >= 0;
        if (*valid && option->flag)
            *option->flag = k;
        else if (*valid)
            *option->choice = k;
    } else {
        *valid = assign_number(option, text);
    }
    return CORDES_OK;
}
