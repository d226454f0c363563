"""The server's settings. Each comes from the environment variable SSFBM_ and its name in capitals."""

import os
import tempfile
from functools import cache
from pathlib import Path

import pydantic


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
    max_fibers: int = pydantic.Field(default=10_000_000, ge=40_000)  # the presets need that many
    max_upload_mb: int = pydantic.Field(default=64, ge=1)

    @property
    def root(self) -> str:
        """The prefix with a slash at each end."""
        return f"/{self.url_prefix.strip('/')}/".replace("//", "/")

    @property
    def core_seconds(self) -> float:
        """The largest estimate for which a job is started. Estimates are cautious, hence the 2."""
        return 2 * self.job_seconds * (os.cpu_count() or 1)


@cache
def settings() -> Settings:
    # Orchestrators add SSFBM_ variables of their own for a service of that name, so unknown ones pass.
    given = {name: os.environ.get(f"SSFBM_{name.upper()}") for name in Settings.model_fields}
    try:
        return Settings.model_validate({name: value for name, value in given.items() if value})
    except pydantic.ValidationError as invalid:
        error = invalid.errors()[0]
        raise SystemExit(f"SSFBM_{str(error['loc'][0]).upper()}={error['input']}: {error['msg']}") from None
