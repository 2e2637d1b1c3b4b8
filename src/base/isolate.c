#include "base/isolate.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/util.h"

#define POLL_MS 10
#define READ_SIZE (64 * KIB)
#define CHANNEL 3
#define CHILD_NAME "masseyd-child"
#define MOST_FORKED_BYTES (64 * MIB)

/* It goes before the input. A result is followed by its own size, which shows that it is whole. */
typedef struct {
    intptr_t task; /* counted from isolate_run, since the program may be loaded elsewhere */
    int64_t parent;
} order_t;

/* Adds what has come. False at the end. */
static bool receive(buffer_t *into, int channel)
{
    ssize_t size = read(channel, buffer_room(into, READ_SIZE), READ_SIZE);
    into->size += size > 0 ? (size_t)size : 0;
    return size > 0;
}

/* When memory runs out, the kernel is to choose this process and not the daemon. */
static void offer_to_be_killed(void)
{
    int score = open("/proc/self/oom_score_adj", O_WRONLY);
    if (score >= 0 && write(score, "1000", strlen("1000")) >= 0)
        close(score);
}

/* It keeps no other socket open, and does not outlive the thread that waits for it. */
static _Noreturn void serve(void)
{
    closefrom(CHANNEL + 1);
    offer_to_be_killed();
    buffer_t input = {0}, result = {0};
    while (receive(&input, CHANNEL))
        continue;
    const order_t *order = (const order_t *)input.data;
    if (input.size < sizeof *order || prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 ||
        getppid() != order->parent)
        _exit(EXIT_FAILURE);
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    ((isolated_fn *)((intptr_t)isolate_run + order->task))(&result, (const char *)(order + 1));
    buffer_add(&result, &(size_t){result.size}, sizeof(size_t));
    for (ssize_t sent = 0, size; sent < (ssize_t)result.size; sent += size) {
        if ((size = write(CHANNEL, result.data + sent, result.size - (size_t)sent)) < 0)
            _exit(EXIT_FAILURE);
    }
    _exit(EXIT_SUCCESS);
}

void isolate_serve_if_child(const char *program_name)
{
    if (same_string(program_name, CHILD_NAME))
        serve();
}

/* Returns -1 on failure. */
static pid_t start_child(int channel, const work_t *work)
{
    pid_t child = -1;
    if (work->traffic && work->budget->used > MOST_FORKED_BYTES) {
        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, channel, CHANNEL);
        int error = posix_spawn(&child, "/proc/self/exe", &actions, NULL,
                                (char *[]){CHILD_NAME, NULL}, environ);
        posix_spawn_file_actions_destroy(&actions);
        if (!error)
            return child;
    }
    child = fork();
    if (child == 0 && dup2(channel, CHANNEL) < 0)
        _exit(EXIT_FAILURE);
    if (child == 0)
        serve();
    return child;
}

static bool converse(buffer_t *result, const buffer_t *message, int channel, work_t *work)
{
    for (size_t sent = 0;;) {
        const int64_t began = clock_steady_us();
        struct pollfd watch = {channel, sent < message->size ? POLLOUT : POLLIN, 0};
        poll(&watch, 1, POLL_MS);
        if (watch.revents == POLLOUT) {
            ssize_t size = send(channel, message->data + sent, message->size - sent,
                                MSG_DONTWAIT | MSG_NOSIGNAL);
            if (size > 0 && (sent += (size_t)size) == message->size)
                shutdown(channel, SHUT_WR);
        } else if (watch.revents && !receive(result, channel)) {
            return true;
        }
        if (!work_await(work, clock_steady_us() - began))
            return false;
        kill(work->child, SIGCONT); /* in case it was paused */
    }
}

static bool take_trailer(buffer_t *result, work_t *work)
{
    size_t size = SIZE_MAX;
    if (result->size >= sizeof size) {
        result->size -= sizeof size;
        memcpy(&size, result->data + result->size, sizeof size);
    }
    return size == result->size ||
           fail(work, LIMIT_EXCEEDED,
                "the computation failed, most likely for lack of memory; ask for less");
}

static bool run_in_child(buffer_t *result, const buffer_t *message, work_t *work)
{
    int ends[2] = {-1, -1};
    const pid_t child = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0
                            ? start_child(ends[1], work)
                            : -1;
    bool ok = child > 0 ||
              fail(work, OVERLOADED, "cannot start a process (%s); try again", strerror(errno));
    close(ends[1]);
    if (ok) {
        work->child = child;
        ok = converse(result, message, ends[0], work) && take_trailer(result, work);
        work->child = 0;
        kill(child, SIGKILL);
        waitpid(child, NULL, 0);
    }
    close(ends[0]);
    return ok;
}

bool isolate_run(buffer_t *result, isolated_fn *task, const buffer_t *input, double worst_ns,
                 work_t *work)
{
    if (!work_spend(work, worst_ns))
        return false;
    if (worst_ns <= ISOLATE_IN_PLACE_NS) {
        task(result, input->data);
        return true;
    }
    buffer_t message = {0};
    buffer_add(&message, &(order_t){(intptr_t)task - (intptr_t)isolate_run, getpid()},
               sizeof(order_t));
    buffer_add(&message, input->data, input->size);
    bool ok = run_in_child(result, &message, work);
    buffer_clear(&message);
    return ok;
}
