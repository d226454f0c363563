"""Which folder may import which."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = "explore", "studies", "data", "learn", "demo"
MAY_IMPORT = {
    "hosting": set(),
    "figures": set(),
    "common": {"hosting"},
    **dict.fromkeys(PAGES, frozenset({"hosting", "figures", "common"})),
}


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_no_page_imports_another_and_hosting_knows_none(folder):
    sources = [*(ROOT / "components" / folder).rglob("*.py"), *(ROOT / "assets" / folder).rglob("*.mjs")]
    text = "".join(source.read_text("utf-8") for source in sources)
    imported = set(re.findall(r'(?:from \.\.+|"\.\./)(\w+)', text)) & set(MAY_IMPORT)
    assert sources
    assert imported <= MAY_IMPORT[folder]
