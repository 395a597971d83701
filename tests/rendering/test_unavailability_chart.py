"""The curve of unavailability, and the stretch of time that it is drawn over."""

import math

from support import close, model

from relcalc.analyses.availability_curves import availability_overlay
from relcalc.analyses.report import report
from relcalc.analyses.summary import Question
from relcalc.evaluator.walk import Evaluator
from relcalc.rendering.plots.charts import unavailability_chart
from relcalc.rendering.report.page import page

UNIT = "system: {exponential: {mean: 1e5}, repair: {exponential: {mean: 2}}}"
PLAIN = "system: {exponential: {mean: 1e5}}"


def overlaid(*texts, until=None):
    return availability_overlay([(model(text), Evaluator()) for text in texts], until)


def test_it_ends_soon_after_it_has_settled_in_the_first_models_unit():
    hours, days = overlaid(f"time_unit: hours\n{UNIT}", f"time_unit: days\n{UNIT}")
    assert 5 * 48 < hours.span.end < 12 * 48
    for curves, size in ((hours, 1), (days, 24)):
        for point in curves.points[1::40]:
            assert point.unavailability == close(1e-5 / 0.50001 * -math.expm1(-0.50001 * point.time / size), 1e-12)


def test_a_jump_has_a_point_on_either_side():
    (curves,) = overlaid("system: {fixed: {time: 3}, repair: {fixed: {time: 1}}}", until=10)
    for time, sides in ((3, (0, 1)), (4, (1, 0))):
        near = [point.unavailability for point in curves.points if abs(point.time - time) < 1e-6]
        assert (near[0], near[-1]) == sides


def test_only_a_system_with_repair_gets_the_chart():
    assert unavailability_chart(overlaid(PLAIN)) is None
    both = overlaid(PLAIN, UNIT)
    assert [len(unavailability_chart(both).line(curves)) for curves in both] == [0, 1]
    pages = [page(report(model(text), {}, Question(), Evaluator())) for text in (PLAIN, UNIT)]
    assert ["Availability over time" in each for each in pages] == [False, True]
