"""For `celery --app ssfbm_dashboard.worker worker`."""

from .server import create_app, warm_up
from .settings import settings

if not settings().redis_url:
    raise SystemExit("A worker needs SSFBM_REDIS_URL.")

celery = create_app().server.extensions["jobs"].handle
warm_up()
