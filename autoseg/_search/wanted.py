"""A template together with the options of one search."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from .._base.options import Settings
from .._base.paths import warn
from .._targets.cache import as_template
from .._targets.template import Template, TemplateLike


class Wanted(NamedTuple):
    """A template, and the options that apply to it."""

    template: Template
    settings: Settings


def wanted(source: TemplateLike, call: Mapping[str, Any], screen: Mapping[str, Any]) -> Wanted:
    """Prepare a template. The call's options beat the template's, which beat the screen's."""
    template = as_template(source)
    settings = Settings(**{**screen, **template._options, **call})
    if "paper" in call and settings.method != "paper":
        warn('`paper` has no effect without method="paper"')
    return Wanted(template, settings)
