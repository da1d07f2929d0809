"""Sphinx extension that writes the API reference from `srel_nb.__all__`.

A line `<!-- public names: data -->` becomes the entries of that page, and `index` in its place lists all names.
Autodoc would read the docstrings as reStructuredText, and show private base classes in place of their members.
"""

import dataclasses
import inspect
import re
import sys
from functools import cached_property
from pathlib import Path

from numpydoc.docscrape import NumpyDocString
from sphinx.errors import PycodeError
from sphinx.pycode import ModuleAnalyzer

import srel_nb as sr

PUBLIC = {name: getattr(sr, name) for name in sr.__all__}
# Each page of the reference, with the beginnings of the module paths that it covers. The first match decides.
PARTS = {
    "release": ("release", "assessment", "report", "models.ensemble", "models.drifting_rate"),
    "data": ("data", "reading"),
    "growth": (
        "models.growth",
        "models.covariates",
        "models.systems",
    ),
    "papers": ("papers", "models"),
    "core": ("core",),
}


def as_markdown(docstring):
    """A docstring's plain text, with a paragraph for each argument or field that opens a line."""
    text = re.sub(r"\n +", " ", docstring or "")
    text = re.sub(r"(?<=[.:])\n(?=`)", "\n\n", text)
    text = re.sub(r"(?<=[.\n])\n([a-z_]+(?:, [a-z_]+)*):(?= )", r"\n\n`\1`:", text)
    pieces = re.split(r"(`[^`]*`)", text)
    pieces[::2] = [re.sub(r"[\\*_<>$\[\]]|^[-+#]", r"\\\g<0>", p, flags=re.MULTILINE) for p in pieces[::2]]
    pieces[1::2] = [f"{{py:obj}}{p}" if p.strip("`") in PUBLIC else p for p in pieces[1::2]]
    return "".join(pieces)


def table_cell(text):
    return as_markdown(text).replace("|", r"\|")


def parameter_table(parameters, function):
    """A numpydoc `Parameters` section as a table, with the defaults of `function`."""
    declared = inspect.signature(function).parameters
    rows = ["{.parameters}", "| Parameter | Type | Default | Meaning |", "|---|---|---|---|"]
    for parameter in parameters:
        names = parameter.name.split(", ")
        defaults = [declared[n].default for n in names if n in declared]
        shown = dict.fromkeys(f"`{d!r}`" for d in defaults if d is not inspect.Parameter.empty)
        cells = [
            ", ".join(f"`{name}`" for name in names),
            table_cell(parameter.type.removesuffix(", optional")),
        ]
        rows.append(f"| {' | '.join([*cells, ', '.join(shown), table_cell(' '.join(parameter.desc))])} |")
    return "\n".join(rows)


def documentation(thing):
    """A docstring as Markdown, with a table for its `Parameters` and a block of code for its `Examples`."""
    docstring = inspect.getdoc(thing) or ""
    prose, *sections = re.split(r"\n\n(\w[\w ]*)\n-{3,}\n", docstring)
    parts = [as_markdown(prose)]
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        if title == "Parameters":
            parts.append(parameter_table(NumpyDocString(docstring)[title], thing))
        elif title == "Examples":
            blocks = [
                f"~~~pycon\n{b}\n~~~" if b.startswith(">>>") else as_markdown(b) for b in body.split("\n\n")
            ]
            parts += ["**Example**", *blocks]
        else:
            parts += [f"**{title}**", as_markdown(body)]
    return "\n\n".join(parts)


def telling(annotation):
    """An annotation as text, unless it says nothing or names something private."""
    if not isinstance(annotation, str) or re.search(r"\bAny\b|\b_", annotation):
        return ""
    return annotation.replace("Floats", "np.ndarray")


def signature(function):
    whole = inspect.signature(function)
    parameters = [p.replace(annotation=p.empty) for p in whole.parameters.values() if p.name != "self"]
    returns = "" if inspect.isclass(function) else telling(whole.return_annotation)
    return str(inspect.Signature(parameters)) + (f" -> {returns}" if returns else "")


def entry(kind, head, body, *options):
    fence = "`" * (4 if kind in ("class", "exception") else 3)
    return "\n".join([f"{fence}{{py:{kind}}} {head}", *options, "", body, fence, ""])


