/* The two conventions of systemd that the daemon follows. Without systemd they do nothing. */
#ifndef DAEMON_SYSTEMD_H
#define DAEMON_SYSTEMD_H

/* The first socket that a socket unit passed, or -1. */
int systemd_listener(void);
/* Such as "READY=1". */
void systemd_notify(const char *state);

#endif
