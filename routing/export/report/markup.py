"""The templates, in which every value is escaped unless it is marked as markup."""

from functools import cache
from pathlib import Path

import jinja2

from .... import __version__
from ...checks.registry import TITLES
from ...wording import STATUS_WORDS, counted


@cache
def template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"version": __version__, "TITLES": TITLES, "WORDS": STATUS_WORDS, "counted": counted}
    return environment.get_template(name)
