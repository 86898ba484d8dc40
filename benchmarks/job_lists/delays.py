"""Delays: rooms, microphones and oscilloscope exports."""

import numpy as np
import soundfile

from benchmarks.job import Job, near, public
from tests.engine.delays.literal import delayed, mixed
from tests.engine.delays.rooms import drifted, scene, through_loudspeaker
from tests.engine.delays.scope import TIMES, air, plate, pulses
from tests.engine.delays.sounds import RATE, hiss, voice

SOUND = voice(48_000, seed=7)
NOISE = hiss((len(SOUND), 2), 0.005)
ROOM = scene(SOUND, 40, loudspeaker=True)
SENT, HEARD = pulses({0: 1}), pulses({8.437: 0.2}, seed=1)


def sounds(**files):
    def write(folder):
        for name, channels in files.items():
            soundfile.write(folder / f"{name}.wav", 0.5 * np.column_stack(channels), RATE, "FLOAT")
        return [folder / f"{name}.wav" for name in files]

    return write


def stereo(heard):
    return sounds(stereo=(np.column_stack([SOUND, heard]) + NOISE * [0, 1]).T)


def traces(**files):
    def write(folder):
        for name, (header, *columns) in files.items():
            rows = np.column_stack(columns)
            np.savetxt(folder / f"{name}.csv", rows, "%.6g", ",", header=header, comments="")
        return [folder / f"{name}.csv" for name in files]

    return write


def first_at(truth, within=1.0, count=None):
    return lambda result: (
        abs(result.value("first_arrival_samples") - truth) <= within
        and count in (None, result.value("arrivals"))
    )


def scope_is_right(result):
    return first_at(843.7, 0.1, 1)(result) and near(result.table("paths")["gain"][0], 0.2, 0.03)


JOBS = [
    Job(name, "delay", *rest)
    for name, *rest in [
        (
            "A loudspeaker in a room",
            sounds(mic=[ROOM.heard], source=[ROOM.source]),
            first_at(ROOM.direct),
        ),
        (
            "Two microphones in a room",
            sounds(pair=ROOM.pair.T),
            first_at(ROOM.tdoa, count=1),
            ["--spacing", str(ROOM.spacing)],
        ),
        ("The same, with no spacing", sounds(pair=ROOM.pair.T), first_at(ROOM.tdoa, count=1)),
        (
            "A loudspeaker alone",
            stereo(through_loudspeaker(delayed(SOUND, 120))),
            first_at(120.5, count=1),
        ),
        ("A weak direct sound", stereo(mixed(SOUND, {100: 0.4, 260: 1})[0]), first_at(100, 0.1, 2)),
        ("Crosstalk", stereo(mixed(SOUND, {0: 0.1, 300.7: 0.6})[0]), first_at(0, 0.1, 2)),
        (
            "A jingle in a long recording",
            sounds(jingle=[SOUND[20_000:36_000]], long=[SOUND + NOISE[:, 0]]),
            first_at(20_000, 0.1, 1),
        ),
        (
            "Clock drift",
            stereo(drifted(delayed(SOUND, 200), 200)),
            lambda result: first_at(200, 0.2, 1)(result) and near(result.value("drift_ppm"), 200),
        ),
        (
            "Scope channels that start at different times",
            traces(
                ch1=("Time (us),Sent", TIMES, SENT),
                ch2=("Time (us),Received", TIMES[700:], HEARD[700:]),
            ),
            scope_is_right,
        ),
        (
            "A row of units, V and mV",
            traces(scope=("Time,Channel A,Channel B\n(us),(V),(mV)\n", TIMES, SENT, 1000 * HEARD)),
            scope_is_right,
        ),
        (
            "An x-axis in seconds",
            traces(scope=("x-axis,1,2\nsecond,Volt,Volt", TIMES / 1e6, SENT, HEARD)),
            scope_is_right,
        ),
        (
            "A start and an increment in the header",
            traces(
                scope=(
                    "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-2.000000e-06,1.000000e-08",
                    np.arange(len(TIMES)),
                    SENT,
                    HEARD,
                )
            ),
            scope_is_right,
        ),
        (
            "A thickness from one trace",
            traces(scan=("Time (us),Amplitude", TIMES, pulses(plate(4, 6.78)))),
            lambda result: near(result.value("thickness_mm"), 20, 0.001),
            ["--sound-speed", "5900"],
        ),
        (
            "A 40 kHz transducer in air",
            traces(air=("Time (us),Drive,Receiver", *(c.values for c in air(875).columns))),
            first_at(875, 25),
        ),
        # Other ways of measuring these three differ by up to three samples.
        ("A dummy head, ahead", public("audio/brir_head_0deg.wav"), first_at(-3)),
        ("A dummy head, turned", public("audio/brir_head_plus40deg.wav"), first_at(-15.5, 2.5)),
        ("A sweep at a head", public("audio/twomic_sweep_head_minus40deg.wav"), first_at(11.5)),
    ]
]
