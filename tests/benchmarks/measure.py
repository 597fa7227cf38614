"""Timing and memory, for the benchmarks."""

import os
import statistics
import subprocess
import sys
import time


def timed(work, repeats=5):
    """The median seconds of warm runs, and the last result."""
    seconds, result = [], work()
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), result


def in_a_fresh_process(code, **environment):
    """Wall seconds, peak megabytes (on Linux) and printed output of some Python."""
    peak = "print(*[line.split()[1] for line in open('/proc/self/status') if 'VmHWM' in line])"
    start = time.perf_counter()
    command = [sys.executable, "-c", f"{code}\n{peak}"]
    *output, kilobytes = subprocess.check_output(
        command, env=os.environ | environment, text=True
    ).splitlines()
    return time.perf_counter() - start, int(kilobytes) / 1_000, " ".join(output)
