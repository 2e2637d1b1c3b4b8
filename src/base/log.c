#include "base/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/util.h"

const char *const log_level_names[] = {"error", "warning", "info", "debug", NULL};

static struct {
    log_level_t level;
    bool journal;
} sink = {LEVEL_WARNING, false};

static bool stderr_is_journal(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat file;
    char ours[48];
    if (!stream || fstat(STDERR_FILENO, &file) != 0)
        return false;
    snprintf(ours, sizeof ours, "%ju:%ju", (uintmax_t)file.st_dev, (uintmax_t)file.st_ino);
    return same_string(stream, ours);
}

void log_open(log_level_t level)
{
    sink.level = level;
    sink.journal = stderr_is_journal();
}

static void add_prefix(buffer_t *line, log_level_t level)
{
    static const int syslog_priority[] = {3, 4, 6, 7};
    if (sink.journal) {
        buffer_printf(line, "<%d>", syslog_priority[level]);
        return;
    }
    char stamp[32];
    struct tm parts;
    time_t now = time(NULL);
    strftime(stamp, sizeof stamp, "%FT%TZ", gmtime_r(&now, &parts));
    buffer_printf(line, "%s %s: ", stamp, log_level_names[level]);
}

void log_line(log_level_t level, const char *format, ...)
{
    if (level > sink.level)
        return;
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    buffer_t line = {0};
    add_prefix(&line, level);
    for (const char *at = message; *at; at++) {
        if (*at >= ' ' && *at <= '~')
            buffer_add_char(&line, *at);
        else
            buffer_printf(&line, "\\x%02x", (unsigned char)*at);
    }
    buffer_add_char(&line, '\n');
    fwrite(line.data, 1, line.size, stderr);
    buffer_clear(&line);
}
