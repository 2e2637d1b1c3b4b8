"""A TCP relay on loopback, whose connections can fall silent without being closed."""

import contextlib
import socket
import threading


class Relay:
    def __init__(self, target, drop_first=0):
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        self.target, self.drop_first = target, drop_first
        self.sockets, self.silent = [], set()
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self):
        with contextlib.suppress(OSError):
            while True:
                client = self.listener.accept()[0]
                if self.drop_first > 0:
                    self.drop_first -= 1
                    client.recv(1 << 16)
                    client.close()
                    continue
                server = socket.create_connection(("127.0.0.1", self.target))
                self.sockets += [client, server]
                for ends in ((client, server), (server, client)):
                    threading.Thread(target=self.copy, args=ends, daemon=True).start()

    def copy(self, source, sink):
        with contextlib.suppress(OSError):
            while data := source.recv(1 << 16):
                if source not in self.silent:
                    sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)

    def silence(self):
        """Of the connections that are open now."""
        self.silent = set(self.sockets)

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        for each in (self.listener, *self.sockets):
            with contextlib.suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()
