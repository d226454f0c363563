"""Requests and replies as JSON. A request is weighed before it is parsed: `[],` grows 25 times in memory."""

import json
import re
from typing import Any

import orjson
from plotly.io.json import to_json_plotly

from ssfbm import InputError

# Even checking a larger request takes too long for a quick call.
QUICK_BYTES = 400_000
# For a job, apart from its file. The longest protocol takes up to 25 MB and a million values.
JOB_BYTES, _MOST_VALUES = 32_000_000, 2_000_000

TOO_LARGE = "this is more data than the server accepts"
TOO_DEEP = "the request is nested too deeply"

_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)


def is_one_long_string(body: bytes) -> bool:
    """Whether all but QUICK_BYTES of some JSON lies in a single string, which costs little to parse."""
    if not body.startswith(b'{"'):  # in UTF-16, quotes are not where they seem
        return False
    for string in _STRING.finditer(body):
        if string.start() > QUICK_BYTES:
            break
        if len(body) - (string.end() - string.start()) <= QUICK_BYTES:
            return True
    return False


def parse(body: bytes) -> Any:
    if sum(map(body.count, (b",", b"[", b"{"))) > _MOST_VALUES:
        raise InputError(TOO_LARGE)
    try:
        return json.loads(body)
    except RecursionError:
        raise InputError(TOO_DEEP) from None
    except ValueError:
        raise InputError("the request is not valid JSON") from None


def encode(reply: object) -> bytes:
    try:
        return orjson.dumps(reply, option=orjson.OPT_SERIALIZE_NUMPY)
    except TypeError:  # Plotly's encoder is slower, but knows strided arrays, figures and broken text
        return str(to_json_plotly(reply, engine="json")).encode()
