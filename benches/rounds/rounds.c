// rounds N: builds, checks and clears the file-protocol problem N times. Prints the microseconds of
// a round, and by how many KiB the process grew after the first fifth of them.
//
// rounds N COMMAND...: starts the command N times instead, and prints the same.

#include <fcntl.h>
#include <hflcheck.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static bool round_succeeds(hfl_context *c) {
    const char *names[] = {"q0", "q1", "q2"}, *labels[] = {"read", "close", "end"};
    enum { READ, CLOSE, END };
    hfl_state q[3];
    hfl_action a[3];
    for (int i = 0; i < 3; i++)
        if (hfl_add_state(c, hfl_cstr(names[i]), &q[i]) ||
            hfl_add_action(c, hfl_cstr(labels[i]), &a[i]))
            return false;
    hfl_transition protocol[] = {
        {q[0], a[READ], q[0]}, {q[0], a[CLOSE], q[1]}, {q[1], a[END], q[2]}};

    hfl_variable property, loop, next;
    hfl_term f, k, start, done, reads, body;
    hfl_result *result = NULL;
    bool failed =
        hfl_add_transitions(c, protocol, 3) || hfl_declare(c, hfl_cstr("S"), NULL, &property) ||
        hfl_declare(c, hfl_cstr("F"), NULL, &loop) || hfl_var(c, loop, &f) ||
        hfl_add_variable(c, hfl_cstr("k"), NULL, &next) || hfl_var(c, next, &k) ||
        hfl_constant(c, true, &start) || hfl_diamond(c, a[END], start, &start) ||
        hfl_apply(c, f, start, &start) || hfl_define(c, property, HFL_GREATEST, start) ||
        hfl_diamond(c, a[CLOSE], k, &done) || hfl_apply(c, f, k, &reads) ||
        hfl_diamond(c, a[READ], reads, &reads) || hfl_diamond(c, a[READ], reads, &reads) ||
        hfl_and(c, done, reads, &body) || hfl_lambda(c, next, body, &body) ||
        hfl_define(c, loop, HFL_GREATEST, body) || hfl_check(c, NULL, &result) ||
        hfl_result_verdict(result) != HFL_SATISFIED || hfl_clear(c);
    hfl_result_free(result);
    return !failed;
}

// No shell stands in between, and nothing writes the file or parses the answer.
static bool process_succeeds(char **command) {
    posix_spawn_file_actions_t quiet;
    posix_spawn_file_actions_init(&quiet);
    posix_spawn_file_actions_addopen(&quiet, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t child;
    int status = 1;
    if (posix_spawnp(&child, command[0], &quiet, NULL, command, NULL) == 0)
        waitpid(child, &status, 0);
    posix_spawn_file_actions_destroy(&quiet);
    return status == 0;
}

static long resident_kib(void) {
    long kib = -1;
    FILE *status = fopen("/proc/self/status", "r");
    for (char line[256]; status && fgets(line, sizeof line, status);)
        sscanf(line, "RssAnon: %ld", &kib);
    if (kib < 0)
        exit(1);
    fclose(status);
    return kib;
}

static double microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e6 * (double)now.tv_sec + 1e-3 * (double)now.tv_nsec;
}

int main(int count, char **arguments) {
    long rounds = count > 1 ? atol(arguments[1]) : 1, warm = 0;
    hfl_context *context = hfl_context_new();
    double start = microseconds();
    for (long round = 0; round < rounds; round++) {
        if (round == rounds / 5)
            warm = resident_kib();
        if (!(count > 2 ? process_succeeds(arguments + 2) : round_succeeds(context))) {
            fprintf(stderr, "round %ld failed. %s\n", round, hfl_error_message(context));
            return 1;
        }
    }
    printf("%.2f %ld\n", (microseconds() - start) / (double)rounds, resident_kib() - warm);
    hfl_context_free(context);
}
