"""The noise, the limiter and the activity that a design was made for. They hold wherever no argument replaces them."""

from collections.abc import Mapping
from typing import Any

from oocsat._checks.claims import is_design
from oocsat._formats.stored import StoredSet

_KEYS = {name: name for name in ("hard_limiter", "activity", "photons", "background")} | {"snr": "snr_db"}
_DEFAULTS = {"hard_limiter": False, "activity": 1}


def link_settings(stored: StoredSet | None, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return `hard_limiter`, `activity`, `snr`, `photons` and `background`. One model of noise replaces the other."""
    claims = stored.claims if stored is not None and is_design(stored.claims) else {}
    stated = {name: claims.get(key) for name, key in _KEYS.items()}
    if given["snr"] is not None:
        stated |= {"photons": None, "background": None}
    elif given["photons"] is not None:
        stated["snr"] = None
    choices = {name: (given[name], stated[name], _DEFAULTS.get(name)) for name in _KEYS}
    return {name: next((value for value in values if value is not None), None) for name, values in choices.items()}
