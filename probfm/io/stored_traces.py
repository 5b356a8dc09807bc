"""A flight's readings as an account stores them: quantised, differenced and compressed."""

import json
import zlib

import numpy as np

from probfm.lifing.recording.overlaps import STORED_SECONDS, stored_step
from probfm.lifing.recording.traces import Clock, Trace

_LOST = -(2**40)  # stands for a missing reading


def pack(trace: Trace) -> bytes:
    steps = {name: stored_step(column) or 1.0 for name, column in trace.readings.items()}
    heading = {
        "start": float(trace.time[0]),
        "steps": steps,
        "rounding": trace.rounding,
        "time_rounding": trace.time_rounding,
        "lead": trace.lead,
        "rest": trace.rest,
        "clock": int(trace.clock),
        "day": trace.day,
    }
    columns = [(trace.time - trace.time[0]) / STORED_SECONDS]
    columns += [column / steps[name] for name, column in trace.readings.items()]
    counts = np.rint(np.nan_to_num(columns, nan=_LOST)).astype("<i8")
    changes = np.diff(counts, prepend=0)
    # With the sign in the lowest bit, and the bytes apart, most of the bytes are runs of zeros.
    unsigned = ((changes << 1) ^ (changes >> 63)).astype("<i8")
    planes = unsigned.reshape(-1, 1).view(np.uint8).T.tobytes()
    return json.dumps(heading).encode() + b"\n" + zlib.compress(planes, 1)


def unpack(stored: bytes) -> Trace:
    text, _, body = stored.partition(b"\n")
    heading = json.loads(text)
    planes = np.frombuffer(zlib.decompress(body), np.uint8).reshape(8, -1)
    unsigned = planes.T.copy().view("<i8").reshape(1 + len(heading["steps"]), -1)
    time, *columns = ((unsigned >> 1) ^ -(unsigned & 1)).cumsum(axis=1)
    return Trace(
        time=heading["start"] + time * STORED_SECONDS,
        readings={
            name: np.where(counts == _LOST, np.nan, counts * step)
            for (name, step), counts in zip(heading["steps"].items(), columns, strict=True)
        },
        rounding=heading["rounding"],
        time_rounding=heading["time_rounding"],
        lead=heading["lead"],
        rest=heading["rest"],
        clock=Clock(heading["clock"]),
        day=heading["day"],
    )
