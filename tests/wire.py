"""One open tab, without the browser: it makes the requests that the page would."""

import json
import re
import time

import requests


class Tab:
    def __init__(self, url, **session):
        self.url, self.http = url, requests.Session()
        vars(self.http).update(session)
        # A browser retries on a kept connection that the server has just closed; requests does not.
        self.http.headers["Connection"] = "close"
        config = re.search(
            r'id="_dash-config"[^>]*>(.*?)</script>', self.http.get(url, timeout=60).text, re.S
        )
        self.token = json.loads(config[1])["end_id"]

    def post(self, source, target, value, output="data", **query):
        body = {
            "output": f"{target}.{output}",
            "outputs": {"id": target, "property": output},
            "inputs": [{"id": source, "property": "data", "value": value}],
        }
        query = {"endId": self.token, **query}
        response = self.http.post(f"{self.url}_dash-update-component", json=body, params=query, timeout=60)
        response.raise_for_status()
        return response.json() if response.content else {}

    def ask(self, channel, request):
        """As a quick call."""
        headers = {"Content-Type": "application/json"}
        response = self.http.post(
            f"{self.url}api/{channel}", json.dumps(request), headers=headers, timeout=60
        )
        response.raise_for_status()
        return response.json()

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
