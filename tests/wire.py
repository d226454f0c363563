"""One open tab, without the browser: it makes the requests that the page would."""

import json
import re
import time
from contextlib import contextmanager

import orjson
import requests


class Tab:
    def __init__(self, url, **session):
        self.url, self.http = url, requests.Session()
        vars(self.http).update(session, trust_env=False)
        # A browser retries on a kept connection that the server has just closed; requests does not.
        self.http.headers["Connection"] = "close"
        config = re.search(
            r'id="_dash-config"[^>]*>(.*?)</script>', self.http.get(url, timeout=60).text, re.S
        )
        self.token = json.loads(config[1])["end_id"]

    @contextmanager
    def connection(self):
        """For calls that follow each other at once."""
        self.http.headers["Connection"] = "keep-alive"
        try:
            yield
        finally:
            self.http.headers["Connection"] = "close"
            self.http.close()

    def post(self, source, target, value, output="data", **query):
        body = {
            "output": f"{target}.{output}",
            "outputs": {"id": target, "property": output},
            "inputs": [{"id": source, "property": "data", "value": value}],
        }
        return self._call("_dash-update-component", body, endId=self.token, **query)

    def _call(self, path, body, **query):
        """It spares the processor, which a benchmark shares with the server."""
        options = {"headers": {"Content-Type": "application/json"}, "timeout": 60, "stream": True}
        with self.http.post(self.url + path, orjson.dumps(body), params=query, **options) as response:
            response.raise_for_status()
            return orjson.loads(response.raw.read() or b"{}")

    def ask(self, channel, request):
        """As a quick call."""
        return self._call(f"api/{channel}", request)

    def start(self, channel, request, superseding=None):
        """As a job. `request` may be JSON text already."""
        text = request if isinstance(request, str) else json.dumps(request)
        old = {"oldJob": superseding.handles["job"]} if superseding else {}
        started = self.post(f"{channel}-job", f"{channel}-result", text, **old)
        return Job(self, channel, {name: started[name] for name in ("cacheKey", "job")})


class Job:
    def __init__(self, tab, channel, handles):
        self.tab, self.channel, self.handles = tab, channel, handles
        self.progress, self.result = {}, None

    def poll(self):
        answer = self.tab.post(f"{self.channel}-job", f"{self.channel}-result", None, **self.handles)
        news = answer.get("progress", {}).get(f"{self.channel}-progress.data")
        self.progress = news if news and "alive" not in news else self.progress
        self.result = self.result or answer.get("response", {}).get(f"{self.channel}-result", {}).get("data")
        return self

    def cancel(self):
        store = f"{self.channel}-cancel"
        self.tab.post(store, store, 1, output="id", cancelJob=self.handles["job"])

    def until(self, condition, seconds=120):
        deadline = time.monotonic() + seconds
        while not condition(self.poll()):
            assert time.monotonic() < deadline, f"waited in vain: {self.progress}"
            assert not self.result, f"it ended first: {self.result}"
            time.sleep(0.15)
        return self

    def under_way(self):
        return self.until(lambda job: job.progress.get("share"))

    def finish(self):
        return self.until(lambda job: job.result).result
