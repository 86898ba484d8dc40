import numpy as np
import pytest

VOLTS = [0.5, -0.25, 0.75, 0.125] * 5
TIMES = -2e-6 + 1e-6 * np.arange(20)
BESIDE = ["Record Length,2.0e+01", "Sample Interval,1e-06", ",", "Source,CH1", "Vertical Units,V"]


def lines(form):
    sides = [*BESIDE, *[","] * 15]
    return "".join(
        form.format(n=n, t=f"{TIMES[n]:.3e}", v=v, side=sides[n]) + "\n"
        for n, v in enumerate(VOLTS)
    )


@pytest.mark.parametrize(
    "text",
    [
        "X,CH1,Start,Increment,\nSequence,Volt,-2e-06,1e-06,\n" + lines("{n},{v},"),
        "Time(s),CH1,t0 = -2e-06s, tInc = 1e-06,\n" + lines(",{v},,"),
        "Bench 2\n\n" + lines("{side},,  {t},  {v},"),
        "Sample Rate: 1 MSa/s\nStart time (µs): -2\n\nCH1,CH2\n" + lines("{v},0"),
        "X0\t-2,0E-6\t-2,0E-6\nDelta_X\t1,0E-6\t1,0E-6\n\nCH1\tCH2\n" + lines("{v}\t0"),
        "Model,MSO\nSample Interval,5e-06,\nLabel,,\nTime,CH1\n" + lines("{t},{v}"),
        "LECROY,1,Waveform\nSegment,TrigTime,Since\n#1,28-Dec-2020,0\nTime,CH1\n"
        + lines("{t},{v}"),
    ],
)
def test_a_trace_has_its_times(files, text):
    table = files.read(text).data
    assert table.names[:2] == ("Time", "CH1")
    np.testing.assert_allclose(table["Time"], TIMES, atol=1e-15)
    assert table["CH1"].tolist() == VOLTS


def test_start_and_increment_are_no_columns(files, cases):
    table = files.read(cases / "files/scope_start_increment.csv").data
    named = [(each.name, each.unit) for each in table.columns]
    assert named == [("Time", "s"), ("CH1", "Volt"), ("X", "Sequence")]
    np.testing.assert_allclose(table["Time"], -2e-4 + 5e-6 * np.arange(40), atol=1e-15)


def test_a_lone_column_gets_times_unless_it_holds_several_channels(files):
    one = files.columns("Sample Interval (ms),2\nUnit,V\n" + lines("{v}"))
    assert (one["Time"][:2], one["Column 1"]) == ([0, 0.002], VOLTS)
    assert list(files.columns("Sampling Rate:\t10\t10\tHz\n" + lines("{v}"))) == ["Column 1"]
