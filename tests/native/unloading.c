/* A host that loads and closes the library as a plug-in, and has a signal handler of its own. */
#define _POSIX_C_SOURCE 200809L

#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <flagtrick.h>

static volatile sig_atomic_t signals;

static void count_signal(int number) {
    (void)number;
    signals++;
}

static void require(int condition, const char *message) {
    if (!condition) {
        printf("FAILED unloading: %s\n", message);
        exit(EXIT_FAILURE);
    }
}

/* The thread ends after dlclose, when the runtime's thread destructor must still be there to run. */
static void *use_and_close(void *path) {
    flagtrick_status (*create)(const flagtrick_workspace_options *, flagtrick_workspace **);
    flagtrick_workspace *workspace = NULL;
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    require(library != NULL, "dlopen");
    void *symbol = dlsym(library, "flagtrick_workspace_create");
    memcpy(&create, &symbol, sizeof create);
    require(create(NULL, &workspace) == FLAGTRICK_OK && workspace != NULL, "a call");
    require(dlclose(library) == 0, "dlclose");
    return NULL;
}

int main(int count, char **arguments) {
    const int handled[] = {SIGSEGV, SIGFPE, SIGINT, SIGTERM};
    const struct sigaction action = {.sa_handler = count_signal};
    require(count == 2, "the argument is the library");
    for (int index = 0; index < 4; index++) {
        sigaction(handled[index], &action, NULL);
    }
    for (int round = 0; round < 20; round++) {
        pthread_t thread;
        require(pthread_create(&thread, NULL, use_and_close, arguments[1]) == 0, "pthread_create");
        pthread_join(thread, NULL);
    }
    require(dlopen(arguments[1], RTLD_NOW | RTLD_NOLOAD) != NULL, "the library stays loaded");
    for (int index = 0; index < 4; index++) {
        raise(handled[index]);
    }
    require(signals == 4, "the host's handlers still get their signals");
    puts("unloading: passed");
    return EXIT_SUCCESS;
}
