"""A model whose parameters can still be set."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from relcalc.errors import InputError, Problem
from relcalc.formats.hints import did_you_mean, listed
from relcalc.formats.series import SeriesOutline
from relcalc.model.system import Model

Overrides = Mapping[str, float | str]


class Template(ABC):
    """One document of an input file. It can be pickled, so that workers can build its models."""

    @property
    @abstractmethod
    def parameters(self) -> tuple[str, ...]:
        """The names that `build` can set."""

    @abstractmethod
    def build(self, overrides: Overrides | None = None) -> Model:
        """The model, or an InputError with all that is wrong. A text override may hold units and arithmetic."""

    def logic(self, overrides: Overrides | None = None) -> Model:
        """As `build`, for cut sets alone. A format may then leave out the probabilities."""
        return self.build(overrides)

    def outline(self, settings: Overrides) -> SeriesOutline | None:
        """The members of a valid model's top series, where the format can tell what each depends on."""
        return None


@dataclass(frozen=True)
class FixedTemplate(Template):
    """A finished model with nothing to set."""

    model: Model

    @property
    def parameters(self) -> tuple[str, ...]:
        return ()

    def build(self, overrides: Overrides | None = None) -> Model:
        if overrides:
            raise InputError(unknown_parameters(overrides, (), self.model.file))
        return self.model


def unknown_parameters(names: Iterable[str], known: Collection[str], file: str) -> list[Problem]:
    """A problem for each of `names` that the file does not declare."""
    otherwise = f"it has {listed(known)}" if known else "it has no parameters"
    return [
        Problem(f"cannot set '{name}': {file} has no such parameter", hint=did_you_mean(name, known) or otherwise)
        for name in names
        if name not in known
    ]
