/* The two conventions of systemd that the daemon follows. Without systemd they do nothing. */
#ifndef DAEMON_SYSTEMD_H
#define DAEMON_SYSTEMD_H

/* Socket units pass this many sockets, on consecutive descriptors. */
#define SYSTEMD_FIRST_SOCKET 3
int systemd_socket_count(void);
/* Such as "READY=1". */
void systemd_notify(const char *state);

#endif
