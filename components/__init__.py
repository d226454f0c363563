"""The dashboard, installed as `ssfbm_dashboard`.

Its public interface is the `ssfbm-dashboard` command, the page, and what docs/deploy.md names: the
settings, the health check, and `gunicorn_config` and `worker` as arguments. All else in here is private.
"""
