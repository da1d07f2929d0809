"""Module paths of earlier releases, from which programs may still import the public names."""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from types import ModuleType
from typing import Any

FOLDERS = ("core", "data", "growth", "papers", "release")
MOVED = {
    "core.chi_square": "ChiSquare",
    "data.example": "example_export",
    "data.reading": "read_failures",
    "growth.birth_death": "bug_count_pmf",
    "growth.fault_by_fault": "GapFit JelinskiMoranda MorandaGeometric",
    "growth.fitting": "GrowthFit",
    "growth.littlewood_verrall": "LittlewoodVerrall",
    "growth.nhpp": "NHPP DelayedSShaped GoelOkumoto InflectionSShaped MusaOkumoto PowerLaw Weibull",
    "growth.poisson_process": "NHPPFit",
    "growth.proportional": "Proportional ProportionalFit",
    "growth.two_rate": "simulate_two_rate",
    "models.growth.chi_square": "ChiSquare",
    "models.growth.schick_wolverton": "SchickWolverton",
    "models.growth.schneidewind": "Schneidewind",
    "models.imprecise_runs.fit": "ImpreciseRunsFit",
    "models.self_exciting.two_rate": "simulate_two_rate",
    "models.systems.crow_statistics": "CramerVonMises",
    "models.systems.mean_cumulative": "MeanCumulative mean_cumulative",
    "papers.bayesian_hmm": "BayesianHMM BayesianHMMFit FilteredHMM FilteredHMMFit",
    "papers.hidden_markov_em": "HiddenMarkovChain HiddenMarkovFit HiddenMarkovMoranda",
    "papers.imprecise_runs": "ImpreciseRuns ImpreciseRunsFit",
    "papers.recapture": "OverdispersionWarning Recapture RecaptureFit simulate_reencounters",
    "papers.self_exciting": "SelfExciting SelfExcitingFit",
    "release.assessment": "Assessment assess explore",
    "release.decisions": "Estimate",
    "release.drifting_rate": "DriftingRate DriftingRateFit",
    "release.ensemble": "Ensemble EnsembleFit",
    "release.portfolio": "assess_many",
    "release.ranking": "Ranked",
}
_NAMES = {f"srel_nb.{path}": MOVED.get(path, "").split() for path in (*FOLDERS, *MOVED)}


def attribute(path: str, name: str) -> Any:
    """A name that has moved from the module at `path`, or a module in the folder there."""
    if name in _NAMES.get(path, ()):
        return getattr(sys.modules["srel_nb"], name)
    if "__path__" in vars(sys.modules[path]) and not name.startswith("_") and find_spec(f"{path}.{name}"):
        return import_module(f"{path}.{name}")
    raise AttributeError(f"module {path!r} has no attribute {name!r}")


class _OldModule(SourceFileLoader):
    """Loads what is left of a module, if anything, and lets it look up the rest when asked."""

    def exec_module(self, module: ModuleType) -> None:
        if self.path:
            super().exec_module(module)
        names = [*vars(module).get("__all__", ()), *_NAMES[self.name]]
        vars(module).update(__getattr__=partial(attribute, self.name), __all__=names)


class _OldPaths:
    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        if name not in _NAMES:
            return None
        spec = PathFinder.find_spec(name, path)
        # A folder that holds only an earlier version's bytecode is found too, but has no origin.
        if spec is None or spec.origin is None:
            spec = ModuleSpec(name, None, is_package=name.count(".") == 1)
        spec.loader = _OldModule(name, spec.origin or "")
        return spec


def install() -> None:
    """Let the old paths be imported. Nothing is loaded until one is."""
    sys.meta_path.insert(0, _OldPaths())
