// Checks a problem that is given as text.
#include <hflcheck.h>
#include <stdio.h>

int main(void) {
    const char *problem = "%HES Live = <*>\\true \\land [*]Live;  %LTS on tick -> on.";
    hfl_context *context = hfl_context_new();
    hfl_result *result = NULL;
    bool failed = hfl_load(context, hfl_cstr(problem), NULL) || hfl_check(context, NULL, &result);
    if (failed)
        fprintf(stderr, "%s\n", hfl_error_message(context));
    else if (hfl_result_verdict(result) == HFL_SATISFIED)
        puts("satisfied");
    hfl_result_free(result);
    hfl_context_free(context);
    return failed;
}
