"""Builds elements whose text and attributes stay text, in both HTML and XML."""

from __future__ import annotations

import html


class Markup(str):
    """Text that is already markup, and so is not escaped again."""


def escape(text: str) -> Markup:
    if isinstance(text, Markup):
        return text
    # XML has no way to write control characters, nor UTF-8 the stray bytes of a file's name.
    return Markup(html.escape("".join(c if c.isprintable() or c in "\n\t" else "\ufffd" for c in text)))


def element(name: str, *children: str, **attributes: str | float) -> Markup:
    """In an attribute's name `_` stands for `-`, except at the end: `class_`, `stroke_width`."""
    values = ((key, value if isinstance(value, str) else f"{round(value, 1):g}") for key, value in attributes.items())
    written = "".join(f' {key.rstrip("_").replace("_", "-")}="{escape(value)}"' for key, value in values)
    return Markup(f"<{name}{written}>{''.join(map(escape, children))}</{name}>")
