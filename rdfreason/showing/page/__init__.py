"""A report as one web page, for whoever mends the data."""

import base64
import hashlib
from importlib.resources import files

from rdfreason.report import Report
from rdfreason.showing.page import sections


def to_html(report: Report) -> str:
    """Gives the report as a web page that loads nothing from elsewhere.

    The page shows the first of any long list, so that it stays small. `Report.to_json` has them all.
    """
    style, script = (files(__name__).joinpath(name).read_text("utf-8") for name in ("style.css", "filter.js"))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    body = [
        *sections.verdict(report),
        *sections.conflicts(report),
        *sections.roots(report),
        *sections.breaches(report),
        *sections.gaps(report),
        *sections.findings(report),
        *sections.counts("Inferred by class", report.by_class, report),
        *sections.counts("Inferred by property", report.by_property, report),
    ]
    lines = [
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{sections.headline(report)} · rdfreason</title><style>{style}</style></head><body><main>",
        *body,
        f"</main><script>{script}</script></body></html>",
    ]
    return "\n".join(lines) + "\n"
