"""Imported once by the fork server, so that each job starts with the code and the kernel loaded."""

from ssfbm import Scenario, simulate

from .. import server  # noqa: F401

simulate(Scenario().replace(fibers=1))
