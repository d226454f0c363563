"""Imported once by the fork server, so that each job starts with the code and the kernel loaded."""

import scipy.optimize
import scipy.stats  # noqa: F401

from .server import warm_up

warm_up()
