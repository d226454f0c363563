ARG BASE_IMAGE=python:3.12-slim
FROM ${BASE_IMAGE}

ENV PATH=/opt/venv/bin:$PATH PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PYTHONUNBUFFERED=1
COPY requirements.txt requirements-celery.txt /src/
RUN python3 -m venv /opt/venv && pip install --quiet -r /src/requirements.txt -r /src/requirements-celery.txt

COPY pyproject.toml README.md LICENSE /src/
COPY ssfbm /src/ssfbm
COPY components /src/components
COPY assets /src/assets
RUN pip install --quiet --no-deps /src && rm -r /src \
    && NUMBA_CACHE_DIR=/opt/kernel ssfbm run single-cycle \
    && chmod -R a+rX /opt/kernel \
    && useradd --uid 10001 --no-create-home --home-dir /tmp ssfbm

USER 10001
WORKDIR /tmp
ENV SSFBM_HOST=0.0.0.0 SSFBM_MAX_FIBERS=2000000 NUMBA_CACHE_DIR=/tmp/kernel
EXPOSE 8050
# Unknown paths answer 200 too, so the body is what counts.
HEALTHCHECK --start-period=90s CMD ["python", "-c", "import urllib.request as web; from ssfbm_dashboard.hosting.settings import settings; assert web.urlopen(f'http://127.0.0.1:{settings().port}/healthz', timeout=5).read() == b'OK'"]
# Numba reads only a cache that it could also write to.
ENTRYPOINT ["sh", "-c", "cp -rT /opt/kernel /tmp/kernel && exec \"$@\"", "--"]
CMD ["gunicorn", "--config", "python:ssfbm_dashboard.gunicorn_config"]