def field_docstring(owner, name):
    try:
        lines = (
            ModuleAnalyzer.for_module(owner.__module__).find_attr_docs().get((owner.__qualname__, name), [])
        )
    except PycodeError:
        return ""
    return "\n".join(lines)


def members(cls, bases):
    """Entries for what `cls` adds to its public `bases`, including what it takes from private ones."""
    inherited = {ancestor for base in bases for ancestor in base.__mro__}
    owners = [c for c in cls.__mro__ if c not in inherited and c.__module__.startswith("srel_nb.")]
    names = {n: c for c in owners[::-1] for n in [*inspect.get_annotations(c), *vars(c)] if n[0] != "_"}
    for name, owner in sorted(names.items(), key=lambda item: (item[0] != "fit", item[0])):
        member = vars(owner).get(name)
        if isinstance(member, property | cached_property):
            yield entry("property", name, as_markdown(inspect.getdoc(getattr(cls, name))))
        elif inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
            method, options = getattr(cls, name), [":classmethod:"] * isinstance(member, classmethod)
            yield entry("method", name + signature(method), documentation(method), *options)
        elif docstring := field_docstring(owner, name):
            kind = telling(inspect.get_annotations(owner).get(name))
            yield entry("attribute", name, as_markdown(docstring), *[f":type: {kind}"] * bool(kind))


def notebook_link(thing):
    header = Path(sys.modules[thing.__module__].__file__).read_text(encoding="utf-8").partition("\n")[0]
    return f"Source and explanation: [](../../{re.search(r'nbs/.*ipynb', header)[0]})"


def describe(name, thing):
    text = [documentation(thing), notebook_link(thing)]
    if not inspect.isclass(thing):
        return entry("function", name + signature(thing), "\n\n".join(text))
    if issubclass(thing, Exception):
        return entry("exception", name, "\n\n".join(text))
    bases = [base for base in thing.__mro__[1:] if base in PUBLIC.values()]
    if bases:
        text.insert(1, f"Also has the members of {', '.join(f'{{py:class}}`{b.__name__}`' for b in bases)}.")
    # Results take keywords only, and come from the package: users do not call their constructors.
    is_result = dataclasses.is_dataclass(thing) and all(f.kw_only for f in dataclasses.fields(thing))
    is_result &= not issubclass(thing, sr.Model)
    head = name if is_result else name + signature(thing)
    return entry("class", head, "\n\n".join([*text, *members(thing, bases)]))


def part_of(thing):
    path = thing.__module__.removeprefix("srel_nb.")
    return next((part for part, beginnings in PARTS.items() if path.startswith(beginnings)), None)


def names_in(part):
    """In order of the alphabet, but functions first where they are the way in, and else last."""
    names = [name for name, thing in PUBLIC.items() if part_of(thing) == part]
    comes_last = inspect.isclass if part in ("release", "data") else inspect.isfunction
    return sorted(names, key=lambda name: (comes_last(PUBLIC[name]), name.lower()))


def index():
    if unplaced := PUBLIC.keys() - {name for part in PARTS for name in names_in(part)}:
        raise ValueError(f"The API reference has no page for {sorted(unplaced)}.")
    lines = []
    for part in PARTS:
        title = (
            (Path(__file__).parents[1] / "api" / f"{part}.md").read_text(encoding="utf-8").partition("\n")[0]
        )
        lines += ["", f"#{title}", "", "| Name | What it is |", "|---|---|"]
        for name in names_in(part):
            opening = re.split(r"(?<=[.?]) (?=[A-Z`])|\n", inspect.getdoc(PUBLIC[name]))[0]
            lines.append(f"| {{py:obj}}`{name}` | {table_cell(opening)} |")
    return "\n".join(lines)


def expand(app, name, source):
    def entries(match):
        app.env.note_reread()
        part = match[1]
        body = index() if part == "index" else "\n".join(describe(n, PUBLIC[n]) for n in names_in(part))
        return "```{py:currentmodule} srel_nb\n```\n\n" + body

    source[0] = re.sub(r"^<!-- public names: (\w+) -->$", entries, source[0], flags=re.MULTILINE)


def setup(app):
    app.connect("source-read", expand)
