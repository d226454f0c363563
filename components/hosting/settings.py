"""The server's settings. Each comes from the environment variable SSFBM_ and its name in capitals."""

import os
import re
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import pydantic

# Where a container finds its share of the processor as time and period, in cgroups 2 and 1.
_QUOTA_FILES = ["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]


def usable_cores(cgroup: Path = Path("/sys/fs/cgroup")) -> float:
    """The cores that this process may run on, or its container's quota if that is less."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for names in _QUOTA_FILES:
        with suppress(OSError, ValueError):  # no quota is "max", or -1
            quota, period = map(int, " ".join((cgroup / name).read_text() for name in names).split())
            if quota > 0:
                return min(cores, quota / period)
    return cores


class Settings(pydantic.BaseModel):
    model_config = pydantic.ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    host: str = "127.0.0.1"
    port: int = pydantic.Field(default=8050, ge=0, le=65535)
    workers: int = pydantic.Field(default=2, ge=1)
    url_prefix: str = pydantic.Field(default="", pattern=r"^[\w./~-]*$")
    password: str = ""
    cache_dir: Path = pydantic.Field(default_factory=lambda: Path(tempfile.gettempdir()))
    redis_url: str = ""
    max_jobs: int = pydantic.Field(default=4, ge=1)
    job_seconds: float = pydantic.Field(default=300, gt=0)
    store_seconds: float = pydantic.Field(default=3, gt=0)  # the longest wait for Redis or the cache
    max_fibers: int = pydantic.Field(default=10_000_000, ge=40_000)  # the presets need that many
    max_upload_mb: int = pydantic.Field(default=64, ge=1)

    @property
    def root(self) -> str:
        """The prefix with a slash at each end."""
        return f"/{self.url_prefix.strip('/')}/".replace("//", "/")

    @property
    def max_body_bytes(self) -> int:
        return self.max_upload_mb * 10**6 * 4 // 3 + 10**6  # files travel as base64

    @property
    def core_seconds(self) -> float:
        """The largest estimate for which a job is started. Estimates are cautious, hence the 2."""
        return 2 * self.job_seconds * usable_cores()


@cache
def settings() -> Settings:
    # Kubernetes and Docker add variables of their own for a service named ssfbm. So unknown ones pass,
    # and so does an SSFBM_PORT that holds the service's address.
    given = {name: os.environ.get(f"SSFBM_{name.upper()}", "") for name in Settings.model_fields}
    if re.match(r"(tcp|udp|sctp)://", given["port"]):
        del given["port"]
    try:
        return Settings.model_validate({name: value for name, value in given.items() if value})
    except pydantic.ValidationError as invalid:
        error = invalid.errors()[0]
        raise SystemExit(f"SSFBM_{str(error['loc'][0]).upper()}={error['input']}: {error['msg']}") from None
