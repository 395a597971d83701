"""Random dynamic fault trees, and their lives by a plain enumeration of every order of failures.

It follows the rules as Storm states them, on names and sets, and shares nothing with relcalc.
"""

import math
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np


class Tree(NamedTuple):
    events: dict  # name -> (rate, dormancy, chance of being failed from the start)
    gates: dict  # name -> (kind, inputs), inputs first; the kind of a vote is its threshold. The last is the top.
    dependencies: list  # (probability, trigger, dependents)
    restrictions: list  # ("seq" or "mutex", inputs)

    def galileo(self):
        def names(inputs):
            return " ".join(f'"{name}"' for name in inputs)

        lines = [f'toplevel "{list(self.gates)[-1]}"']
        for name, (kind, inputs) in self.gates.items():
            lines.append(f'"{name}" {kind if isinstance(kind, str) else f"{kind}of{len(inputs)}"} {names(inputs)}')
        for at, (p, trigger, dependents) in enumerate(self.dependencies):
            lines.append(f'"D{at}" {"fdep" if p == 1 else f"pdep={p}"} {names([trigger, *dependents])}')
        lines += [f'"R{at}" {kind} {names(inputs)}' for at, (kind, inputs) in enumerate(self.restrictions)]
        for name, (rate, dormancy, chance) in self.events.items():
            lines.append(f'"{name}" {f"prob={chance}" if chance else f"lambda={rate}"} dorm={dormancy}')
        return "".join(f"{line};\n" for line in lines)


def random_tree(chance, *, strict=True):
    """Spare modules are apart from each other and from the top, but all else may be shared."""
    events, gates, pool = {}, {}, []
    rates = chance.choice([[1], [0.5, 1, 2, 3]])  # like rates make symmetric parts
    dormancies = chance.choice([[0], [0.5], [0, 0.5, 1]])

    def event():
        name, luck = f"E{len(events)}", chance.random()
        events[name] = (0 if luck < 0.17 else chance.choice(rates), chance.choice(dormancies), 0.25 * (luck < 0.09))
        return name

    def gate(kind, inputs):
        gates[f"G{len(gates)}"] = kind, inputs
        return f"G{len(gates) - 1}"

    def part(depth, near):
        """`near` lists what this module has already, and may use again."""
        if near and chance.random() < 0.2:
            return chance.choice(near)
        if not depth or (depth < 3 and (len(events) > 4 or chance.random() < 0.2)):
            near.append(event())
        elif chance.random() < 0.35:
            inputs = [part(depth - 1, [])]
            for _ in range(chance.randint(1, 2)):
                if not pool or chance.random() < 0.5:
                    pool.append(spare := part(depth - 1, []))
                else:
                    spare = chance.choice(pool)
                inputs += [spare] * (spare not in inputs)
            near.append(gate("wsp", inputs))
        else:
            inputs = list(dict.fromkeys(part(depth - 1, near) for _ in range(chance.randint(2, 3))))
            kinds = [1, 1, len(inputs), len(inputs), min(2, len(inputs)), "pand", "por"]
            near.append(gate(chance.choice(kinds + ["pand-excl", "por-excl"] * strict), inputs))
        return near[-1]

    if chance.random() < 0.5:  # something beside the tree, which can be a trigger or claim its spares
        part(chance.choice([0, 1, 1]), [])
    part(3, [])
    names = [*events, *gates]
    dependencies, restrictions = [], []
    for _ in range(chance.choice([0, 0, 1, 2, 3])):
        trigger = chance.choice(names[:-1])
        if others := [name for name in events if name != trigger]:
            dependents = chance.sample(others, min(len(others), chance.randint(1, 2)))
            dependencies.append((chance.choice([1, 1, 0.25]), trigger, dependents))
    for _ in range(chance.choice([0, 0, 1, 2])):
        restrictions.append((chance.choice(["seq", "seq", "mutex"]), chance.sample(names, 2)))
    return Tree(events, gates, dependencies, restrictions)


class State(NamedTuple):
    failed: frozenset
    safe: frozenset  # priority gates whose order is broken
    claims: frozenset  # (gate, input), for all that it has ever used
    started: frozenset
    doomed: frozenset
    tossed: frozenset


