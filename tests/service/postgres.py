"""A private PostgreSQL on loopback, in a folder of its own."""

import glob
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from harness import free_port


def find_programs():
    """Debian keeps the server's programs off PATH."""
    found = max(glob.glob("/usr/lib/postgresql/*/bin/initdb"), default=shutil.which("initdb"))
    return found and os.path.dirname(os.path.realpath(found))


class Postgres:
    def __init__(self, standby_of=None):
        self.folder = tempfile.mkdtemp(prefix="massey-pg-")
        self.user = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root
        if self.user:
            shutil.chown(self.folder, self.user)
        self.port = free_port()
        self.databases = 0
        if standby_of:
            self.run("pg_basebackup", "--pgdata=data", "--write-recovery-conf", "--no-sync", "--checkpoint=fast",
                     f"--port={standby_of.port}")
        else:
            self.run("initdb", "--no-sync", "--auth=trust", "--username=massey", "--locale=C.UTF-8")
        self.start()

    def run(self, program, *arguments):
        return subprocess.run(
            [os.path.join(find_programs(), program), *arguments], user=self.user, cwd=self.folder,
            env={"PGDATA": self.folder + "/data", "PGHOST": "127.0.0.1", "PGPORT": str(self.port),
                 "PGUSER": "massey"},
            check=True, stdout=subprocess.PIPE, text=True).stdout

    def start(self):
        self.run("pg_ctl", "start", "--wait", "--log=log",
                 "--options=-c listen_addresses=127.0.0.1 -c unix_socket_directories= "
                 "-c recovery_init_sync_method=syncfs")

    def crash(self):
        """Stops with no checkpoint, so the next start recovers from the log."""
        self.run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def configure(self, **settings):
        for name, value in settings.items():
            self.sql("postgres", f"ALTER SYSTEM SET {name} = '{value}'")
        self.sql("postgres", "SELECT pg_reload_conf()")

    def sql(self, uri, statement):
        return self.run("psql", "-XAtq", uri, "-c", statement).strip()

    def restore(self, uri, dump):
        copy = Path(self.folder, "dump.sql")  # where the server's user can read it
        copy.write_text(dump.read_text())
        self.run("psql", "-Xq", "--set=ON_ERROR_STOP=1", uri, "-f", copy)

    def new_database(self):
        self.databases += 1
        self.run("createdb", f"d{self.databases}")
        return f"postgresql://massey@127.0.0.1:{self.port}/d{self.databases}"

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        try:
            self.crash()
        finally:
            shutil.rmtree(self.folder)
