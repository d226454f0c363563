"""The list of pages, and the layout that holds them."""

import json

from dash import Dash, html

from .common.scenarios import plan_link, plan_opening, plan_saving, scenario_config
from .common.shell import shell
from .common.widgets import attributes
from .data.page import data_page
from .demo.page import serve_demo
from .explore.page import explore_page
from .hosting.channels import hosting_config, open_channels
from .hosting.settings import settings
from .hosting.tasks import Channel
from .learn.page import learn_page
from .learn.playground import playground_config
from .report import plan_report
from .studies.page import studies_page


def layout(app: Dash) -> html.Div:
    pages = [explore_page(), studies_page(), data_page(), learn_page(app)]
    channels = {
        "open": Channel(plan_opening, takes_files=True),
        "link": Channel(plan_link),
        "save": Channel(plan_saving),
        "report": Channel(plan_report, takes_files=True),
    }
    config = hosting_config() | scenario_config() | {"pages": [page.name for page in pages]}
    for page in pages:
        channels |= page.channels
        config |= page.config
    serve_demo(app.server, playground_config())
    content = [*shell(pages, settings().root), *open_channels(app, channels)]
    return html.Div(content, id="app", **attributes(data_config=json.dumps(config)))
