#include "base/isolate.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/util.h"

#define POLL_MS 20
#define READ_SIZE (64 * KIB)
#define PIPE_DESCRIPTOR 3

/* It keeps no socket open, and does not outlive the thread that waits for it. */
static _Noreturn void run_child(int pipe, pid_t parent, isolated_fn *task, const void *context)
{
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent ||
        dup2(pipe, PIPE_DESCRIPTOR) < 0)
        _exit(EXIT_FAILURE);
    closefrom(PIPE_DESCRIPTOR + 1);
    buffer_t result = {0};
    task(&result, context);
    for (size_t sent = 0; sent < result.size;) {
        ssize_t size = write(PIPE_DESCRIPTOR, result.data + sent, result.size - sent);
        if (size < 0)
            _exit(EXIT_FAILURE);
        sent += (size_t)size;
    }
    _exit(EXIT_SUCCESS);
}

static bool collect(buffer_t *result, int pipe, work_t *work)
{
    while (work_may_go_on(work)) {
        if (poll(&(struct pollfd){pipe, POLLIN, 0}, 1, POLL_MS) <= 0)
            continue;
        ssize_t size = read(pipe, buffer_room(result, READ_SIZE), READ_SIZE);
        if (size <= 0)
            return true;
        result->size += (size_t)size;
    }
    return false;
}

static bool await_child(buffer_t *result, pid_t child, int pipe, work_t *work)
{
    bool ok = collect(result, pipe, work);
    if (!ok)
        kill(child, SIGKILL);
    int status = 0;
    waitpid(child, &status, 0);
    return ok && (status == 0 ||
                  fail(work, LIMIT_EXCEEDED,
                       "the computation failed, most likely for lack of memory; ask for less"));
}

bool isolate_run(buffer_t *result, isolated_fn *task, const void *context, double worst_ns,
                 work_t *work)
{
    if (!work_spend(work, worst_ns))
        return false;
    if (worst_ns <= ISOLATE_IN_PLACE_NS) {
        task(result, context);
        return true;
    }
    int ends[2] = {-1, -1};
    pid_t parent = getpid(), child = pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;
    if (child == 0)
        run_child(ends[1], parent, task, context);
    if (child < 0)
        fail(work, OVERLOADED, "cannot start a process (%s); try again", strerror(errno));
    close(ends[1]);
    bool ok = child > 0 && await_child(result, child, ends[0], work);
    close(ends[0]);
    return ok;
}
