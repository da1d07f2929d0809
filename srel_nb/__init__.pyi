# The public names. `__init__.py` reads this file, and imports each name when it is first used.
from .assessment._ranking import Ranked
from .core.chains import ChainWarning, Evidence
from .core.checks import Check
from .core.count_forecast import CountForecast, PoissonMixture
from .core.estimate import Estimate
from .core.forecast import ExponentialMixture, Forecast, HazardForecast, Mixture, ParetoMixture
from .core.futures import Futures
from .core.model import Fit, LikelihoodFit, Model
from .core.prequential import Scores, compare_models, prequential
from .core.ranges import Between
from .core.sensitivity import Sensitivity
from .data.datasets import dataset_names, example_export, load_dataset
from .data.encounters import Encounters
from .data.errors import DataError
from .data.records import FailureCounts, FailureTimes
from .data.reviews import ReviewTable
from .data.runs import RunLengths
from .models.bayesian_hmm.filtered import FilteredHMM, FilteredHMMFit
from .models.bayesian_hmm.fit import BayesianHMMFit
from .models.bayesian_hmm.model import BayesianHMM
from .models.covariates.budget import EffortPlan
from .models.covariates.fit import CovariateFit
from .models.covariates.model import CovariateNHPP
from .models.drifting_rate.model import DriftingRate, DriftingRateFit
from .models.ensemble.fit import EnsembleFit
from .models.ensemble.model import Ensemble
from .models.growth.fault_by_fault import GapFit, JelinskiMoranda, MorandaGeometric, SchickWolverton
from .models.growth.fitting import GrowthFit
from .models.growth.littlewood_verrall import LittlewoodVerrall
from .models.growth.nhpp import (
    NHPP,
    DelayedSShaped,
    GoelOkumoto,
    InflectionSShaped,
    MusaOkumoto,
    PowerLaw,
    Schneidewind,
    Weibull,
)
from .models.growth.phase_type import PhaseType
from .models.growth.poisson_process import ChiSquare, NHPPFit
from .models.hidden_markov_em.fit import HiddenMarkovFit
from .models.hidden_markov_em.model import HiddenMarkovChain, HiddenMarkovMoranda
from .models.imprecise_runs._discrete_jm import DiscreteJelinskiMoranda
from .models.imprecise_runs._run_forecast import Bounds, RunDistribution, RunForecast
from .models.imprecise_runs.model import ImpreciseRuns, ImpreciseRunsFit
from .models.recapture.fit import RecaptureFit
from .models.recapture.model import OverdispersionWarning, Recapture, simulate_reencounters
from .models.recapture.reviews import ReviewRecapture, ReviewRecaptureFit
from .models.self_exciting.birth_death import bug_count_pmf, simulate_two_rate
from .models.self_exciting.fit import SelfExcitingFit
from .models.self_exciting.model import SelfExciting
from .models.self_exciting.proportional import Proportional, ProportionalFit
from .models.systems.crow_amsaa import CramerVonMises, CrowAMSAA, CrowAMSAAFit
from .models.systems.fleet import MeanCumulative, PooledTrend, mean_cumulative, pooled_trend_test
from .papers.imprecise_runs import imprecise_loglik
from .reading.reader import read_failures
from .reading.systems import read_systems
from .release.backlog import Backlog, Wait
from .release.breakdown import Breakdown, Group
from .release.decisions import Outlook, ReleasePlan
from .release.demonstration import Demonstration
from .release.diagnostics import log_likelihood_ratio, plot_calibration, predictive_sum_of_squares, y_values
from .release.readiness import Readiness
from .release.since import Changes
from .release.trend import Trend, laplace_test, running_mean
from .release.verdict import Verdict
from .report.assessment import Assessment, assess
from .report.comparison import Comparison, compare
from .report.explore import explore
from .report.portfolio import assess_many
from .report.suite import SuiteAssessment, assess_tests

__version__: str

__all__ = [
    "NHPP",
    "Assessment",
    "Backlog",
    "BayesianHMM",
    "BayesianHMMFit",
    "Between",
    "Bounds",
    "Breakdown",
    "ChainWarning",
    "Changes",
    "Check",
    "ChiSquare",
    "Comparison",
    "CountForecast",
    "CovariateFit",
    "CovariateNHPP",
    "CramerVonMises",
    "CrowAMSAA",
    "CrowAMSAAFit",
    "DataError",
    "DelayedSShaped",
    "Demonstration",
    "DiscreteJelinskiMoranda",
    "DriftingRate",
    "DriftingRateFit",
    "EffortPlan",
    "Encounters",
    "Ensemble",
    "EnsembleFit",
    "Estimate",
    "Evidence",
    "ExponentialMixture",
    "FailureCounts",
    "FailureTimes",
    "FilteredHMM",
    "FilteredHMMFit",
    "Fit",
    "Forecast",
    "Futures",
    "GapFit",
    "GoelOkumoto",
    "Group",
    "GrowthFit",
    "HazardForecast",
    "HiddenMarkovChain",
    "HiddenMarkovFit",
    "HiddenMarkovMoranda",
    "ImpreciseRuns",
    "ImpreciseRunsFit",
    "InflectionSShaped",
    "JelinskiMoranda",
    "LikelihoodFit",
    "LittlewoodVerrall",
    "MeanCumulative",
    "Mixture",
    "Model",
    "MorandaGeometric",
    "MusaOkumoto",
    "NHPPFit",
    "Outlook",
    "OverdispersionWarning",
    "ParetoMixture",
    "PhaseType",
    "PoissonMixture",
    "PooledTrend",
    "PowerLaw",
    "Proportional",
    "ProportionalFit",
    "Ranked",
    "Readiness",
    "Recapture",
    "RecaptureFit",
    "ReleasePlan",
    "ReviewRecapture",
    "ReviewRecaptureFit",
    "ReviewTable",
    "RunDistribution",
    "RunForecast",
    "RunLengths",
    "SchickWolverton",
    "Schneidewind",
    "Scores",
    "SelfExciting",
    "SelfExcitingFit",
    "Sensitivity",
    "SuiteAssessment",
    "Trend",
    "Verdict",
    "Wait",
    "Weibull",
    "assess",
    "assess_many",
    "assess_tests",
    "bug_count_pmf",
    "compare",
    "compare_models",
    "dataset_names",
    "example_export",
    "explore",
    "imprecise_loglik",
    "laplace_test",
    "load_dataset",
    "log_likelihood_ratio",
    "mean_cumulative",
    "plot_calibration",
    "pooled_trend_test",
    "predictive_sum_of_squares",
    "prequential",
    "read_failures",
    "read_systems",
    "running_mean",
    "simulate_reencounters",
    "simulate_two_rate",
    "y_values",
]
