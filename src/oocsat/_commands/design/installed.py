"""What a design takes over from the code that is installed: its length, limits and constraints, and its link."""

from collections.abc import Mapping
from typing import Any

from oocsat._checks.claims import is_design, requested
from oocsat._sources.keep import READING, read_keep
from oocsat._sources.link import link_settings


def with_what_is_installed(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments of `design` with `keep` read, as a `Kept`, and with the settings that they left open."""
    given = dict(arguments)
    options = {name: given.pop(name) for name in READING if name in given}
    kept = read_keep(given["keep"], None, given["wavelengths"], given["inherit"], **options)
    earlier = {"n": kept.length if given["inherit"] else None}
    if kept.stored is not None and is_design(claims := kept.stored.claims):  # its code may have stricter limits
        earlier |= {name: requested(claims, name) for name in ("weight", "lambda_a", "lambda_c")}
    given |= {name: value for name, value in earlier.items() if given[name] is None}
    return kept.settings(given, None) | link_settings(kept.stored, given) | {"keep": kept}
