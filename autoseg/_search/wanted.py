"""A template together with the options of one search."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from .._base.options import Settings
from .._targets.cache import as_template
from .._targets.template import Template, TemplateLike


class Wanted(NamedTuple):
    """A template, and the options that apply to it."""

    template: Template
    settings: Settings


def wanted(source: TemplateLike, call: Mapping[str, Any], screen: Mapping[str, Any]) -> Wanted:
    """Prepare a template. The call's options beat the template's, which beat the screen's."""
    template = as_template(source)
    return Wanted(template, Settings(**{**screen, **template._options, **call}))
