"""Choosing, for each node, how its members' importance is found."""

from dataclasses import replace

from relcalc import limits
from relcalc.analyses.importance import rules
from relcalc.analyses.importance.replacement import with_site_set
from relcalc.analyses.importance.sites import Site, Sites, can_open
from relcalc.analyses.importance.sources import Source
from relcalc.analyses.importance.steps import Delayed, Replaced, Static, Step, Variant, Views, Whole
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.transforms.hazard_share import hazard_share
from relcalc.model.groups import Choice, Voting
from relcalc.model.node import Node
from relcalc.structure.bdd.decomposition import Decomposition, decompose
from relcalc.structure.gates import Role

NOISE = "the differences that importance needs would be lost in a simulation's noise"

_FEW_KINDS = 16  # of member: past this, one diagram is quicker than one voting group for each
_FOLDED = 200  # parts of one group that each need a diagram of their own


class Plan:
    """`step` is the root's. `whole` says, for each group that has one row for all it holds, why."""

    def __init__(self, system: Node, source: Source) -> None:
        self.sites = Sites(system)
        self.solution = source.solve(self.sites.root.node)
        self.whole: dict[Site, str] = {}
        self.breaks = set(self.solution.answer.breaks)
        self.size = 0  # rows of values that a pass holds
        self._source = source
        self._reached: set[Site] = set()
        self._causes: dict[Site, tuple[Site, Site]] = {}
        self.step = self._step(self.sites.root.node)

    def rows(self) -> list[Site]:
        return [row for site in self.sites.root.rows(self.whole) for row in self._causes.get(site, [site])]

    def _step(self, node: Node) -> Step:
        self.size += 1
        site, solution = self.sites.of(node), self._source.solve(node)
        if site in self._reached:
            return Whole(solution.answer)
        if site:
            self._reached.add(site)
        if solution.backend == "montecarlo" and site in (None, self.sites.root):
            raise UnsolvableError(
                f"{node.label} can only be simulated, and {NOISE}",
                node.place,
                "`relcalc evaluate --method exact` says what stands in the way",
            )
        if site and isinstance(node.body, Voting) and 0 < node.body.beta < 1 and self._source.splits_common_cause(node):
            return self._installed(node, self._common_cause(site))
        if not can_open(node):
            self.breaks.update(solution.answer.breaks)
            return Whole(solution.answer, site)
        if self._source.separates(node):
            return self._installed(node, self._static(node))
        if site is None:
            raise UnsolvableError(f"the parts of {node.label} cannot be ranked apart", node.place)
        try:
            return Replaced(solution.answer, self._variants(site))
        except UnsolvableError as refusal:
            self.whole[site] = refusal.problem.message
            return Whole(solution.answer, site)

    def _installed(self, node: Node, step: Step) -> Step:
        if not node.installed_at:
            return step
        return Delayed(step, node.installed_at, self._source.lifetime(replace(node, installed_at=0.0)))

    def _common_cause(self, site: Site) -> Step:
        group = site.node.body
        assert isinstance(group, Voting)
        shock, alone = self._causes[site] = site.causes()
        life = self._source.lifetime(alone.node)
        members = Static(_voting_rule(group.k, [group.n]), [Whole(hazard_share(life, 1 - group.beta), alone)])
        return Static(rules.SeriesRule([1, 1]), [Whole(hazard_share(life, group.beta), shock), members])

    def _static(self, node: Node) -> Step:
        rule = None if node.has_repeated_events else _closed_form(node)
        if rule:
            return Static(rule, [self._step(member) for member, _ in node.members])
        first = decompose(node, tracing=True)
        views = [self._view(node, first)]
        folded = [part for part in first.folded if self.sites.of(part) not in self._reached]
        if len(folded) > _FOLDED:
            raise UnsolvableError(
                f"{node.label} is too large to rank: it has more than the limit of {_FOLDED} unlike members "
                "for a group of its size",
                node.place,
                "give identical members as one entry with a count",
            )
        views += [self._view(node, decompose(node, tracing=True, tracked=part)) for part in folded]
        return Views(views)

    def _view(self, node: Node, decomposition: Decomposition) -> Step:
        diagram, variables, _ = decomposition
        if not variables:
            return Whole(self._source.lifetime(replace(node, installed_at=0.0)))
        self.size += len(variables) + diagram.size // 20
        members = [
            self._step(each.node) if each.role in (Role.PART, Role.TRACKED) else Whole(self._source.lifetime(each.node))
            for each in variables
        ]
        return Static(rules.DiagramRule(diagram), members)

    def _variants(self, group: Site) -> list[Variant]:
        solution = self._source.solve(group.node)
        if solution.answer.statistical or solution.approximate:
            raise UnsolvableError("it is not solved exactly")
        sites = list(group.rows())
        if len(sites) > limits.IMPORTANCE_REPLACEMENTS:
            raise UnsolvableError(f"it has more than the limit of {limits.IMPORTANCE_REPLACEMENTS} unlike components")
        variants = []
        for site in sites:
            changed = (with_site_set(group, site, perfect=end) for end in (True, False))
            perfect, failed = (self._source.calculated(each, like=solution) for each in changed)
            self.breaks.update(perfect.breaks)
            variants.append(Variant(site, perfect, failed))
        self.size += 4 * len(sites)
        return variants


def _closed_form(node: Node) -> rules.Rule | None:
    body, copies = node.body, [copies for _, copies in node.members]
    if isinstance(body, Choice):
        return rules.ChoiceRule(body.weights)
    if isinstance(body, Voting) and (body.k in (1, body.n) or len(copies) <= _FEW_KINDS):
        return _voting_rule(body.k, copies)
    return None


def _voting_rule(k: int, copies: list[int]) -> rules.Rule:
    if k == sum(copies):
        return rules.SeriesRule(copies)
    return rules.ParallelRule(copies) if k == 1 else rules.FewKindsRule(k, copies)
