"""Builds the Python package with the daemon inside, as PEP 517 asks. Usage: wheel_backend.py DAEMON FOLDER

It needs nothing but Python, so that pip need fetch nothing. Where the daemon cannot be built, the
package is a client alone, with a note that says why."""

from __future__ import annotations

import base64
import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

TOP = Path(__file__).resolve().parents[1]
SOURCES = ["Makefile.am", "README.md", "build-aux", "conf", "configure.ac", "docs", "pyproject.toml", "src", "systemd"]
TOOLS = ["autoreconf", "automake", "make", "cc", "pkg-config", "strip", "ldd"]
OF_GLIBC = re.compile(r"(ld-linux.*|lib(c|m|dl|rt|pthread|resolv))\.so")
PROJECT = dict(re.findall(r'^([a-z-]+) = "(.*)"$', (TOP / "src/python/pyproject.toml").read_text(), re.M))
STEM = f"{PROJECT['name']}-{PROJECT['version']}"
METADATA = ("Metadata-Version: 2.1\nName: {name}\nVersion: {version}\nSummary: {description}\n"
            "Requires-Python: {requires-python}\n").format_map(PROJECT).encode()


class CannotBuild(Exception):
    pass


def run(folder: Path, *command: str) -> str:
    done = subprocess.run(command, cwd=folder, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode != 0:
        errors = [line for line in done.stdout.splitlines() if "error" in line] or done.stdout.splitlines()
        raise CannotBuild(f"its build failed ({''.join(errors[:1])}), for want of what ./bootstrap needs build gives")
    return done.stdout


def copy_sources(to: Path) -> None:
    for name in SOURCES:
        if (TOP / name).is_dir():
            shutil.copytree(TOP / name, to / name, ignore=shutil.ignore_patterns("*.o", "__pycache__", ".deps"))
        else:
            shutil.copy(TOP / name, to)


def build_daemon(scratch: Path) -> Path:
    if platform.system() != "Linux":
        raise CannotBuild("the daemon runs only on Linux")
    if absent := [tool for tool in TOOLS if not shutil.which(tool)]:
        raise CannotBuild(f"building it takes {', '.join(absent)}, which ./bootstrap needs build installs")
    copy_sources(scratch)
    run(scratch, "autoreconf", "-i")
    run(scratch, "./configure", "--without-postgresql", "--disable-dependency-tracking")
    run(scratch, "make", f"-j{os.cpu_count()}", "masseyd")
    return scratch / "masseyd"


def notices_of(library: Path) -> dict[str, bytes]:
    """Those that its Debian package has."""
    if not shutil.which("dpkg-query"):
        return {}
    owners = subprocess.run(["dpkg-query", "-S", f"*/{library.resolve().name}"], text=True, capture_output=True).stdout
    paths = [Path("/usr/share/doc", name, "copyright") for name in re.findall(r"^[^\s:]+(?=:)", owners, re.M)]
    return {f"notices/{path.parent.name}": path.read_bytes() for path in paths if path.exists()}


def bundle(daemon: Path, scratch: Path) -> dict[str, bytes]:
    """The daemon, and the libraries that it loads but for the C library."""
    run(scratch, "strip", "-o", "stripped", str(daemon))
    files = {"masseyd": (scratch / "stripped").read_bytes()}
    for name, path in re.findall(r"(\S+) => (/\S+)", run(scratch, "ldd", str(daemon))):
        if not OF_GLIBC.match(Path(name).name):
            files.update({name: Path(path).read_bytes(), **notices_of(Path(path))})
    return files


def platform_tag() -> str:
    library, version = platform.libc_ver()
    return f"{'manylinux_' + version.replace('.', '_') if library == 'glibc' else 'linux'}_{platform.machine()}"


def write_wheel(folder: Path, bundled: dict[str, bytes]) -> str:
    is_pure = "masseyd" not in bundled
    tag, info = f"py3-none-{'any' if is_pure else platform_tag()}", f"{STEM}.dist-info"
    files = {f"massey/{path.name}": path.read_bytes() for path in sorted((TOP / "src/python/massey").glob("*.*"))}
    files.update({f"massey/_daemon/{name}": content for name, content in bundled.items()})
    files[f"{info}/METADATA"] = METADATA
    files[f"{info}/WHEEL"] = (f"Wheel-Version: 1.0\nGenerator: masseyd\nRoot-Is-Purelib: {str(is_pure).lower()}\n"
                              f"Tag: {tag}\n").encode()
    digests = {name: base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode() for name, data in files.items()}
    record = [f"{name},sha256={digest.rstrip('=')},{len(files[name])}\n" for name, digest in digests.items()]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()
    with zipfile.ZipFile(folder / f"{STEM}-{tag}.whl", "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if name.endswith("_daemon/masseyd") else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return f"{STEM}-{tag}.whl"


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        try:
            bundled = bundle(build_daemon(Path(scratch)), Path(scratch))
        except CannotBuild as reason:
            bundled = {"missing.txt": str(reason).encode()}
    return write_wheel(Path(wheel_directory), bundled)


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    with tempfile.TemporaryDirectory() as scratch, tarfile.open(Path(sdist_directory, f"{STEM}.tar.gz"), "w:gz") as tar:
        copy_sources(Path(scratch))
        Path(scratch, "PKG-INFO").write_bytes(METADATA)
        tar.add(scratch, STEM)
    return f"{STEM}.tar.gz"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as place:
        print(Path(sys.argv[2], write_wheel(Path(sys.argv[2]), bundle(Path(sys.argv[1]).resolve(), Path(place)))))
