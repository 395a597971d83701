"""The kinds of group, a file for each."""

from relcalc.model.groups.choice import Choice
from relcalc.model.groups.cold_spare import ColdSpare
from relcalc.model.groups.dynamic_tree import DynamicTree
from relcalc.model.groups.negation import Negation
from relcalc.model.groups.network import Network
from relcalc.model.groups.phases import Phases
from relcalc.model.groups.priority import Priority
from relcalc.model.groups.priority_standby import PriorityStandby
from relcalc.model.groups.series_parallel import SeriesParallel
from relcalc.model.groups.standby import Standby
from relcalc.model.groups.voting import Voting
from relcalc.model.node import Group, Member

__all__ = [
    "Choice",
    "ColdSpare",
    "DynamicTree",
    "Group",
    "Member",
    "Negation",
    "Network",
    "Phases",
    "Priority",
    "PriorityStandby",
    "SeriesParallel",
    "Standby",
    "Voting",
]
