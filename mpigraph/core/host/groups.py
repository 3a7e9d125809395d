"""The limits of Linux's control groups, which Docker, Slurm and systemd set."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

MEMBERSHIP, MOUNTS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def memory_limits() -> Iterator[tuple[int, Path]]:
    """Each limit in bytes, with the group whose processes share it."""
    for folder in _folders("memory"):
        for name in ("memory.max", "memory.limit_in_bytes"):
            for limit in _numbers(folder / name):
                yield limit, folder


def core_limits() -> Iterator[float]:
    for folder in _folders("cpu"):
        quota = _numbers(folder / "cpu.max") or _numbers(
            folder / "cpu.cfs_quota_us", folder / "cpu.cfs_period_us"
        )
        if len(quota) == 2 and min(quota) > 0:
            yield quota[0] / quota[1]


def _folders(controller: str) -> set[Path]:
    """This process's group and all above it. In a container only the top may be there to see."""
    folders = {MOUNTS, MOUNTS / controller}
    with suppress(OSError, ValueError):
        for line in MEMBERSHIP.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(group.lstrip("/"))
                folders |= {MOUNTS / controllers / part for part in (own, *own.parents)}
    return folders


def _numbers(*paths: Path) -> list[int]:
    """Nothing if a file is missing, or says `max`."""
    try:
        return [int(word) for path in paths for word in path.read_text().split()]
    except (OSError, ValueError):
        return []
