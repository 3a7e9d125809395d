"""Runs brandes, sssp and montecarlo across network namespaces, and compares with one process.

Each namespace stands for a host: the ranks talk over TCP, and only rank 0's host can see the input.
Needs Linux, root, iproute2 and MPICH. The namespaces, and all the links between them, go at the end.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from scripts.launch import finish, mpiexec, run, start

_SUBNET = "10.77.0"  # exists only inside the namespaces
_TCP = {"MPIR_CVAR_CH4_NETMOD": "ofi", "FI_PROVIDER": "tcp"}
# Stands in for ssh. `ip netns exec` has mounts of its own, so the input is hidden from that host alone.
_WRAPPER = """#!/bin/sh
while [ "${{1#-}}" != "$1" ]; do shift; done
host=${{1##*.}}
shift
exec ip netns exec "{prefix}$host" sh -c "[ $host = 1 ] || mount -t tmpfs none '{hidden}' || exit; exec $*"
"""


def _ip(words: str) -> None:
    subprocess.run(["ip", *words.split()], check=True, timeout=30)


@contextmanager
def _hosts(prefix: str, count: int) -> Iterator[None]:
    with ExitStack() as cleanup:
        for name in ["switch", *range(1, count + 1)]:
            _ip(f"netns add {prefix}{name}")
            cleanup.callback(_ip, f"netns delete {prefix}{name}")
        _ip(f"-n {prefix}switch link add bridge0 up type bridge")
        for host in range(1, count + 1):
            _ip(f"-n {prefix}switch link add port{host} type veth peer name eth0 netns {prefix}{host}")
            _ip(f"-n {prefix}switch link set port{host} master bridge0 up")
            _ip(f"-n {prefix}{host} address add {_SUBNET}.{host}/24 dev eth0")
            _ip(f"-n {prefix}{host} link set eth0 up")
            _ip(f"-n {prefix}{host} link set lo up")
        yield


def _bytes_sent(namespace: str) -> int:
    words = ["ip", "netns", "exec", namespace, "cat", "/sys/class/net/eth0/statistics/tx_bytes"]
    return int(subprocess.check_output(words, timeout=30))


def compare(scratch: Path, prefix: str, count: int) -> None:
    hidden, hostfile, wrapper = scratch / "input", scratch / "hosts.txt", scratch / "enter-host"
    hidden.mkdir()
    graph, stored = hidden / "graph.txt", hidden / "graph.mpg"
    run("generate", "preferential", graph, "--size", 15_000, "--degree", 5, "--weights", 1, 99, "--seed", 1)
    run("convert", graph, stored, "--undirected")
    hostfile.write_text("".join(f"{_SUBNET}.{host}:1\n" for host in range(1, count + 1)))
    wrapper.write_text(_WRAPPER.format(prefix=prefix, hidden=hidden))
    wrapper.chmod(0o755)
    launcher = ["ip", "netns", "exec", f"{prefix}1", mpiexec(), "-f", str(hostfile), "-iface", "eth0"]
    launcher += ["-launcher", "ssh", "-launcher-exec", str(wrapper), "-n", str(count)]
    jobs: list[list[object]] = [
        ["brandes", graph, "-", "--undirected"],
        ["sssp", graph, "-", "--undirected", "--parents", "--method", "delta"],
        ["sssp", stored, "-", "--parents", "--method", "delta"],
        ["montecarlo", "-", "--runs", 100_000, "--seed", 1],
    ]
    for command, *words in jobs:
        started = time.monotonic()
        alone = run(str(command), *words)
        between, sent = time.monotonic(), _bytes_sent(f"{prefix}{count}")
        done = finish(start(["-m", f"mpigraph.{command}", *words], env=_TCP, launcher=launcher))
        ended, sent = time.monotonic(), _bytes_sent(f"{prefix}{count}") - sent
        if done.returncode or done.stdout != alone.stdout:
            sys.exit(f"{command} differs across hosts (exit {done.returncode}):\n{done.stderr}")
        times = f"{ended - between:.1f} s against {between - started:.1f} s in one process"
        print(f"{command}: same bytes on {count} hosts, {times}; the last host sent {sent:,} bytes")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m scripts.hosts", description=__doc__)
    parser.add_argument("--hosts", type=int, choices=[2, 3], default=3)
    count, prefix = parser.parse_args().hosts, f"mpigraph{os.getpid()}-"
    if os.geteuid():
        parser.error("making network namespaces needs root")
    with tempfile.TemporaryDirectory() as scratch, _hosts(prefix, count):
        compare(Path(scratch), prefix, count)


if __name__ == "__main__":
    main()
