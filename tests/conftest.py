import os

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    # Linux shares the processor out by session. In a common one, a server's studies would wait
    # for the other workers' tests, since they run only on idle cores.
    if hasattr(config, "workerinput") and hasattr(os, "setsid"):
        os.setsid()