class Enumeration:
    def __init__(self, tree):
        self.tree, self.top = tree, list(tree.gates)[-1]
        self.spare_gates = {name: inputs for name, (kind, inputs) in tree.gates.items() if kind == "wsp"}
        self.module = {
            part: spare for inputs in self.spare_gates.values() for spare in inputs for part in self._parts(spare)
        }
        self.coins = [*tree.dependencies, *((q, None, [name]) for name, (_, _, q) in tree.events.items() if q)]
        none, claims = frozenset(), frozenset((name, inputs[0]) for name, inputs in self.spare_gates.items())
        self.start = self._after(State(none, none, claims, none, none, none), None)
        self.steps, self.transform = cache(self._steps), cache(self._transform)

    def _parts(self, name):
        kind, inputs = self.tree.gates.get(name, ("wsp", []))
        return [name] if kind == "wsp" else [name, *(part for each in inputs for part in self._parts(each))]

    def _after(self, state, event):
        """None if a restriction forbids the event's failure."""
        failed, safe, claims, started = ({*each} for each in state[:4])
        failed |= {event} - {None}
        for name, (kind, inputs) in self.tree.gates.items():
            down = [each in failed for each in inputs]
            if name in failed or name in safe:
                continue
            if kind == "wsp":
                used = max(at for at, each in enumerate(inputs) if (name, each) in claims)
                taken = failed | {each for _, each in claims}
                free = [(name, each) for each in inputs[used + 1 :] if each not in taken]
                claims.update(free[:1] * down[used])
                fails, broken = down[used] and not free, False
            elif kind in ("pand", "pand-excl"):
                earlier = failed if kind == "pand" else state.failed
                fails, broken = all(down), any(b in failed and a not in earlier for a, b in pairwise(inputs))
            elif kind in ("por", "por-excl"):
                fails, broken = down[0], any(down[1:]) and not (kind == "por" and down[0])
            else:
                fails, broken = sum(down) >= kind, False
            if broken or fails:
                (safe if broken else failed).add(name)
        for kind, (a, b) in self.tree.restrictions:
            if b in failed and (a in failed) == (kind == "mutex"):
                return None
        for _ in self.spare_gates:
            for name, inputs in self.spare_gates.items():
                if name not in failed and self._runs(name, started):
                    started.add([each for each in inputs if (name, each) in claims][-1])
        return State(*map(frozenset, (failed, safe, claims, started, state.doomed - failed)), state.tossed)

    def _runs(self, name, started):
        return name not in self.module or self.module[name] in started

    def _steps(self, state):
        """ "draw", "choice" or "rates", with pairs of a weight and the next state."""
        for at, (p, trigger, dependents) in enumerate(self.coins):
            if at not in state.tossed and (trigger is None or trigger in state.failed):
                missed = state._replace(tossed=state.tossed | {at})
                hit = missed._replace(doomed=(state.doomed | {*dependents}) - state.failed)
                return "draw", [(p, hit), *[(1 - p, missed)] * (p < 1)]
        if choices := [(1, after) for event in sorted(state.doomed) if (after := self._after(state, event))]:
            return "choice", choices
        rates = {
            name: rate * (1 if self._runs(name, state.started) else dormancy)
            for name, (rate, dormancy, _) in self.tree.events.items()
            if name not in state.failed
        }
        return "rates", [(rate, after) for name, rate in rates.items() if rate and (after := self._after(state, name))]

    def _transform(self, state, s, pick):
        """E[exp(-sT)], or the mean of T if s is None, when `pick` (min or max) settles each open order."""
        if self.top in state.failed:
            return 0.0 if s is None else 1.0
        kind, steps = self.steps(state)
        values = [weight * self.transform(after, s, pick) for weight, after in steps]
        if kind != "rates":
            return pick(values) if kind == "choice" else sum(values)
        total = sum(weight for weight, _ in steps)
        if s is None:
            return (1 + sum(values)) / total if steps else math.inf
        return sum(values) / (total + s)

    def means(self):
        return tuple(self.transform(self.start, None, pick) for pick in (min, max))

    def order_matters(self):
        return any(
            self.transform(self.start, s, max) > self.transform(self.start, s, min) * (1 + 1e-9) for s in (0.1, 3)
        )

    def failure(self, time):
        """F(time), when failures at one instant come in the order of their names."""

        @cache
        def settled(state):
            kind, steps = (None, []) if self.top in state.failed else self.steps(state)
            if kind not in ("draw", "choice"):
                return [(1.0, state if kind else None)]
            return [(p * q, end) for p, after in steps[: 1 if kind == "choice" else 2] for q, end in settled(after)]

        numbers, moves = {None: 0}, []
        queue = [state for _, state in settled(self.start)]
        for state in queue:
            if state not in numbers:
                numbers[state] = len(numbers)
                new = [(state, end, rate * p) for rate, after in self.steps(state)[1] for p, end in settled(after)]
                moves += new
                queue += [end for _, end, _ in new]
        source, target = (np.array([numbers[move[side]] for move in moves], dtype=int) for side in (0, 1))
        rates, size = np.array([move[2] for move in moves]), len(numbers)
        term, leaving = np.zeros(size), np.bincount(source, rates, size)
        for p, state in settled(self.start):
            term[numbers[state]] += p
        fastest, total = leaving.max() + 1, 0.0
        for jumps in range(1, 200):  # uniformisation
            total += term[0]
            term = (term * (fastest - leaving) + np.bincount(target, term[source] * rates, size)) * time / jumps
        return total * math.exp(-fastest * time)
