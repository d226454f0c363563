"""For `celery --app ssfbm_dashboard.worker worker`."""

from .hosting.settings import settings
from .server import create_app, warm_up

if not settings().redis_url:
    raise SystemExit("A worker needs SSFBM_REDIS_URL.")

celery = create_app().server.extensions["jobs"].celery
warm_up()
