"""The HTML templates. Every value is escaped unless a template says otherwise."""

from functools import cache, partial
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from station_abm import client
from station_abm.project.form_words import in_form_words
from station_abm.texts import say


def render(template: str, language: str, **values: Any) -> str:
    """A template filled in with `values`. In it, `say` and `in_form_words` give a text in `language`."""
    page = _templates().get_template(template)
    return page.render(
        language=language,
        say=partial(say, language=language),
        in_form_words=partial(in_form_words, language=language),
        **values,
    )


@cache
def _templates() -> Environment:
    loader = PackageLoader("station_abm.report")
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    environment.globals["style"] = client.style
    return environment
