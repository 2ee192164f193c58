// Runs the suites, and checks that the library printed nothing and installed no signal handler.

#include "check.h"

#include <signal.h>
#include <unistd.h>

// Standard error as it was before the tests took it over.
static int terminal;
static FILE *printed;

void fail(const char *file, int line, const char *what, const char *why) {
    dprintf(terminal, "%s:%d: failed: %s\n%s\n", file, line, what, why);
    rewind(printed);
    for (char text[256]; fgets(text, sizeof text, printed);)
        dprintf(terminal, "%s", text);
    _exit(1);
}

void expect(hfl_status wanted, hfl_status status, const char *file, int line, const char *call) {
    if (status != wanted)
        fail(file, line, call, hfl_status_message(status));
}

static uint32_t signal_dispositions(void) {
    uint32_t changed = 0;
    struct sigaction current;
    for (int number = 1; number < 32; number++)
        if (sigaction(number, NULL, &current) == 0 && current.sa_handler != SIG_DFL)
            changed |= 1u << number;
    return changed;
}

int main(int count, char **arguments) {
    (void)count;
    terminal = dup(STDERR_FILENO);
    printed = tmpfile();
    dup2(fileno(printed), STDOUT_FILENO);
    dup2(fileno(printed), STDERR_FILENO);
    uint32_t dispositions = signal_dispositions();

    test_building();
    test_properties();
    test_misuse();
    test_stopping();
    test_threads();
    test_evidence();
    test_schemes();
    test_scheme_evidence();
    test_random_calls();

    REQUIRE(signal_dispositions() == dispositions);
    REQUIRE(lseek(fileno(printed), 0, SEEK_END) == 0);
    fclose(printed);
    dprintf(terminal, "ok: %s\n", arguments[0]);
}
