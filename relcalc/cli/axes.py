"""From the `--vary` options to the values of each parameter."""

import re
from collections.abc import Mapping, Sequence

import click

from relcalc.cli import console
from relcalc.cli.asked import numbers, split
from relcalc.errors import InputError, Problem
from relcalc.formats.hints import did_you_mean, listed
from relcalc.formats.quantities import options
from relcalc.formats.template import Template
from relcalc.model.system import Model


def read_axes(
    varied: Sequence[tuple[str, str]], settings: Mapping[str, str], template: Template
) -> tuple[Model, dict[str, tuple[float, ...]]]:
    """A valid model, which gives the options their units and parameters, and the values of each axis."""
    ends = {name: [end for item in split([text]) for end in item.split(":")[:2]] for name, text in varied}
    firsts, lasts = ({name: texts[place] for name, texts in ends.items()} for place in (0, -1))
    # --set k=5 may be wrong for the file's own n, and right for the n of --vary.
    base = _first_valid(template, [settings, {**settings, **lasts}, {**settings, **firsts}])
    for name, text in varied:
        _check(name, text, [name for name, _ in varied], settings, template)
    axes = {name: numbers(f"--vary {name}=", [text], lambda item: options.number(item, base)) for name, text in varied}
    unit_warnings = _check_units(template, {**settings, **firsts}, base)
    for name, texts in ends.items():
        by_unit = {_unit(text): text for text in texts if _unit(text) != _unit(texts[0])}
        for text in by_unit.values():
            unit_warnings += _check_units(template, {**settings, **firsts, name: text}, base)
    console.warn(dict.fromkeys(unit_warnings))
    return base, axes


def _first_valid(template: Template, candidates: Sequence[Mapping[str, str]]) -> Model:
    errors = []
    for overrides in candidates:
        try:
            return template.build(overrides)
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _check(name: str, text: str, names: list[str], settings: Mapping[str, str], template: Template) -> None:
    if name not in (known := template.parameters):
        otherwise = f"it has {listed(known)}" if known else f"declare it under 'parameters', and use it as ${name}"
        hint = did_you_mean(name, known) or otherwise
        raise InputError([Problem(f"cannot vary '{name}': the model has no such parameter", hint=hint)])
    if names.count(name) > 1:
        raise click.UsageError(f"--vary names {name} twice. Give all its values at once, with commas between.")
    if name in settings:
        raise click.UsageError(f"--set and --vary both give {name}.")
    if others := [other for other in re.findall(r"\$\{?(\w+)", text) if other in names and other != name]:
        raise click.UsageError(f"The values of {name} cannot depend on {others[0]}, which also varies.")


def _unit(text: str) -> str:
    """What is left of a value without its numbers."""
    return re.sub(r"[\d.]+([eE][-+]?\d+)?|[\s-]", "", text)


def _check_units(template: Template, overrides: Mapping[str, str], base: Model) -> list[str]:
    """Points are set as bare numbers, so the reader sees a rate given for a time only here, in the text.

    Returns its warnings about units.
    """
    try:
        warnings = template.build({name: text for name, text in overrides.items() if "$" not in text}).warnings
    except InputError as error:
        if in_options := [problem for problem in error.problems if problem.place is None]:
            raise InputError(in_options) from None
        return []
    return [warning for warning in warnings if warning not in base.warnings and "no unit" in warning]
