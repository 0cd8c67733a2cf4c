import pytest
from linkwright import Progress
from linkwright.report.history import history_chart
from linkwright.report.rendering import share
from linkwright.support.text import rounded_down


def chart(result, events, seconds=10):
    result.history = [Progress(time, "search", cost, bound) for time, cost, bound in events]
    result.seconds, (_, result.cost, result.lower_bound) = seconds, events[-1]
    return history_chart(result)


def test_lines_step_at_the_height_of_their_values(square_design):
    drawn = chart(square_design, [(2, None, 0), (4, 150, 90), (8, 120, 100)])
    x, y = ({text: at for at, text in ticks} for ticks in (drawn.time_ticks, drawn.value_ticks))
    assert drawn.cost[1:] == [(x["8"], drawn.cost[0][1]), (x["8"], y["120"]), *2 * [(x["10"], y["120"])]]
    assert drawn.bound[0] == (x["4"], drawn.bottom), "a bound below the chart is not drawn"
    assert drawn.bound[-1] == (x["10"], y["100"])


@pytest.mark.parametrize("scale", [1e-9, 1, 1e15])
@pytest.mark.parametrize("seconds", [0, 0.003, 500])
@pytest.mark.parametrize(
    "events", [[(0, 5, 5)], [(0, None, 0), (0.001, None, 3)], [(0, 9, 0), (0.002, 7, 7)]]
)
def test_any_run_fits_the_chart(square_design, events, seconds, scale):
    drawn = chart(
        square_design, [(t, cost and cost * scale, bound * scale) for t, cost, bound in events], seconds
    )
    assert all(drawn.left <= x <= drawn.right and 0 <= y <= drawn.bottom for x, y in drawn.cost + drawn.bound)
    assert len({text for _, text in drawn.value_ticks}) == len(drawn.value_ticks) > 1


def test_without_a_history_there_is_no_chart(square_design):
    assert history_chart(square_design) is None


def test_rounding_never_overstates():
    assert rounded_down(99999.9999) == "99,999.9"
    assert [share(fill) for fill in (0, 0.001, 0.5, 0.999, 1)] == ["0%", "<1%", "50%", ">99%", "100%"]
